//! External SAT solvers, timed as whole processes.

mod command;
mod supervisor;
mod verdicts;

use std::fs::File;
use std::path::{self, PathBuf};
use std::time::{Duration, Instant};

use super::bench::{Failure, Source};
use super::instance::{failed, seed_of};
use super::{Batch, plan_of};
use crate::cnf::Formula;
use crate::corpus::{Entry, content_hash};
use crate::formats::{self, Instance};
use crate::measure::{Plan, run_rounds};
use crate::results::{InstanceRecord, InstanceRow, Kind, Measurement, Status, SummaryRow};
use crate::twosat::Verdict;
pub(crate) use command::Solver;
pub(crate) use supervisor::supervise;
use verdicts::Said;

/// Runs every solver on a formula, and adds their rows to its record.
pub(super) fn measure(batch: &Batch, entry: &Entry, record: &mut InstanceRecord) {
    if batch.solvers.is_empty() || record.row.variables.is_none() {
        return;
    }
    let first = record.measurements.len();
    match Task::prepare(batch, entry, &record.row) {
        Ok(task) => record.measurements.extend(task.time(batch, seed_of(entry))),
        Err(failure) => {
            let fail = |solver: &Solver| failed(&solver.name, Kind::Solver, failure.clone());
            record.measurements.extend(batch.solvers.iter().map(fail));
        }
    }
    verdicts::settle(
        &mut record.row,
        &mut record.measurements[first..],
        batch.expectations.of(&entry.name),
    );
}

/// A formula, as the solvers are given it.
struct Task {
    formula: Formula,
    /// The algorithms' checked verdict.
    known: Option<Verdict>,
    /// Absolute, so that it cannot pass for an option.
    file: PathBuf,
    folder: tempfile::TempDir,
    timeout: Option<Duration>,
}

impl Task {
    fn prepare(batch: &Batch, entry: &Entry, row: &InstanceRow) -> Result<Self, Failure> {
        let source = Source::new(entry, batch.settings);
        let bytes = formats::load(entry.file()).map_err(Failure::error)?;
        let input =
            formats::read_bytes(&entry.path, &bytes, &source.options()).map_err(Failure::error)?;
        let is_strict = formats::is_strict_dimacs(&entry.path, &bytes, &input);
        let formula = match input.instance {
            Instance::Formula(formula) if content_hash(&bytes) == row.hash => formula,
            _ => return Err(Failure::error("the file changed while it was being measured")),
        };
        let set_up = || {
            let folder = tempfile::tempdir_in(path::absolute(&batch.scratch)?)?;
            let mut file = path::absolute(entry.file())?;
            if !is_strict {
                file = folder.path().join("clean.cnf");
                formats::write_dimacs(File::create(&file)?, &formula)?;
            }
            std::io::Result::Ok((file, folder))
        };
        let (file, folder) = set_up()
            .map_err(|error| Failure::error(format!("cannot write the solvers' copy: {error}")))?;
        Ok(Self {
            formula,
            known: row.verdict,
            file,
            folder,
            timeout: batch.settings.timeout_ns.map(Duration::from_nanos),
        })
    }

    /// A solver may take hours, so it gets no warm-up, and one run unless more are asked for or fit.
    fn time(&self, batch: &Batch, seed: u64) -> Vec<Measurement> {
        let plan = Plan {
            warmup: 0,
            min_rounds: batch.settings.samples.unwrap_or(1),
            ..plan_of(batch.settings)
        };
        let mut runs: Vec<Result<Vec<Said>, Failure>> = vec![Ok(Vec::new()); batch.solvers.len()];
        let start = Instant::now();
        let samples = run_rounds(
            &plan,
            &vec![1; runs.len()],
            seed,
            || start.elapsed(),
            |subject, _| {
                let earlier = runs[subject].as_mut().ok()?;
                match self.run(&batch.solvers[subject], earlier.first()) {
                    Ok(said) => {
                        earlier.push(said);
                        Some(said.wall)
                    }
                    Err(failure) => {
                        runs[subject] = Err(failure);
                        None
                    }
                }
            },
        );
        let outcomes = batch.solvers.iter().zip(runs).zip(samples);
        let measurement =
            |((solver, runs), samples): ((&Solver, Result<Vec<Said>, Failure>), _)| match runs {
                Ok(runs) => Measurement {
                    row: SummaryRow { algorithm: solver.name.clone(), ..verdicts::row_of(&runs) },
                    samples,
                },
                Err(failure) => failed(&solver.name, Kind::Solver, failure),
            };
        outcomes.map(measurement).collect()
    }

    fn run(&self, solver: &Solver, earlier: Option<&Said>) -> Result<Said, Failure> {
        let result_file = self.folder.path().join("result");
        let _ = std::fs::remove_file(&result_file);
        let variables = self.formula.variables();
        let (report, mut claim) =
            supervisor::run(&solver.words(&self.file, &result_file), self.timeout, variables)?;
        if let Some(timeout) = self.timeout.filter(|_| report.timed_out) {
            return Err(Failure::timeout(timeout));
        }
        let exit_verdict = verdicts::of_exit(&report)?;
        if result_file.exists() {
            let written = formats::model::Claim::from_file(&result_file, variables)
                .map_err(Failure::error)?;
            claim = verdicts::joined(claim, written)?;
        }
        let said = verdicts::judge(&self.formula, &claim, exit_verdict, &report)?;
        // Judged at once, so that no later run can bury a false verdict.
        if self.known.is_some_and(|known| known.contradicts(said.verdict)) {
            return Err(Failure::wrong(format!(
                "said {}, but a checked answer shows otherwise",
                said.verdict
            )));
        }
        let Some(earlier) = earlier.filter(|earlier| earlier.verdict != said.verdict) else {
            return Ok(said);
        };
        let status =
            if earlier.verdict.contradicts(said.verdict) { Status::Wrong } else { Status::Error };
        Err(Failure::new(
            status,
            format!("said {} in one run and {} in another", earlier.verdict, said.verdict),
        ))
    }
}
