//! The tuned algorithm.
//!
//! On a large graph, a depth-first search waits for one cache miss after another and mispredicts a
//! branch at every node. So this does as much as it can breadth-first, where many nodes are known
//! ahead and can be fetched together, and leaves only the rest to a search:
//!
//! 1. `trim` peels off the nodes that lead nowhere;
//! 2. `pivot` finds a giant component by a forward and a backward search;
//! 3. `search` takes what is left, with `lookahead` to prefetch along long paths.
//!
//! In an implication graph each component has a mirror image, which comes for free (`numbering`).
//! The first two stages give up where the graph is too thin for them, and each runs once.
//!
//! O(n + m) time; no recursion; reverse topological order.

mod frontier;
mod lookahead;
mod node_set;
mod numbering;
mod pivot;
mod search;
mod trim;

use super::{Algorithm, Components};
use crate::graph::Graph;
use lookahead::Lookahead;
use numbering::Numbering;
use search::search;

pub(super) struct Hybrid;

/// The numbers of nodes from which the stages pay. They change only the speed, so tests set them to 0.
#[derive(Clone, Copy)]
struct Thresholds {
    breadth_first: usize,
    /// About where a graph outgrows the second-level cache.
    uncached: usize,
    /// How far apart the ends of an edge must be to count as a cache miss.
    far: u32,
}

const TUNED: Thresholds = Thresholds { breadth_first: 1 << 13, uncached: 1 << 16, far: 1 << 12 };

impl Algorithm for Hybrid {
    fn name(&self) -> &str {
        "hybrid"
    }

    fn description(&self) -> &str {
        "tuned: trimming, a pivot for the giant component, then a prefetching search"
    }

    fn components(&self, graph: &Graph) -> Components {
        match graph.is_skew_symmetric() {
            true => decompose::<true>(graph, TUNED),
            false => decompose::<false>(graph, TUNED),
        }
    }
}

fn decompose<const SKEW: bool>(graph: &Graph, thresholds: Thresholds) -> Components {
    let mut numbering = Numbering::<SKEW>::new(graph.node_count());
    let far_share = if graph.node_count() >= thresholds.uncached {
        far_share(graph, thresholds.far)
    } else {
        0.0
    };
    let is_large =
        |numbering: &Numbering<SKEW>| numbering.remaining() >= thresholds.breadth_first.max(1);
    if SKEW && is_large(&numbering) {
        trim::trim(graph, &mut numbering);
    }
    // A plain graph must be transposed for the backward search, which pays only against cache misses.
    if is_large(&numbering) && (SKEW || far_share > 0.6) {
        pivot::number_giant(graph, &mut numbering);
    }
    // The notes take a pass over the whole graph, which only many long paths repay.
    if numbering.remaining() > graph.node_count() / 4 && far_share > 0.75 {
        let mut lookahead = Lookahead::new(graph);
        search(graph, &mut numbering, graph.nodes(), |node, states| lookahead.enter(node, states));
    } else {
        search(graph, &mut numbering, graph.nodes(), |_, _| {});
    }
    numbering.into_components()
}

/// The share of a sample of nodes that have an edge to somewhere far away.
fn far_share(graph: &Graph, far: u32) -> f64 {
    const SAMPLE: usize = 128;
    let sample = graph.nodes().step_by((graph.node_count() / SAMPLE) | 1);
    let leads_far =
        |&node: &u32| graph.successors(node).last().is_some_and(|next| next.abs_diff(node) >= far);
    sample.clone().filter(leads_far).count() as f64 / sample.len() as f64
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::cnf::{Formula, Lit};
    use crate::verify::check_partition;

    /// Small graphs reach the rare cases of each stage far more often than large ones do.
    #[test]
    fn every_stage_is_right_on_small_graphs() {
        let mut rng = Pcg64::seed_from_u64(1);
        for case in 0..6000 {
            let variables = rng.random_range(1..if case % 20 == 0 { 300 } else { 24u32 });
            let edges: Vec<[u32; 2]> = (0..rng.random_range(0..=3 * variables))
                .map(|_| [0; 2].map(|_| rng.random_range(0..2 * variables)))
                .collect();
            let mut formula = Formula::new(variables as usize);
            for edge in &edges {
                // Leaving out the clauses of two negations gives a pair of giant components.
                if case % 3 != 0 || edge[0] & edge[1] & 1 == 0 {
                    formula.push(&edge.map(Lit::from_node));
                }
            }
            let skew = Graph::implications(&formula);
            let plain = Graph::from_edges(2 * variables as usize, &edges);
            for breadth_first in [0, usize::MAX] {
                let thresholds = Thresholds { breadth_first, uncached: 0, far: 0 };
                assert_eq!(check_partition(&skew, &decompose::<true>(&skew, thresholds)), Ok(()));
                assert_eq!(check_partition(&skew, &decompose::<false>(&skew, thresholds)), Ok(()));
                assert_eq!(
                    check_partition(&plain, &decompose::<false>(&plain, thresholds)),
                    Ok(())
                );
            }
        }
    }
}
