//! The executor of algorithms in this process.

use std::collections::HashMap;
use std::thread::{self, Scope};
use std::time::Duration;

use super::caller::{Caller, Outcome, Quantity, fits_the_cache, pool};
use super::judge::{Signature, digest, judge, on_a_later_call, signature};
use super::{
    Built, Checked, Executor, Facts, Failure, Reduced, SharedInstance, Source, Subject, Unreadable,
    panics, shrink, text_of_case,
};
use crate::formats::Instance;
use crate::graph::Graph;
use crate::instruments::{Meter, MeterHandle, Peak, reuse_freed_pages};
use crate::results::MemoryKind;
use crate::scc::stack::{recursion_bytes, with_stack};
use crate::scc::{Algorithm, Registry};

/// What an executor in this process is made from.
#[derive(Clone, Copy)]
pub(crate) struct LocalSetup<'a> {
    pub shared: &'a SharedInstance,
    pub registry: &'a Registry,
    /// Whether no other job runs algorithms in this process meanwhile.
    pub is_only_job: bool,
    /// Whether any of the subjects [has a pool](Subject::has_pool).
    pub has_pools: bool,
    /// Called whenever an algorithm has returned, before its answer is checked.
    pub on_return: &'a (dyn Fn() + Sync),
}

impl LocalSetup<'_> {
    /// Runs `work` on one thread, whose stack suits these subjects on a graph of this many nodes.
    pub fn open<T: Send>(
        self,
        subjects: &[Subject],
        nodes: u64,
        work: impl FnOnce(&mut Local) -> T + Send,
    ) -> Result<T, Failure> {
        let algorithms = subjects.iter().filter_map(|subject| self.registry.get(&subject.name));
        let frame = algorithms.map(Algorithm::stack_bytes_per_node).max().unwrap_or(0);
        let stack = frame.saturating_mul(nodes as usize);
        reuse_freed_pages();
        let meter = Meter::new(self.is_only_job);
        let outcome = with_stack(stack, || {
            let meter = meter.handle();
            meter.join();
            thread::scope(|scope| {
                work(&mut Local { setup: self, scope, meter, ready: HashMap::new() })
            })
        });
        outcome.map_err(|error| {
            Failure::error(format!("cannot set up a stack of {} MiB: {error}", stack >> 20))
        })
    }
}

pub(crate) struct Local<'a, 'env> {
    setup: LocalSetup<'env>,
    scope: &'a Scope<'a, 'env>,
    meter: MeterHandle,
    ready: HashMap<Subject, Ready<'a>>,
}

/// An algorithm whose first answer passed the checks.
struct Ready<'a> {
    caller: Caller<'a>,
    /// An answer with this signature is that answer again, and needs no second check.
    signature: Signature,
}

impl<'env> Local<'_, 'env> {
    fn algorithm(&self, subject: &Subject) -> Result<&'env dyn Algorithm, Failure> {
        let unknown = || Failure::error(format!("this build has no algorithm {subject}"));
        self.setup.registry.get(&subject.name).ok_or_else(unknown)
    }

    /// Calls an algorithm that has passed its check, and checks every answer.
    fn call_again(
        &mut self,
        subject: &Subject,
        quantity: Quantity<'env>,
    ) -> Result<Duration, Failure> {
        let unchecked =
            || Failure::error(format!("{subject} must pass its check before it is measured"));
        let ready = self.ready.get_mut(subject).ok_or_else(unchecked)?;
        let Outcome { answers, elapsed, .. } = ready.caller.call(quantity)?;
        (self.setup.on_return)();
        let (instance, graph) = (self.setup.shared.instance()?, self.setup.shared.graph()?);
        for components in answers.iter().filter(|&other| signature(other) != ready.signature) {
            judge(instance, graph, components).map_err(on_a_later_call)?;
        }
        Ok(elapsed)
    }

    /// Like `check`. If the answer is the `known` one, which has passed in another process, it is
    /// not checked again.
    pub fn check_knowing(
        &mut self,
        subject: &Subject,
        known: Option<Checked>,
    ) -> Result<Checked, Failure> {
        let algorithm = self.algorithm(subject)?;
        let (instance, graph) = (self.setup.shared.instance()?, self.setup.shared.graph()?);
        // A pool's thread has memory of its own, which is less often in the cache than what the
        // algorithms here share. So where that would show, each gets such a thread.
        let for_fairness = (self.setup.has_pools && fits_the_cache(graph)).then_some(1);
        let mut caller = match pool_size(algorithm, subject).or(for_fairness) {
            Some(threads) => Caller::in_pool(self.scope, threads, algorithm, graph, self.meter)?,
            None => Caller::here(algorithm, graph, self.meter)?,
        };
        let Outcome { answers, peak, .. } = caller.call(Quantity::Heap)?;
        (self.setup.on_return)();
        let signature @ (hash, count, order) = signature(&answers[0]);
        let text = Some(format!("{hash:032x} {count} {order:?}"));
        let digest = match known.filter(|known| known.signature == text) {
            Some(known) => known.digest,
            None => Some(digest(&answers[0], judge(instance, graph, &answers[0])?)),
        };
        self.ready.insert(subject.clone(), Ready { caller, signature });
        Ok(Checked {
            digest,
            peak_bytes: peak.map(|peak| peak.bytes),
            memory: peak.map(|peak| memory_kind(algorithm, graph, peak)),
            signature: text,
            ..Checked::default()
        })
    }

    /// Makes one call inside the function whose instructions Valgrind counts.
    pub fn counted_call(&mut self, subject: &Subject) -> Result<(), Failure> {
        self.call_again(subject, Quantity::Instructions).map(drop)
    }
}

/// A threaded algorithm always gets a pool, so that it never spreads over rayon's global one.
fn pool_size(algorithm: &dyn Algorithm, subject: &Subject) -> Option<u32> {
    algorithm.uses_threads().then(|| subject.threads.count().unwrap_or(1))
}

/// The heap is all of an algorithm's memory only if nothing shows that it has more. One that
/// allocates just its result must keep its working memory elsewhere, as C++ behind FFI does.
fn memory_kind(algorithm: &dyn Algorithm, graph: &Graph, peak: Peak) -> MemoryKind {
    let has_only_result = peak.bytes <= 4 * graph.node_count() as u64 && graph.edge_count() > 0;
    let has_more = algorithm.allocates_outside_rust() || algorithm.stack_bytes_per_node() > 0;
    if has_more || has_only_result || !peak.is_complete {
        MemoryKind::Partial
    } else {
        MemoryKind::Heap
    }
}

impl Executor for Local<'_, '_> {
    fn load(&mut self, source: &Source) -> Result<Facts, Unreadable> {
        self.setup.shared.load(source)
    }

    fn build(&mut self, subjects: &[Subject]) -> Result<Built, Failure> {
        let (built, graph) = (self.setup.shared.build()?, self.setup.shared.graph()?);
        // One that panics here counts as applying, and then fails where the failure can be recorded.
        let applies = |algorithm: &dyn Algorithm| {
            panics::catch(|| algorithm.applies_to(graph)).unwrap_or(true)
        };
        let applying = subjects.iter().filter(|subject| self.algorithm(subject).is_ok_and(applies));
        Ok(Built { applying: applying.map(|subject| subject.name.clone()).collect(), ..built })
    }

    fn check(&mut self, subject: &Subject) -> Result<Option<Checked>, Failure> {
        self.check_knowing(subject, None).map(Some)
    }

    fn sample(&mut self, subject: &Subject, iterations: u32) -> Result<Duration, Failure> {
        self.call_again(subject, Quantity::Time(iterations))
    }

    fn first_call(&mut self, subject: &Subject) -> Result<Duration, Failure> {
        self.call_again(subject, Quantity::FirstCall(self.setup.shared.decoys()?))
    }

    fn shrink(&mut self, subject: &Subject, budget: Duration) -> Option<Reduced> {
        let (algorithm, shared) = (self.algorithm(subject).ok()?, self.setup.shared);
        let is_wrong = |instance: &Instance| {
            let graph = instance.to_graph();
            let call = || algorithm.applies_to(&graph).then(|| algorithm.prepare(&graph)());
            let is_wrong = |components| judge(instance, &graph, &components).is_err();
            panics::catch(call).map_or(true, |components| components.is_some_and(is_wrong))
        };
        let (instance, stack) =
            (shared.instance().ok()?, recursion_bytes(algorithm, shared.graph().ok()?));
        let shrink = || shrink(instance, budget, is_wrong).as_ref().map(text_of_case);
        match pool_size(algorithm, subject) {
            Some(threads) => pool(threads, stack, self.meter).ok()?.install(shrink),
            None => shrink(),
        }
    }
}
