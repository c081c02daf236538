//! `sccbench check`

use std::path::PathBuf;

use super::exit::Exit;
use super::input::{Reading, at_most_one_stdin};
use super::output::print;
use crate::cnf::{Formula, Lit};
use crate::formats::model::Claim;
use crate::report::{plural, solution};
use crate::twosat::Verdict;

/// Check that an assignment satisfies a formula
///
/// Exits 0 if it does, and 1 if not. A variable that is in no clause may be left out.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sccbench check formula.cnf model.txt")]
pub(super) struct Args {
    /// A formula, of any width
    file: PathBuf,
    /// v lines, MiniSat's result file, or a list of literals; - is standard input
    model: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Exit> {
        at_most_one_stdin([&self.file, &self.model])?;
        let (formula, _) = self.reading.formula_to_check(&self.file, false)?;
        let claim = Claim::from_file(&self.model, formula.variables())?;
        if let Some(objection) = objection(&formula, &claim) {
            print(format_args!("not a model: {objection}\n"))?;
            return Ok(Exit::WrongAnswer);
        }
        print(format_args!(
            "a model: it satisfies {}\n",
            plural(formula.clause_count(), "clause")
        ))?;
        Ok(Exit::Fine)
    }
}

/// Why this is no model of the formula.
pub(super) fn objection(formula: &Formula, claim: &Claim) -> Option<String> {
    if let Some(verdict) = claim.verdict.filter(|&verdict| verdict != Verdict::Sat) {
        return Some(format!("the solver's answer is {verdict}"));
    }
    if let Some(variable) = claim.contradictory {
        return Some(format!("variable {variable} is contradictory: it is given both values"));
    }
    if let Some(clause) =
        formula.clauses().position(|clause| clause.iter().all(|&lit| claim.is_true(!lit)))
    {
        return Some(format!("{} is falsified", solution::clause_text(formula, clause)));
    }
    let is_open = |lit: &&Lit| !claim.is_true(**lit) && !claim.is_true(!**lit);
    let open = formula.clauses().flatten().filter(is_open).map(|lit| lit.var()).min();
    open.map(|variable| format!("variable {variable} is unassigned"))
}
