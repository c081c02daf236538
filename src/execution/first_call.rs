//! Times one call of an algorithm in this process, as if it had never seen the graph.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::Failure;
use super::decoys::{
    FORGOTTEN_AFTER, check_on_decoy, draw_extra_call, search_in_place_of_the_subject,
};
use super::judge::{Signature, signature};
use crate::graph::Graph;
use crate::instruments::time_call;
use crate::scc::{Algorithm, Components};

pub(super) struct FirstCalls<'a> {
    algorithm: &'a dyn Algorithm,
    graph: &'a Graph,
    /// Those that it applies to, each with its last right answer, which needs no second check.
    decoys: Vec<(&'a Graph, Option<Signature>)>,
    /// All decoys if it applies to too few of them, and else none.
    decoys_for_the_harness: &'a [Graph],
}

impl<'a> FirstCalls<'a> {
    pub fn new(algorithm: &'a dyn Algorithm, graph: &'a Graph, all: &'a [Graph]) -> Self {
        let applying = all.iter().filter(|decoy| algorithm.applies_to(decoy));
        let decoys: Vec<_> = applying.map(|decoy| (decoy, None)).collect();
        let decoys_for_the_harness = if 2 * decoys.len() < all.len() { all } else { &[] };
        Self { algorithm, graph, decoys, decoys_for_the_harness }
    }

    /// Decomposes the decoys, checking each answer, and then times a call on the graph.
    ///
    /// All calls are made from one place, so the timed one finds the harness's code warm, and the
    /// algorithm's part of the stack too. At another depth, a large frame would miss the cache.
    pub fn time(&mut self) -> Result<(Duration, Components), Failure> {
        search_in_place_of_the_subject(self.decoys_for_the_harness);
        let start = Instant::now();
        let mut places = draw_extra_call().then_some(0).into_iter().chain(0..);
        loop {
            let place = places.next().filter(|&at| at == 0 || start.elapsed() < FORGOTTEN_AFTER);
            let decoy = place.and_then(|place| self.decoys.get_mut(place));
            let graph = decoy.as_ref().map_or(self.graph, |&&mut (decoy, _)| decoy);
            bring_into_cache(graph);
            // Prepared anew, so that a copy in another library's type is in cache too.
            let (elapsed, answer) = time_call(&mut self.algorithm.prepare(graph));
            let Some((_, known)) = decoy else { return Ok((elapsed, answer)) };
            let given = Some(signature(&answer));
            if given != *known {
                check_on_decoy(graph, &answer)?;
                *known = given;
            }
        }
    }
}

/// Reads the graph through once, in order, which caches it and teaches no branch.
fn bring_into_cache(graph: &Graph) {
    let words = graph.offsets().iter().chain(graph.targets());
    black_box(words.fold(0, |all, word| all ^ word));
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::scc::components;

    /// Records the nodes of each call's graph, and where on the stack the call runs.
    #[derive(Default)]
    struct Recorder(Mutex<Vec<(usize, usize)>>);

    impl Algorithm for Recorder {
        fn name(&self) -> &str {
            "recorder"
        }

        fn description(&self) -> &str {
            "records its calls"
        }

        fn components(&self, graph: &Graph) -> Components {
            let nodes = black_box(graph.node_count());
            self.0.lock().unwrap().push((nodes, (&raw const nodes).addr()));
            components(graph)
        }
    }

    #[test]
    fn the_timed_call_runs_on_the_same_part_of_the_stack_as_the_decoys_before_it() {
        let (graph, decoys) = (Graph::from_edges(2, &[]), [Graph::from_edges(3, &[])]);
        let recorder = Recorder::default();
        assert_eq!(FirstCalls::new(&recorder, &graph, &decoys).time().unwrap().1.count(), 2);
        let calls = recorder.0.into_inner().unwrap();
        let [.., (3, of_decoy), (2, of_graph)] = calls[..] else { panic!("{calls:?}") };
        assert_eq!(of_decoy, of_graph);
    }
}
