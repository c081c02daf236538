//! `sccbench solve`

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::exit::Exit;
use super::input::Reading;
use super::output::{ensure_distinct, note, to_file, to_stdout};
use super::values;
use crate::graph::Graph;
use crate::harness::catch_panic;
use crate::report::{plural, solution};
use crate::scc::{Algorithm, DEFAULT_ALGORITHM, Registry, decompose};
use crate::twosat::{self, Answer};
use crate::verify::check_answer;

/// Decide one formula, check the answer, and print it as a SAT solver does
///
/// Exits 10 for SAT and 20 for UNSAT. If clauses have more than two literals and the others do not
/// refute the formula, the answer is UNKNOWN and the exit code 0.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sccbench solve formula.cnf
  sccbench solve formula.cnf --explain --proof proof.drat --core core.cnf")]
pub(super) struct Args {
    /// A formula; - is standard input
    file: PathBuf,
    /// The SCC algorithm
    #[arg(long, value_name = "A", default_value = DEFAULT_ALGORITHM)]
    algorithm: String,
    /// Print no v lines; the model is still checked
    #[arg(long)]
    no_model: bool,
    /// Say why: for UNSAT, a short chain of implications with the clause behind each
    #[arg(long)]
    explain: bool,
    /// For UNSAT, write a DRAT proof; otherwise the file is left empty
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// For UNSAT, write the chain's clauses as DIMACS; otherwise the file is left empty
    #[arg(long, value_name = "FILE")]
    core: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self, registry: &Registry) -> anyhow::Result<Exit> {
        let name = &self.algorithm;
        let algorithm = registry
            .get(name)
            .ok_or_else(|| values::unknown_algorithm(name, registry.iter().map(Algorithm::name)))?;
        ensure_distinct(&self.file, self.proof.iter().chain(&self.core))?;

        let (formula, legend) = self.reading.formula(&self.file, self.explain)?;
        let graph = Graph::implications_in_parallel(&formula);
        ensure!(algorithm.applies_to(&graph), "{name} does not apply to this formula");
        let components = catch_panic(|| decompose(algorithm, &graph))
            .map_err(|cause| anyhow::anyhow!("{name} {cause}"))?
            .context("cannot set up a stack for the recursion")?;
        let is_for_reading = self.explain || self.core.is_some();
        let read_off = if is_for_reading { twosat::answer_for_reading } else { twosat::answer };
        let is_wrong = || format!("{name} gave a wrong answer, which is withheld");
        let answer = read_off(&formula, &graph, &components).with_context(is_wrong)?;
        check_answer(&formula, &answer).with_context(is_wrong)?;

        let refutation =
            if let Answer::Unsat(refutation) = &answer { Some(refutation) } else { None };
        let write = |path: Option<&Path>,
                     content: &dyn Fn(
            &mut dyn Write,
            &twosat::Refutation,
        ) -> std::io::Result<()>| match path {
            Some(_) => to_file(path, |out| {
                refutation.map_or(Ok(()), |refutation| content(out, refutation))
            }),
            None => Ok(()),
        };
        write(self.proof.as_deref(), &|out, refutation| solution::write_proof(out, refutation))?;
        write(self.core.as_deref(), &|out, refutation| {
            solution::write_core(out, &formula, refutation)
        })?;
        to_stdout(|out| {
            if self.explain {
                solution::write_explanation(out, &formula, &answer, &legend)?;
            }
            writeln!(out, "{}", solution::status_line(&answer))?;
            match &answer {
                Answer::Sat(model) if !self.no_model => solution::write_model(out, model),
                _ => Ok(()),
            }
        })?;
        Ok(match answer {
            Answer::Sat(_) => Exit::Sat,
            Answer::Unsat(_) => Exit::Unsat,
            Answer::Unknown(_) => {
                let wide = plural(formula.wide_clauses(), "clause");
                note(format_args!(
                    "note: with {wide} of more than two literals, this needs a full SAT solver"
                ));
                Exit::Fine
            }
        })
    }
}
