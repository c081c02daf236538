//! One instance, from its file to its record.

use std::time::{Duration, Instant};

use super::admission::{Admission, Share, check_fits, measuring_bytes, reading_bytes};
use super::bench::{Bench, Built, Checked, Facts, Failure, Source, Unreadable};
use super::failures::Failures;
use super::worker::{Launcher, Remote};
use super::{Batch, cross_check, local, plan_of, solver};
use crate::corpus::Entry;
use crate::formats::Diagnostic;
use crate::measure::run_rounds;
use crate::results::{
    InstanceRecord, InstanceRow, Kind, Measurement, Status, SummaryRow, Verified,
};
use crate::scc::Algorithm;

/// What the jobs of a batch share.
pub(super) struct Context<'a> {
    pub batch: &'a Batch<'a>,
    pub admission: Admission,
    /// The most memory that one instance can have.
    pub capacity: Option<u64>,
    pub failures: Failures,
}

/// Whatever goes wrong with the instance is in the record. Only a failed write is an error.
pub(super) fn measure(context: &Context, entry: &Entry) -> Result<InstanceRecord, Diagnostic> {
    let mut job = Job {
        context,
        entry,
        share: context.admission.admit(reading_bytes(entry)),
        record: InstanceRecord::default(),
        write_failure: None,
    };
    job.record.row.instance.clone_from(&entry.name);
    match job.measure_algorithms() {
        Ok(()) => {
            solver::measure(context.batch, entry, &mut job.record);
            job.record.row.status = status_of(&job.record.measurements);
        }
        Err(Unreadable { hash, failure }) => {
            let row = &mut job.record.row;
            (row.status, row.message) = (failure.status, failure.message);
            if row.hash.is_empty() {
                row.hash = hash;
            }
        }
    }
    job.write_failure.map_or(Ok(job.record), Err)
}

/// Wrong if any answer is; else fine if any is; else the worst that happened.
fn status_of(measurements: &[Measurement]) -> Status {
    let statuses = measurements.iter().map(|measurement| measurement.row.status);
    match (statuses.clone().min(), statuses.max()) {
        (Some(Status::Ok), Some(worst)) if worst != Status::Wrong => Status::Ok,
        (_, worst) => worst.unwrap_or(Status::Ok),
    }
}

struct Job<'a> {
    context: &'a Context<'a>,
    entry: &'a Entry,
    share: Share<'a>,
    record: InstanceRecord,
    write_failure: Option<Diagnostic>,
}

impl<'a> Job<'a> {
    fn measure_algorithms(&mut self) -> Result<(), Unreadable> {
        if let Some(cause) = &self.entry.unreachable {
            return Err(Failure::error(cause).into());
        }
        let settings = self.context.batch.settings;
        let source = Source::new(self.entry, settings);
        if settings.isolate {
            let launcher = Launcher::this_program(settings.timeout_ns.map(Duration::from_nanos));
            let mut remote = Remote::new(&launcher);
            let algorithms = self.admit(remote.read(&source)?)?;
            let built = remote.build(algorithms.iter().map(|algorithm| algorithm.name()))?;
            self.time(&built, &mut remote);
        } else {
            let (facts, instance) = local::read(&source)?;
            let algorithms = self.admit(facts)?;
            local::with_bench(&instance, &algorithms, &|| {}, |built, bench| {
                self.time(built, bench)
            })?;
        }
        Ok(())
    }

    /// Waits for the memory that the instance needs, and returns the algorithms whose stacks fit.
    fn admit(&mut self, facts: Facts) -> Result<Vec<&'a dyn Algorithm>, Failure> {
        let (heap, nodes, capacity) = (measuring_bytes(&facts), facts.nodes, self.context.capacity);
        self.record.row = InstanceRow {
            hash: facts.hash,
            variables: facts.variables,
            clauses: facts.clauses,
            wide_clauses: facts.wide_clauses,
            nodes: Some(nodes),
            parse_ns: Some(facts.parse_ns),
            message: facts.warnings.join("; "),
            ..std::mem::take(&mut self.record.row)
        };
        check_fits(&format!("a graph of {nodes} nodes"), heap, capacity)
            .map_err(|cause| Failure::error(Diagnostic::new(&self.entry.path, Some(1), cause)))?;

        let (mut fitting, mut most) = (Vec::new(), heap);
        for &algorithm in self.context.batch.algorithms {
            let need = (algorithm.stack_bytes_per_node() as u64)
                .saturating_mul(nodes)
                .saturating_add(heap);
            match check_fits("its recursion", need, capacity) {
                Ok(()) => {
                    fitting.push(algorithm);
                    most = most.max(need);
                }
                Err(cause) => self.record.measurements.push(failed(
                    algorithm.name(),
                    Kind::Scc,
                    Failure::error(cause),
                )),
            }
        }
        self.share.grow_to(most);
        Ok(fitting)
    }

    /// Checks every algorithm, and times those that are right.
    fn time(&mut self, built: &Built, bench: &mut dyn Bench) {
        let names = &built.algorithms;
        let mut outcomes: Vec<Result<Checked, Failure>> =
            names.iter().map(|name| bench.check(name)).collect();
        for (name, outcome) in names.iter().zip(&outcomes) {
            if outcome.as_ref().is_err_and(|failure| failure.status == Status::Wrong)
                && let Err(error) = self.context.failures.reduce(bench, name)
            {
                self.write_failure = Some(error);
            }
        }
        let row = &mut self.record.row;
        (row.edges, row.build_ns) = (Some(built.edges), Some(built.build_ns));
        let expectation = self.context.batch.expectations.of(&self.entry.name);
        if let Some(digest) = cross_check::settle(&mut outcomes, expectation) {
            row.verdict = digest.verdict;
            (row.components, row.largest_component) =
                (Some(digest.components), Some(digest.largest_component));
        }

        let mut sample = |subject: usize, iterations: u32| {
            outcomes[subject].as_ref().ok()?;
            bench
                .sample(&names[subject], iterations)
                .map_err(|failure| outcomes[subject] = Err(failure))
                .ok()
        };
        let sizes = built.batch_sizes(names.len(), &mut sample);
        let (plan, start) = (plan_of(self.context.batch.settings), Instant::now());
        let samples = run_rounds(&plan, &sizes, seed_of(self.entry), || start.elapsed(), sample);

        for ((name, outcome), samples) in names.iter().zip(outcomes).zip(samples) {
            self.record.measurements.push(match outcome {
                Err(failure) => failed(name, Kind::Scc, failure),
                Ok(Checked { digest, peak_bytes }) => {
                    let row = SummaryRow {
                        algorithm: name.clone(),
                        verdict: digest.verdict,
                        verified: Some(Verified::Yes),
                        peak_bytes,
                        ..SummaryRow::default()
                    };
                    Measurement { row, samples }
                }
            });
        }
    }
}

/// Each instance has its own orders of turns, so that no place in the list is favoured.
pub(super) fn seed_of(entry: &Entry) -> u64 {
    xxhash_rust::xxh3::xxh3_64(entry.name.as_bytes())
}

pub(super) fn failed(name: &str, kind: Kind, Failure { status, message }: Failure) -> Measurement {
    let row =
        SummaryRow { algorithm: name.to_owned(), status, message, kind, ..SummaryRow::default() };
    Measurement { row, samples: Vec::new() }
}
