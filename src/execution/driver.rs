//! The steps of measuring one instance: load, check, calibrate, take turns.
//!
//! `run` and `gate` both go through them, and differ only in whom they enter and in how they
//! schedule the turns. An entrant's first failure ends its turns, and nothing undoes a failure.

use std::time::{Duration, Instant};

use super::decoys::{FORGOTTEN_AFTER, can_be_remembered};
use super::{Built, Checked, Executor, Facts, Failure, Reduced, Source, Subject, Unreadable};
use crate::instruments::{Calls, Plan, Sample, batch_sizes, run_rounds};

/// A graph with more nodes and edges than this takes long enough for one call to be a sample.
const BATCHED_SIZE: u64 = 200_000;

/// A subject on an executor.
pub(crate) struct Entrant {
    pub subject: Subject,
    pub state: EntrantState,
    /// How many calls make one sample.
    pub batch_size: u32,
    executor: usize,
    /// Its nodes and edges.
    graph_size: u64,
}

pub(crate) enum EntrantState {
    Unchecked,
    /// It does not apply to the instance, which is no failure.
    Declined,
    Right(Checked),
    Failed(Failure),
}

/// What entering an executor showed.
pub(crate) struct Entered {
    pub facts: Facts,
    pub built: Built,
    /// The entrants' numbers, in the order of their subjects.
    pub entrants: Vec<usize>,
}

pub(crate) struct Driver<'a> {
    /// The kind of the samples from now on. Calibrate again after changing it.
    pub calls: Calls,
    executors: Vec<&'a mut dyn Executor>,
    entrants: Vec<Entrant>,
    on_failure: &'a dyn Fn(&Subject, &Failure),
}

impl<'a> Driver<'a> {
    /// `on_failure` hears of each failed call at once, so that it can be stored before the next.
    pub fn new(on_failure: &'a dyn Fn(&Subject, &Failure)) -> Self {
        Self { calls: Calls::Repeated, executors: Vec::new(), entrants: Vec::new(), on_failure }
    }

    /// Loads and builds the instance on an executor, and adds an entrant for each subject.
    pub fn enter(
        &mut self,
        executor: &'a mut dyn Executor,
        source: &Source,
        subjects: &[Subject],
    ) -> Result<Entered, Unreadable> {
        let facts = executor.load(source)?;
        let built = executor.build(subjects)?;
        let first = self.entrants.len();
        self.entrants.extend(subjects.iter().map(|subject| Entrant {
            subject: subject.clone(),
            state: match built.applying.contains(&subject.name) {
                true => EntrantState::Unchecked,
                false => EntrantState::Declined,
            },
            batch_size: 1,
            executor: self.executors.len(),
            graph_size: built.nodes + built.edges,
        }));
        self.executors.push(executor);
        Ok(Entered { facts, built, entrants: (first..self.entrants.len()).collect() })
    }

    pub fn entrant(&mut self, number: usize) -> &mut Entrant {
        &mut self.entrants[number]
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut EntrantState> {
        self.entrants.iter_mut().map(|entrant| &mut entrant.state)
    }

    /// Checks one answer of each entrant that has not been checked.
    pub fn check(&mut self, group: &[usize]) {
        for &number in group {
            let Entrant { subject, state, executor, .. } = &mut self.entrants[number];
            if matches!(state, EntrantState::Unchecked) {
                match self.executors[*executor].check(subject) {
                    Ok(checked) => {
                        *state = checked.map_or(EntrantState::Declined, EntrantState::Right);
                    }
                    Err(failure) => self.fail(number, failure),
                }
            }
        }
    }

    /// Chooses the batch sizes of entrants that will be compared with each other.
    pub fn calibrate(&mut self, group: &[usize]) {
        let is_small = group.iter().all(|&number| self.entrants[number].graph_size <= BATCHED_SIZE);
        let is_batched = self.calls == Calls::Repeated || !self.do_calls_differ(group);
        let sizes = match is_batched && is_small {
            true => batch_sizes(group.len(), |place, calls| self.time(group[place], calls)),
            false => vec![1; group.len()],
        };
        for (&number, size) in group.iter().zip(sizes) {
            self.entrants[number].batch_size = size;
        }
    }

    /// Whether first calls and repeated calls take different times for any of these entrants.
    pub fn do_calls_differ(&self, group: &[usize]) -> bool {
        group.iter().any(|&number| self.entrants[number].can_remember())
    }

    /// One sample, for a schedule of the caller's own. `None` unless the entrant is still right.
    pub fn sample(&mut self, number: usize) -> Option<Sample> {
        let iterations = self.entrants[number].batch_size;
        Some(Sample { iterations, elapsed: self.time(number, iterations)? })
    }

    /// Has the entrants take turns in shuffled rounds, and returns the samples of each.
    pub fn take_turns(&mut self, group: &[usize], plan: &Plan, seed: u64) -> Vec<Vec<Sample>> {
        let sizes: Vec<u32> =
            group.iter().map(|&number| self.entrants[number].batch_size).collect();
        let start = Instant::now();
        run_rounds(
            plan,
            &sizes,
            seed,
            || start.elapsed(),
            |place, calls| self.time(group[place], calls),
        )
    }

    pub fn shrink(&mut self, number: usize, budget: Duration) -> Option<Reduced> {
        let entrant = &self.entrants[number];
        self.executors[entrant.executor].shrink(&entrant.subject, budget)
    }

    fn time(&mut self, number: usize, iterations: u32) -> Option<Duration> {
        let entrant = &mut self.entrants[number];
        let is_first = self.calls == Calls::First && entrant.can_remember() && iterations == 1;
        let EntrantState::Right(checked) = &mut entrant.state else { return None };
        let executor = &mut self.executors[entrant.executor];
        let timed = if is_first {
            let caveat = executor.first_call_caveat(&entrant.subject).map(str::to_owned);
            checked.caveat = checked.caveat.take().or(caveat);
            executor.first_call(&entrant.subject)
        } else {
            executor.sample(&entrant.subject, iterations)
        };
        checked.caveat =
            checked.caveat.take().or_else(|| executor.sampling_caveat(&entrant.subject));
        let one_call = timed.as_ref().ok().map(|&elapsed| elapsed / iterations);
        checked.quickest = checked.quickest.into_iter().chain(one_call).min();
        timed.map_err(|failure| self.fail(number, failure)).ok()
    }

    fn fail(&mut self, number: usize, failure: Failure) {
        (self.on_failure)(&self.entrants[number].subject, &failure);
        self.entrants[number].state = EntrantState::Failed(failure);
    }
}

impl Entrant {
    /// A call on a large graph, or a slow one, is too long to be remembered, and needs no decoys.
    fn can_remember(&self) -> bool {
        let quickest = self.state.checked().and_then(|checked| checked.quickest);
        self.subject.phase().is_none()
            && can_be_remembered(self.graph_size)
            && quickest.is_none_or(|quickest| quickest < FORGOTTEN_AFTER)
    }
}

impl EntrantState {
    pub fn checked(&self) -> Option<&Checked> {
        if let Self::Right(checked) = self { Some(checked) } else { None }
    }

    pub fn failure(&self) -> Option<&Failure> {
        if let Self::Failed(failure) = self { Some(failure) } else { None }
    }
}
