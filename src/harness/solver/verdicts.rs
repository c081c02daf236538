//! Judges what solvers say: each on its own, and then against all else that is known.

use std::time::Duration;

use super::supervisor::Report;
use crate::cnf::Formula;
use crate::corpus::Expectation;
use crate::formats::model::Claim;
use crate::harness::bench::Failure;
use crate::harness::cross_check::unexpected_verdict;
use crate::harness::instance::failed;
use crate::results::{InstanceRow, Kind, Measurement, Status, SummaryRow, Verified};
use crate::twosat::Verdict;
use crate::verify::first_unsatisfied;

/// One run that gave a verdict.
#[derive(Clone, Copy, Debug)]
pub(super) struct Said {
    pub verdict: Verdict,
    has_checked_model: bool,
    pub wall: Duration,
    cpu: Option<Duration>,
    peak_resident_bytes: Option<u64>,
}

/// The verdict that the exit code stands for; 0 stands for none.
pub(super) fn of_exit(report: &Report) -> Result<Option<Verdict>, Failure> {
    match report.exit_code {
        Some(0) => Ok(None),
        Some(10) => Ok(Some(Verdict::Sat)),
        Some(20) => Ok(Some(Verdict::Unsat)),
        // A wrapper script reports its child's signal as 128 and the signal's number.
        None | Some(129..=159) => Err(Failure::new(Status::Crash, &report.ending)),
        Some(_) => Err(Failure::error(&report.ending)),
    }
}

/// The result file's claim, unless standard output says otherwise.
pub(super) fn joined(printed: Claim, mut written: Claim) -> Result<Claim, Failure> {
    if let Some((printed, written)) =
        printed.verdict.zip(written.verdict).filter(|(a, b)| a.contradicts(*b))
    {
        return Err(Failure::wrong(format!(
            "printed {printed}, but wrote {written} to its result file"
        )));
    }
    written.verdict = written.verdict.or(printed.verdict);
    Ok(if written.has_model || !printed.has_model { written } else { printed })
}

pub(super) fn judge(
    formula: &Formula,
    claim: &Claim,
    exit_verdict: Option<Verdict>,
    report: &Report,
) -> Result<Said, Failure> {
    if let Some((line, cause)) = &claim.garbled {
        return Err(Failure::error(format!("line {line} of its output: {cause}")));
    }
    let verdict = claim
        .verdict
        .ok_or_else(|| Failure::error(format!("printed no verdict ({})", report.ending)))?;
    if let Some(other) = exit_verdict.filter(|&other| other != verdict) {
        return Err(Failure::wrong(format!("printed {verdict}, but its exit code says {other}")));
    }
    let has_checked_model = verdict == Verdict::Sat && claim.has_model;
    if has_checked_model {
        if let Some(variable) = claim.contradictory {
            return Err(Failure::wrong(format!("its model gives variable {variable} both values")));
        }
        if let Some(clause) = first_unsatisfied(formula, |lit| claim.is_true(lit)) {
            return Err(Failure::wrong(format!(
                "its model does not satisfy clause {}",
                clause + 1
            )));
        }
    }
    let &Report { wall, cpu, peak_resident_bytes, .. } = report;
    Ok(Said { verdict, has_checked_model, wall, cpu, peak_resident_bytes })
}

/// All runs have the same verdict.
pub(super) fn row_of(runs: &[Said]) -> SummaryRow {
    let mut cpu: Vec<Duration> = runs.iter().filter_map(|said| said.cpu).collect();
    cpu.sort_unstable();
    let is_proven = runs.iter().all(|said| said.has_checked_model);
    SummaryRow {
        kind: Kind::Solver,
        verdict: runs.first().map(|said| said.verdict),
        verified: Some(if is_proven { Verified::Yes } else { Verified::No }),
        cpu_ns: cpu.get(cpu.len().saturating_sub(1) / 2).map(|median| median.as_nanos() as u64),
        peak_rss_bytes: runs.iter().filter_map(|said| said.peak_resident_bytes).max(),
        ..SummaryRow::default()
    }
}

/// Cross-checks the solvers, and gives the instance their verdict where the algorithms had none.
pub(super) fn settle(
    instance: &mut InstanceRow,
    solvers: &mut [Measurement],
    expectation: Expectation,
) {
    let decided = |verdict: Option<Verdict>| verdict.filter(|&verdict| verdict != Verdict::Unknown);
    let claims: Vec<(String, Verdict)> = solvers
        .iter()
        .filter_map(|one| Some((one.row.algorithm.clone(), decided(one.row.verdict)?)))
        .collect();
    let has_model = solvers.iter().any(|one| one.row.verified == Some(Verified::Yes));
    let proven = decided(instance.verdict).or(has_model.then_some(Verdict::Sat));

    for solver in solvers.iter_mut() {
        let Some(verdict) = decided(solver.row.verdict) else { continue };
        let rival = claims.iter().find(|(_, other)| other.contradicts(verdict));
        let objection = match (proven, rival) {
            (Some(proven), _) if proven != verdict => {
                Some(format!("said {verdict}, but a checked answer shows {proven}"))
            }
            // One of them is wrong and nothing shows which, so neither may get through.
            (None, Some((name, other))) if decided(expectation.verdict).is_none() => Some(format!(
                "said {verdict}, against the {other} of {name}; a model or --expect would show which is right"
            )),
            _ => unexpected_verdict(verdict, expectation),
        };
        let row = &mut solver.row;
        match objection {
            Some(objection) => {
                *solver = failed(&row.algorithm, Kind::Solver, Failure::wrong(objection))
            }
            None if row.verified == Some(Verified::Yes) => {}
            None if proven.is_some() => row.verified = Some(Verified::Verdict),
            None => row.message = format!("not verified: {verdict} with no evidence to check"),
        }
    }

    let best = solvers.iter().map(|one| &one.row).filter(|row| decided(row.verdict).is_some());
    if let Some(row) = best
        .min_by_key(|row| row.verified != Some(Verified::Yes))
        .filter(|_| decided(instance.verdict).is_none())
    {
        instance.verdict = row.verdict;
        if proven.is_none() {
            let separator = if instance.message.is_empty() { "" } else { "; " };
            instance.message +=
                &format!("{separator}the verdict is {}'s, and is not verified", row.algorithm);
        }
    }
}
