//! Rankings and comparisons, as pure functions of records.

mod comparison;
mod interval;
mod ranking;
mod sequential;
#[cfg(test)]
mod simulation;
mod solvers;
mod stored;
mod tally;

pub(crate) use comparison::{
    Comparison, Finding, Limits, Metric, Outcome, Problem, ProblemKind, Row,
};
pub(crate) use interval::{geometric_mean, spread};
pub(crate) use ranking::{Ranking, Standing};
pub(crate) use sequential::{Evidence, Observation, gather};
pub(crate) use solvers::{SolverStanding, rank_solvers};
pub(crate) use stored::{compare_runs, unlike_conditions};
pub(crate) use tally::Tally;
