//! Decoys: other graphs to decompose just before a timed call, so that it counts as a first call.
//!
//! A branch predictor learns every branch of a search that it sees again and again. Decomposing
//! enough other graphs pushes that out, and leaves the code warm. The decoys are copies of the
//! instance, renumbered and rewired, so an algorithm does the same kind of work on them in another
//! order. That holds for any algorithm, and for a file whose family nobody knows.

use std::cell::LazyCell;
use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::time::Duration;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::Failure;
use super::rewiring::Original;
use crate::formats::Instance;
use crate::graph::Graph;
use crate::scc::{Algorithm, Components, TarjanIterative};
use crate::verify::check_partition;

/// Other decoys give other times, so the gate compares first calls only within one version.
pub(super) const DECOY_VERSION: u32 = 2;

/// No predictor remembers a search over this many nodes and edges. A larger graph needs no decoys,
/// and one call on it is long enough for a sample. Unoptimized code has far more branches for each.
const FORGOTTEN_SIZE: usize = if cfg!(unoptimized) { 2_000 } else { 200_000 };

/// A call's fixed costs, in nodes and edges. It bounds the number of decoys for a tiny graph.
const CALL_SIZE: usize = 50;

/// Slow code takes more branches for each edge. After this long it has taken enough of them.
pub(super) const FORGOTTEN_AFTER: Duration = Duration::from_millis(10);

/// Whether a call on a graph of this many nodes and edges is faster after another on the same.
pub(super) fn can_be_remembered(size: u64) -> bool {
    size + (CALL_SIZE as u64) < FORGOTTEN_SIZE as u64
}

/// Enough decoys that a cycle through them and the graph is too long to remember.
pub(super) fn decoys_of(instance: &Instance, graph: &Graph) -> Vec<Graph> {
    let size = graph.node_count() + graph.edge_count() + CALL_SIZE;
    let original = LazyCell::new(|| Original::new(instance, graph));
    let mut rng = Pcg64::seed_from_u64(0);
    (1..FORGOTTEN_SIZE.div_ceil(size)).map(|_| original.rewired_copy(&mut rng)).collect()
}

/// Whether to make one more untimed call. With a fixed number of them before each timed call, code
/// that is slow on every second or third call could be slow only where no clock runs.
pub(super) fn draw_extra_call() -> bool {
    RandomState::new().hash_one(()).is_multiple_of(2)
}

pub(super) fn check_on_decoy(decoy: &Graph, answer: &Components) -> Result<(), Failure> {
    check_partition(decoy, answer).map_err(|fault| {
        Failure::wrong(format!("on a rewired copy of the graph with its nodes shuffled: {fault}"))
    })
}

/// For code that cannot decompose the decoys itself: a search of them on the same core, by the
/// harness, takes the predictor's room just as well.
pub(super) fn search_in_place_of_the_subject(decoys: &[Graph]) {
    for decoy in decoys {
        black_box(TarjanIterative.components(decoy));
    }
}

#[cfg(test)]
mod tests {
    use xxhash_rust::xxh3::Xxh3;

    use super::*;
    use crate::generate::{Family, Recipe};
    use crate::graph::EdgeList;

    #[test]
    fn the_decoys_change_only_with_their_version() {
        let mut hash = Xxh3::new();
        for family in [Family::Clusters { size: 4 }, Family::Digraph { degree: 1.5 }] {
            let instance = Recipe::new(family, 60, 1).unwrap().instance();
            for decoy in &decoys_of(&instance, &instance.to_graph())[..3] {
                let words = decoy.offsets().iter().chain(decoy.targets());
                words.for_each(|word| hash.update(&word.to_le_bytes()));
            }
        }
        assert_eq!((DECOY_VERSION, hash.digest()), (2, 10577725494523836928), "raise the version");
    }

    #[test]
    fn a_graph_has_decoys_exactly_if_it_can_be_remembered() {
        for nodes in [0, 1].into_iter().chain(FORGOTTEN_SIZE - CALL_SIZE - 1..FORGOTTEN_SIZE) {
            let instance = Instance::Graph(EdgeList::new(nodes, Vec::new()));
            let decoys = decoys_of(&instance, &instance.to_graph());
            assert_eq!(!decoys.is_empty(), can_be_remembered(nodes as u64), "{nodes}");
        }
    }
}
