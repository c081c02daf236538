//! Calls a prepared algorithm: on this thread, or inside a thread pool of its own.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::first_call::FirstCalls;
use super::placement::ThreadPlacement;
use super::{Failure, panics};
use crate::graph::Graph;
use crate::instruments::{
    MeterHandle, Peak, mark_harness_thread, sccbench_counted_call, time_batch, with_huge_pages,
};
use crate::platform::affinity::current_cpu;
use crate::scc::stack::{BASE_BYTES, recursion_bytes};
use crate::scc::{Algorithm, Components, Prepared};

/// What to measure of the calls.
#[derive(Clone, Copy)]
pub(super) enum Quantity<'a> {
    /// The peak heap of one call.
    Heap,
    /// The time of this many calls.
    Time(u32),
    /// The time of one call, after these decoys.
    FirstCall(&'a [Graph]),
    /// One call, inside the function whose instructions Valgrind counts.
    Instructions,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub answers: Vec<Components>,
    pub elapsed: Duration,
    pub peak: Option<Peak>,
}

pub(super) enum Caller<'a> {
    Here(ReadyCall<'a>),
    /// A prepared call cannot move between threads, so one thread of the pool keeps it and waits
    /// for requests. That thread runs the clock too, so handing over is not timed. A request
    /// names the harness's CPU, where the call then starts, like those of sequential algorithms.
    InPool(Sender<(Quantity<'a>, Option<usize>)>, Receiver<Result<Outcome, Failure>>, MeterHandle),
}

impl<'a> Caller<'a> {
    pub fn here(
        algorithm: &'a dyn Algorithm,
        graph: &'a Graph,
        meter: MeterHandle,
    ) -> Result<Self, Failure> {
        let call = panics::catch(|| with_huge_pages(|| algorithm.prepare(graph)))?;
        Ok(Self::Here(ReadyCall { algorithm, graph, meter, call, first_calls: None }))
    }

    pub fn in_pool(
        scope: &'a Scope<'a, '_>,
        threads: u32,
        algorithm: &'a dyn Algorithm,
        graph: &'a Graph,
        meter: MeterHandle,
    ) -> Result<Self, Failure> {
        let pool = pool(threads, recursion_bytes(algorithm, graph), meter)?;
        let ((requests, inbox), (outbox, replies)) = (mpsc::channel(), mpsc::channel());
        let serve = move || {
            let mut caller = Caller::here(algorithm, graph, meter);
            let mut placement = ThreadPlacement::new();
            for (quantity, cpu) in inbox {
                if let Some(cpu) = cpu {
                    placement.arrange(cpu);
                }
                // Waking can move a thread away from the cache that holds a small graph.
                if matches!(quantity, Quantity::Time(_)) && !fits_the_cache(graph) {
                    placement.wake_all();
                }
                let caller = caller.as_mut().map_err(|failure| failure.clone());
                let _ = outbox.send(caller.and_then(|caller| caller.call(quantity)));
            }
        };
        let keeper = thread::Builder::new().spawn_scoped(scope, move || {
            meter.join();
            pool.install(serve);
        });
        keeper.map_err(|error| Failure::error(format!("cannot start a thread: {error}")))?;
        Ok(Self::InPool(requests, replies, meter))
    }

    pub fn call(&mut self, quantity: Quantity<'a>) -> Result<Outcome, Failure> {
        match self {
            Self::Here(ready) => panics::catch(|| with_huge_pages(|| ready.measure(quantity)))?,
            Self::InPool(requests, replies, meter) => {
                // Waiting allocates, which must not count for the algorithm.
                mark_harness_thread();
                let _ = requests.send((quantity, current_cpu()));
                let reply = replies.recv();
                meter.join();
                reply.map_err(|_| Failure::error("its thread pool has ended"))?
            }
        }
    }
}

/// Roughly: whether the time of a call depends on what the call before it left in the cache.
pub(super) fn fits_the_cache(graph: &Graph) -> bool {
    graph.node_count() + graph.edge_count() < 1 << 20
}

pub(super) struct ReadyCall<'a> {
    algorithm: &'a dyn Algorithm,
    graph: &'a Graph,
    meter: MeterHandle,
    call: Prepared<'a>,
    first_calls: Option<FirstCalls<'a>>,
}

impl<'a> ReadyCall<'a> {
    fn measure(&mut self, quantity: Quantity<'a>) -> Result<Outcome, Failure> {
        Ok(match quantity {
            Quantity::Heap => {
                let (answer, peak) = self.meter.peak_during(&mut self.call);
                Outcome { answers: vec![answer], peak, ..Outcome::default() }
            }
            Quantity::Time(iterations) => {
                let (elapsed, answers) = time_batch(iterations, &mut self.call);
                Outcome { answers, elapsed, peak: None }
            }
            Quantity::FirstCall(decoys) => {
                let (is_new, mut answers) = (self.first_calls.is_none(), Vec::with_capacity(2));
                let new = || FirstCalls::new(self.algorithm, self.graph, decoys);
                let first_calls = self.first_calls.get_or_insert_with(new);
                if is_new {
                    // The first answers on the decoys are checked in full, which disturbs a sample.
                    answers.push(first_calls.time()?.1);
                }
                let (elapsed, answer) = first_calls.time()?;
                answers.push(answer);
                Outcome { answers, elapsed, peak: None }
            }
            Quantity::Instructions => {
                let mut answers = Vec::with_capacity(1);
                sccbench_counted_call(&mut || answers.push((self.call)()));
                Outcome { answers, ..Outcome::default() }
            }
        })
    }
}

/// A pool whose threads have all started, and count on this meter.
pub(super) fn pool(
    threads: u32,
    recursion: usize,
    meter: MeterHandle,
) -> Result<ThreadPool, Failure> {
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads as usize)
        .stack_size(recursion.saturating_add(BASE_BYTES))
        .build()
        .map_err(|error| Failure::error(format!("cannot start {threads} threads: {error}")))?;
    pool.broadcast(|_| meter.join());
    Ok(pool)
}
