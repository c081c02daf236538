//! A plain graph as it was read.

use super::Graph;

/// A plain directed graph as it was read, with its nodes renumbered from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EdgeList {
    nodes: usize,
    edges: Vec<[u32; 2]>,
    /// Each node's id in its file. Empty where they just count up from `first_id`.
    ids: Vec<u64>,
    first_id: u64,
}

impl EdgeList {
    /// Every node of `edges` must be below `nodes`.
    pub(crate) fn new(nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        Self::counting_from(1, nodes, edges)
    }

    pub(crate) fn counting_from(first_id: u64, nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        Self { nodes, edges, ids: Vec::new(), first_id }
    }

    /// With one node for each id.
    pub(crate) fn with_ids(ids: Vec<u64>, edges: Vec<[u32; 2]>) -> Self {
        Self { nodes: ids.len(), edges, ids, first_id: 0 }
    }

    /// The id that a node had in its file.
    pub fn id(&self, node: u32) -> u64 {
        self.ids.get(node as usize).copied().unwrap_or(self.first_id + u64::from(node))
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// Each edge as `[from, to]`.
    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges
    }

    /// The same graph in the form that the algorithms take.
    pub fn to_graph(&self) -> Graph {
        Graph::from_edges(self.nodes, &self.edges)
    }
}
