//! DIMACS CNF. `fast` takes ordinary lines a vector at a time; `careful` takes all the rest;
//! `stream` spares a large and wholly regular file from being loaded first.

#[cfg(any(test, fuzzing))]
mod agreement;
mod careful;
mod fast;
mod header;
mod stream;
mod write;

use super::{Parse, Problem};
use crate::cnf::Formula;
use crate::graph::MAX_EDGES;
#[cfg(any(test, fuzzing))]
pub(crate) use agreement::assert_paths_agree;
use careful::Reader;
pub(super) use header::{WEIGHTED, find_header};
pub(super) use stream::read_if_regular;
pub(crate) use write::DimacsWriter;
pub use write::write_dimacs;

/// After a line that is not ordinary, the fast path rests for up to this many lines, so that a
/// file of wide clauses does not pay for trying it on each.
const LONGEST_REST: usize = 32;

pub(super) fn read(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<Formula> {
    let mut reader = Reader::new(text, warnings)?;
    let mut rest = 1;
    while !reader.is_done() {
        let start = reader.offset;
        if reader.is_between_clauses() {
            reader.formula.append_short(|pairs| fast::read_run(text, &mut reader.offset, pairs));
        }
        rest = if reader.offset > start { 1 } else { LONGEST_REST.min(2 * rest) };
        for _ in 0..rest {
            reader.read_line()?;
        }
    }
    reader.finish(warnings)
}

/// Whether this is just `c` lines, a header with single spaces, and then lines of numbers.
pub(super) fn is_plainly_spelled(bytes: &[u8]) -> bool {
    let is_comment = |line: &&[u8]| line.starts_with(b"c") && line.is_ascii() && !line.contains(&0);
    let comments: usize =
        bytes.split_inclusive(|&byte| byte == b'\n').take_while(is_comment).map(<[u8]>::len).sum();
    let Some(numbers) = bytes[comments..].strip_prefix(b"p cnf ") else { return false };
    let header = &numbers[..super::lex::line_end(numbers, 0)];
    header.split(|&byte| byte == b' ').count() == 2
        && numbers.ends_with(b"\n")
        && numbers.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b' ' | b'\n'))
}

pub(super) fn check_clause_count(formula: &Formula, text: &[u8]) -> Parse<()> {
    let limit = MAX_EDGES / 2;
    if formula.clause_count() > limit {
        return Err(Problem::at(text.len(), format!("past the limit of {limit} clauses")));
    }
    Ok(())
}

/// Warns if the formula uses variables above those that the header, at `offset`, declares.
pub(super) fn warn_of_variables(
    warnings: &mut Vec<Problem>,
    offset: usize,
    declared: usize,
    formula: &Formula,
) {
    let largest = formula.variables();
    if largest > declared {
        let cause =
            format!("the header declares {declared} variables, but variable {largest} appears");
        warnings.push(Problem::at(offset, cause));
    }
}
