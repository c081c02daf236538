//! Builds CSR graphs by counting sort: count each node's edges, sum the counts, place the edges.
//!
//! On shuffled input every step is a cache miss, but the addresses are known well ahead, so each
//! pass prefetches for an item some way down the list.

use super::{Graph, MAX_EDGES, MAX_NODES};
use crate::cnf::Formula;
use crate::platform::memory::{huge_zeros, prefetch};

/// How many items ahead to prefetch.
const AHEAD: usize = 24;

pub(super) fn from_edges(nodes: usize, edges: &[[u32; 2]]) -> Graph {
    assert!(edges.len() <= MAX_EDGES, "too many edges");
    let known = |node: &u32| (*node as usize) < nodes;
    assert!(edges.as_flattened().iter().all(known), "an edge names an unknown node");
    sort_edges(nodes, edges, |&edge| [(edge, true)])
}

pub(super) fn implications(formula: &Formula) -> Graph {
    assert!(formula.clause_count() <= MAX_EDGES / 2, "too many clauses");
    let graph = sort_edges(2 * formula.variables(), formula.pairs(), |&[a, b]| {
        let binds = a != !b;
        [([(!a).node(), b.node()], binds), ([(!b).node(), a.node()], binds && a != b)]
    });
    Graph { skew_symmetric: true, ..graph }
}

/// `edges_of` gives an item's possible edges, each with whether it exists.
fn sort_edges<T, const N: usize>(
    nodes: usize,
    items: &[T],
    edges_of: impl Fn(&T) -> [([u32; 2], bool); N],
) -> Graph {
    let tails_at = |index: usize| {
        let item = &items[index.min(items.len() - 1)];
        edges_of(item).map(|([from, _], _)| from)
    };
    let mut counts = Counts::new(nodes);
    for (index, item) in items.iter().enumerate() {
        for from in tails_at(index + AHEAD) {
            counts.prefetch(from);
        }
        for ([from, _], exists) in edges_of(item) {
            if exists {
                counts.add(from);
            }
        }
    }
    let mut slots = counts.into_slots();
    for (index, item) in items.iter().enumerate() {
        for (far, near) in tails_at(index + 2 * AHEAD).into_iter().zip(tails_at(index + AHEAD)) {
            slots.prefetch(far, near);
        }
        for ([from, to], exists) in edges_of(item) {
            if exists {
                slots.place(from, to);
            }
        }
    }
    slots.into_graph()
}

pub(super) fn transpose(graph: &Graph) -> Graph {
    let heads = graph.targets();
    let head_at = |index: usize| heads[index.min(heads.len() - 1)];
    let mut counts = Counts::new(graph.node_count());
    for (index, &head) in heads.iter().enumerate() {
        counts.prefetch(head_at(index + AHEAD));
        counts.add(head);
    }
    let mut slots = counts.into_slots();
    let mut index = 0;
    for tail in graph.nodes() {
        for &head in graph.successors(tail) {
            slots.prefetch(head_at(index + 2 * AHEAD), head_at(index + AHEAD));
            slots.place(head, tail);
            index += 1;
        }
    }
    Graph { skew_symmetric: graph.skew_symmetric, ..slots.into_graph() }
}

/// Entry `v + 1` counts the edges that leave `v`.
struct Counts(Vec<u32>);

impl Counts {
    fn new(nodes: usize) -> Self {
        assert!(nodes <= MAX_NODES, "too many nodes");
        Self(huge_zeros(nodes + 1))
    }

    #[inline]
    fn prefetch(&self, from: u32) {
        prefetch(&self.0, from as usize + 1);
    }

    #[inline]
    fn add(&mut self, from: u32) {
        self.0[from as usize + 1] += 1;
    }

    fn into_slots(self) -> Slots {
        let mut next = self.0;
        let mut total = 0;
        for entry in &mut next {
            total += std::mem::replace(entry, total);
        }
        Slots { next, targets: huge_zeros(total as usize) }
    }
}

/// Entry `v + 1` of `next` is where the next edge of `v` goes. Once all are placed, that is where
/// the edges of `v + 1` start, so `next` has become the offsets.
struct Slots {
    next: Vec<u32>,
    targets: Vec<u32>,
}

impl Slots {
    #[inline]
    fn prefetch(&self, far: u32, near: u32) {
        prefetch(&self.next, far as usize + 1);
        if let Some(&slot) = self.next.get(near as usize + 1) {
            prefetch(&self.targets, slot as usize);
        }
    }

    #[inline]
    fn place(&mut self, from: u32, to: u32) {
        let slot = &mut self.next[from as usize + 1];
        self.targets[*slot as usize] = to;
        *slot += 1;
    }

    fn into_graph(self) -> Graph {
        Graph::from_rows(self.next, self.targets)
    }
}
