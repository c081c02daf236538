//! One level of a breadth-first pass, with no branch that depends on the graph.
//!
//! The successors of many nodes are first copied into one buffer, each list by a copy of fixed
//! length, so that no loop ends at a node's degree. Then the buffer is filtered into the next level
//! by writing every node and advancing only past those that are kept.

use super::node_set::NodeSet;
use crate::graph::Graph;
use crate::platform::memory::prefetch;

/// The length of the fixed copy. Most nodes of most graphs have no more successors.
const SHORT: usize = 8;
const BUFFER: usize = 1024;
/// How many nodes ahead to prefetch.
pub(super) const AHEAD: usize = 16;

/// A pass is too thin to gain from batches once its levels average fewer nodes than this.
const THIN: usize = 16;
/// Levels that a pass may take to get going.
const FREE_LEVELS: usize = 48;

pub(super) struct Frontier {
    /// The nodes of the present level.
    pub nodes: Vec<u32>,
    next: Vec<u32>,
    buffer: [u32; BUFFER + SHORT],
    graph_nodes: usize,
    levels: usize,
    expanded: usize,
}

impl Frontier {
    pub fn new(graph: &Graph, nodes: Vec<u32>) -> Self {
        Self {
            nodes,
            next: Vec::new(),
            buffer: [0; BUFFER + SHORT],
            graph_nodes: graph.node_count(),
            levels: 0,
            expanded: 0,
        }
    }

    pub fn is_thin(&self) -> bool {
        self.levels > FREE_LEVELS + self.expanded / THIN
    }

    /// Moves to the next level. `filter` is given successors, leaves those that it keeps at the
    /// front, and returns their number.
    pub fn advance(&mut self, graph: &Graph, mut filter: impl FnMut(&mut [u32]) -> usize) {
        let (offsets, targets, nodes) = (graph.offsets(), graph.targets(), &self.nodes[..]);
        let buffer = &mut self.buffer;
        let mut len = 0;
        let mut flush = |successors: &mut [u32]| {
            let kept = filter(successors);
            self.next.extend_from_slice(&successors[..kept]);
        };
        for (place, &node) in nodes.iter().enumerate() {
            if let Some(&far) = nodes.get(place + 2 * AHEAD) {
                prefetch(offsets, far as usize);
                prefetch(targets, offsets[nodes[place + AHEAD] as usize] as usize);
            }
            let (mut start, end) =
                (offsets[node as usize] as usize, offsets[node as usize + 1] as usize);
            loop {
                let count = SHORT.min(end - start);
                match targets[start..].first_chunk::<SHORT>() {
                    Some(short) => buffer[len..len + SHORT].copy_from_slice(short),
                    None => buffer[len..len + count].copy_from_slice(&targets[start..end]),
                }
                len += count;
                if len >= BUFFER {
                    flush(&mut buffer[..len]);
                    len = 0;
                }
                start += SHORT;
                if start >= end {
                    break;
                }
            }
        }
        flush(&mut buffer[..len]);
        self.levels += 1;
        self.expanded += self.nodes.len();
        std::mem::swap(&mut self.nodes, &mut self.next);
        self.next.clear();
        self.sort_if_dense();
    }

    /// In rising order, the nodes of a dense level share cache lines and pages.
    fn sort_if_dense(&mut self) {
        const CACHED_NODES: usize = 1 << 16;
        if self.graph_nodes > CACHED_NODES && self.nodes.len() > self.graph_nodes / 64 {
            let mut set = NodeSet::empty(self.graph_nodes);
            self.nodes.drain(..).for_each(|node| set.insert(node));
            set.iter().for_each(|node| self.nodes.push(node));
        }
    }
}

/// Moves the nodes that `keep` accepts to the front, without a branch, and returns their number.
/// `prepare` is called some way ahead of `keep`, to prefetch its part of `state`.
#[inline]
pub(super) fn compact<S: ?Sized>(
    nodes: &mut [u32],
    state: &mut S,
    prepare: impl Fn(&S, u32),
    mut keep: impl FnMut(&mut S, u32) -> bool,
) -> usize {
    let mut kept = 0;
    for place in 0..nodes.len() {
        if let Some(&later) = nodes.get(place + 2 * AHEAD) {
            prepare(state, later);
        }
        let node = nodes[place];
        nodes[kept] = node;
        kept += usize::from(keep(state, node));
    }
    kept
}
