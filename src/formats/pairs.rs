//! The pair format of the Stanford algorithms course: a line `n` or `n m`, then two literals a line.

use super::diagnostic::warn_of_count;
use super::dimacs::{check_clause_count, warn_of_variables};
use super::lex::{Word, nothing_to_read, rows};
use super::{Parse, Problem};
use crate::cnf::{Formula, Lit};

const HEADER: &str = "a first line 'n' or 'n m'";
const CLAUSE: &str = "two literals";

pub(super) fn read(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<Formula> {
    let mut rows = rows(text);
    let mut header = rows.next().ok_or_else(|| nothing_to_read(text))?;
    let variables = header.first.variable_count()?;
    let declared =
        header.rest.next().map(|word| word.count("the number of clauses")).transpose()?;
    header.rest.finish(HEADER)?;

    let mut formula = Formula::new(variables);
    for mut row in rows {
        formula.push(&[literal(row.first)?, literal(row.rest.expect(CLAUSE)?)?]);
        row.rest.finish(CLAUSE)?;
    }
    check_clause_count(&formula, text)?;

    let (offset, found) = (header.first.offset, formula.clause_count());
    warn_of_variables(warnings, offset, variables, &formula);
    match declared {
        Some(declared) => warn_of_count(warnings, offset, "clauses", declared, found),
        // The course's n counts both. A cut-off file shows in no other way.
        None if found < variables => {
            let cause =
                format!("the first line is {variables}, but there are only {found} clauses");
            warnings.push(Problem::at(offset, cause));
        }
        None => {}
    }
    Ok(formula)
}

fn literal(word: Word) -> Parse<Lit> {
    let zero = || {
        word.problem("0 is not a literal, and the pair format ends no clause with it; see --format")
    };
    word.literal()?.ok_or_else(zero)
}
