//! Spreads instances over parallel jobs.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context as _;
use rayon::prelude::*;

use super::admission::Admission;
use super::failures::Failures;
use super::instance::{self, Context};
use super::solver::Solver;
use crate::corpus::{Entry, Expectations};
use crate::formats::Diagnostic;
use crate::measure::Plan;
use crate::platform::machine::free_memory;
use crate::results::{InstanceRecord, Settings};
use crate::scc::Algorithm;

/// The least number of samples under a budget.
const MIN_ROUNDS: u32 = 5;
/// Without `--budget`, a tiny instance is done after a few rounds, to keep a large corpus quick.
const DEFAULT_BUDGET: Duration = Duration::from_millis(500);
const DEFAULT_MAX_ROUNDS: u32 = 50;
/// With `--budget`, only this keeps the samples of a tiny instance from filling the disk.
const MAX_ROUNDS: u32 = 100_000;

pub(crate) fn plan_of(settings: &Settings) -> Plan {
    let budget = settings.budget_ns.map(Duration::from_nanos);
    let most = if budget.is_some() { MAX_ROUNDS } else { DEFAULT_MAX_ROUNDS };
    Plan {
        warmup: settings.warmup,
        min_rounds: settings.samples.unwrap_or(MIN_ROUNDS),
        max_rounds: settings.samples.unwrap_or(most),
        budget: budget.unwrap_or(DEFAULT_BUDGET),
    }
}

/// All that a run needs besides its instances.
pub(crate) struct Batch<'a> {
    pub settings: &'a Settings,
    pub algorithms: &'a [&'a dyn Algorithm],
    pub solvers: &'a [Solver],
    pub expectations: &'a Expectations,
    pub max_memory: Option<u64>,
    pub shrink_budget: Duration,
    pub results: PathBuf,
    pub scratch: PathBuf,
}

impl Batch<'_> {
    /// Measures the entries, the largest first, and hands each record to `store` at once.
    /// Only a failure to store stops it.
    pub fn run(
        &self,
        mut entries: Vec<&Entry>,
        store: impl Fn(&Entry, &InstanceRecord) -> Result<(), Diagnostic> + Sync,
    ) -> anyhow::Result<()> {
        let jobs = self.settings.jobs.min(entries.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs)
            .build()
            .context("cannot start the jobs")?;
        let free = free_memory();
        let context = Context {
            batch: self,
            // The needs are estimates, so the default leaves a margin.
            admission: Admission::new(
                self.max_memory.or(free.map(|free| free / 5 * 4)).unwrap_or(u64::MAX),
            ),
            capacity: free.map(|free| free.max(self.max_memory.unwrap_or(0))),
            failures: Failures::new(&self.results, self.shrink_budget),
        };
        entries.sort_by_cached_key(|entry| Reverse(super::admission::reading_bytes(entry)));
        // Unlike a parallel slice, which splits into halves, the bridge hands out items in order.
        let queue = entries.into_iter().par_bridge();
        Ok(pool.install(|| {
            queue.try_for_each(|entry| store(entry, &instance::measure(&context, entry)?))
        })?)
    }
}
