//! DIMACS CNF. `fast` takes ordinary lines a vector at a time; `careful` takes all the rest.

mod careful;
mod fast;
mod header;
mod write;

use super::{Parse, Problem};
use crate::cnf::Formula;
use crate::graph::MAX_EDGES;
use careful::Reader;
pub(super) use header::{WEIGHTED, find_header};
pub(crate) use write::DimacsWriter;
pub use write::write_dimacs;

/// After a line that is not ordinary, the fast path rests for up to this many lines, so that a
/// file of wide clauses does not pay for trying it on each.
const LONGEST_REST: usize = 32;

pub(super) fn read(text: &[u8], parallel: bool, warnings: &mut Vec<Problem>) -> Parse<Formula> {
    let mut reader = Reader::new(text, warnings)?;
    let mut is_first_run = true;
    let mut rest = 1;
    while !reader.is_done() {
        let start = reader.offset;
        if reader.is_between_clauses() {
            let mut offset = start;
            let room = is_first_run.then(|| reader.likely_clauses());
            reader.formula.append_short(|pairs| match room {
                Some(room) => fast::read_first_run(text, &mut offset, pairs, room, parallel),
                None => fast::read_run(text, &mut offset, pairs),
            });
            reader.offset = offset;
            is_first_run = false;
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn read_carefully(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<Formula> {
        let mut reader = Reader::new(text, warnings)?;
        while !reader.is_done() {
            reader.read_line()?;
        }
        reader.finish(warnings)
    }

    fn assert_paths_agree(text: &[u8]) {
        let mut careful_warnings = Vec::new();
        let careful = read_carefully(text, &mut careful_warnings);
        for parallel in [false, true] {
            let mut warnings = Vec::new();
            assert_eq!(read(text, parallel, &mut warnings), careful, "{}", text.escape_ascii());
            assert_eq!(warnings, careful_warnings);
        }
    }

    fn literal() -> impl Strategy<Value = String> {
        let size = (0..9u32).prop_flat_map(|digits| 10u64.pow(digits)..2 * 10u64.pow(digits) + 8);
        (any::<bool>(), size)
            .prop_map(|(minus, size)| format!("{}{size}", if minus { "-" } else { "" }))
    }

    fn line() -> impl Strategy<Value = String> {
        let odd = [
            "",
            "0",
            "c 1 2 0",
            "1 2",
            "1  2 0",
            "+1 2 0",
            "01 002 0",
            "1 0 0",
            "1 2 0 3 0",
            "1,2,0",
        ];
        let text = prop_oneof![
            20 => (literal(), literal()).prop_map(|(a, b)| format!("{a} {b} 0")),
            3 => literal().prop_map(|a| format!("{a} 0")),
            1 => (literal(), literal(), literal()).prop_map(|(a, b, c)| format!("{a} {b} {c} 0")),
            1 => prop::sample::select(odd.to_vec()).prop_map(String::from),
        ];
        (text, prop::sample::select(vec!["\n", "\n", "\r\n", " \n"]))
            .prop_map(|(text, end)| text + end)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1500,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn fast_and_careful_paths_agree(
            lines in prop::collection::vec(line(), 0..30),
            damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 0..2),
        ) {
            let mut text = format!("p cnf 9 {}\n{}", lines.len(), lines.concat()).into_bytes();
            for (place, byte) in damage {
                *place.get_mut(&mut text) = byte;
            }
            assert_paths_agree(&text);
        }
    }

    #[test]
    fn paths_agree_on_every_byte_at_every_place_of_a_line() {
        let padding = "1 2 0\n".repeat(8);
        for line in ["-12 345 0\n", "1 -2 0\r\n", "-7 0\n", "-12345678 -87654321 0\n"] {
            for place in 0..line.len() {
                for byte in 0..=u8::MAX {
                    let mut text = format!("p cnf 9 9\n{line}{padding}").into_bytes();
                    text["p cnf 9 9\n".len() + place] = byte;
                    assert_paths_agree(&text);
                }
            }
        }
    }
}
