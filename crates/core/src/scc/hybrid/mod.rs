//! The tuned algorithm.
//!
//! A depth-first search learns of each node from the one before. So it mispredicts a branch or two
//! at every node, and on a large graph it waits for one cache miss after another. This algorithm
//! does as much as it can in *sweeps*: passes over many nodes that are known beforehand, with the
//! same work for each, whose misses overlap. Only the rest is left to a search.
//!
//! | stage | takes |
//! |---|---|
//! | `sorted` | a whole graph whose nodes are in topological order already |
//! | `trim` | the nodes that lead to no cycle |
//! | `giant` with `pointers`, or `pivot` in an implication graph | the giant component, and all that it leads to |
//! | `trim` again | the nodes that lead to no cycle but the giant |
//! | `search`, with `lookahead` or `nearby` to prefetch for it | all else |
//!
//! A node is *open* until it has its component. Every stage keeps one invariant: a component is
//! numbered only after all that it leads to (`numbering`). So a stage may stop at any point, and
//! does when a sample says that going on would not pay (`plan`). In an implication graph each
//! component has a mirror image, which is numbered with it for free.
//!
//! O(n + m) time; no recursion; reverse topological order.

mod batch;
mod flood;
mod giant;
mod listing;
mod lookahead;
mod nearby;
mod node_set;
mod numbering;
mod pivot;
mod plan;
mod pointers;
mod probe;
mod search;
mod sorted;
mod team;
#[cfg(test)]
mod tests;
mod trim;

use super::{Algorithm, Components};
use crate::graph::Graph;
use node_set::NodeSet;
use numbering::Numbering;
use plan::{Tuning, least_staged_nodes};
use search::Search;
use team::{Awake, Team};
use trim::{trim, trim_sinks};

/// The tuned algorithm, which [`components`](super::components()) calls.
#[derive(Clone, Copy, Debug)]
pub struct Hybrid;

impl Algorithm for Hybrid {
    fn name(&self) -> &str {
        "hybrid"
    }

    fn description(&self) -> &str {
        "tuned: trimming, sweeps for the giant component, then a prefetching search"
    }

    fn components(&self, graph: &Graph) -> Components {
        components(graph, 1)
    }
}

/// More than one thread means those of the current rayon pool.
pub(super) fn components(graph: &Graph, threads: usize) -> Components {
    match (graph.node_count() >= least_staged_nodes(graph), graph.is_skew_symmetric()) {
        (false, false) => search_only::<false>(graph),
        (false, true) => search_only::<true>(graph),
        (true, _) => staged(graph, threads),
    }
}

/// Its stack frame has several kilobytes. Inlined, it would cost a small graph cache misses.
#[inline(never)]
fn staged(graph: &Graph, threads: usize) -> Components {
    match graph.is_skew_symmetric() {
        true => staged_skew(graph, Tuning::new(graph, threads)),
        false => sorted::components(graph)
            .unwrap_or_else(|| staged_plain(graph, Tuning::new(graph, threads))),
    }
}

fn search_only<const SKEW: bool>(graph: &Graph) -> Components {
    let mut numbering = Numbering::<SKEW>::new(graph.node_count());
    Search::whole(graph).finish(&mut numbering);
    numbering.into_components(Team::ALONE)
}

fn staged_plain(graph: &Graph, plan: Tuning) -> Components {
    let _awake = stay_awake(plan);
    let (mut numbering, open) = start(graph);
    trim_early(graph, &mut numbering, &open, plan);
    let search = giant::number_giant(graph, &mut numbering, &open, plan);
    finish(graph, search, numbering, plan)
}

fn staged_skew(graph: &Graph, plan: Tuning) -> Components {
    let _awake = stay_awake(plan);
    let (mut numbering, open) = start(graph);
    trim_early(graph, &mut numbering, &open, plan);
    if numbering.remaining() >= plan.least_giant {
        pivot::number_giant(graph, &mut numbering, &open, plan);
    }
    trim(graph, &mut numbering, &open, None, plan.trim_share, plan.team);
    finish(graph, Search::new(graph, &open, plan), numbering, plan)
}

/// In a graph that is not scattered, the search is likely to do most of the work, on one thread.
fn stay_awake(plan: Tuning) -> Option<Awake> {
    (plan.is_scattered && plan.team.threads > 1).then(|| plan.team.stay_awake())
}

/// Nothing is numbered, and every node is in the set of open nodes.
fn start<const SKEW: bool>(graph: &Graph) -> (Numbering<SKEW>, NodeSet) {
    (Numbering::new(graph.node_count()), NodeSet::full(graph.node_count()))
}

fn trim_early<const SKEW: bool>(
    graph: &Graph,
    numbering: &mut Numbering<SKEW>,
    open: &NodeSet,
    plan: Tuning,
) {
    trim_sinks(graph, numbering, open, plan.team);
    trim(graph, numbering, open, None, plan.early_trim_share, plan.team);
}

fn finish<const SKEW: bool>(
    graph: &Graph,
    search: Search,
    mut numbering: Numbering<SKEW>,
    plan: Tuning,
) -> Components {
    let left = numbering.remaining();
    lookahead::finish(graph, search, &mut numbering, left, plan);
    numbering.into_components(plan.team)
}
