//! Makes graphs that are like an instance to a branch predictor, but teach it nothing of that one.
//!
//! Renumbering alone is not enough: a search walks a small tree in the same way however it is
//! numbered. So edges are rewired too. What graphs of one kind tend to share is kept: roughly the
//! spread of degrees, the order of a node's edges, and its first edge within its component, which
//! closes the cycles. A component may split, but no two merge. So an acyclic graph stays acyclic,
//! and a satisfiable formula satisfiable.

use std::collections::HashSet;
use std::mem::replace;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::cnf::{Formula, Lit};
use crate::formats::Instance;
use crate::graph::Graph;
use crate::scc::{Algorithm, TarjanIterative};

/// How often each edge is offered an exchange of heads. In a deep graph, most are refused.
const EXCHANGE_TRIES: usize = 8;

type Edge = [u32; 2];

/// The instance that rewired copies are made of.
pub(super) struct Original {
    nodes: usize,
    /// The copies of an implication graph are such too, as some algorithms need.
    is_skew: bool,
    /// A clause is listed as one of its two edges.
    edges: Vec<Edge>,
    /// A copy gets these only if the instance has them, since some libraries refuse them.
    has_loops: bool,
    has_repeats: bool,
}

impl Original {
    pub fn new(instance: &Instance, graph: &Graph) -> Self {
        let edges = match instance {
            Instance::Formula(formula) => edges_of_clauses(formula),
            Instance::Quantified(formula) => edges_of_clauses(formula.matrix()),
            _ => edges_by_position(graph),
        };
        let (is_skew, mut seen) = (graph.is_skew_symmetric(), HashSet::new());
        let has_loops = edges.iter().any(|[from, to]| from == to);
        let has_repeats = !edges.iter().all(|&edge| seen.insert(identity(edge, is_skew)));
        Self { nodes: graph.node_count(), is_skew, edges, has_loops, has_repeats }
    }

    pub fn rewired_copy(&self, rng: &mut Pcg64) -> Graph {
        // Renumbered first, so that each copy is rewired along another topological order.
        let mut edges = self.renumbered(rng);
        let components = TarjanIterative.components(&self.build(&edges));
        let ids = components.ids();
        let (stand_ins, mut has_first) = (shuffled_within(ids, rng), vec![false; self.nodes]);
        let mut between = Vec::new();
        for edge in edges.iter_mut().filter(|edge| !self.is_unit(**edge)) {
            let [from, to] = edge.map(|node| node as usize);
            if ids[from] != ids[to] {
                let moved = [stand_ins[from], stand_ins[to]];
                // Either literal of a clause may be the head.
                *edge = if self.is_skew && rng.random() { mirror(moved) } else { moved };
                between.push(edge);
            } else if replace(&mut has_first[from], true) {
                edge[1] = stand_ins[to];
            }
        }
        self.exchange_heads(&mut between, ids, rng);

        edges.retain(|[from, to]| self.has_loops || from != to);
        if !self.has_repeats {
            let mut seen = HashSet::with_capacity(edges.len());
            edges.retain(|&edge| seen.insert(identity(edge, self.is_skew)));
        }
        self.build(&edges)
    }

    fn renumbered(&self, rng: &mut Pcg64) -> Vec<Edge> {
        // A variable's two literals stay next to each other.
        let group = if self.is_skew { 2 } else { 1 };
        let mut groups: Vec<u32> = (0..self.nodes as u32 / group).collect();
        groups.shuffle(rng);
        let renumbered = |node: u32| groups[(node / group) as usize] * group + node % group;
        self.edges.iter().map(|edge| edge.map(renumbered)).collect()
    }

    /// Random pairs of edges exchange their heads, if all still lead to lower components.
    fn exchange_heads(&self, edges: &mut [&mut Edge], ids: &[u32], rng: &mut Pcg64) {
        let descends = |[from, to]: Edge| ids[from as usize] > ids[to as usize];
        let is_allowed = |&edge: &Edge| {
            descends(edge) && !self.is_unit(edge) && (!self.is_skew || descends(mirror(edge)))
        };
        let count = edges.len();
        for one in (0..EXCHANGE_TRIES).flat_map(|_| 0..count) {
            let other = rng.random_range(0..count);
            let new = [[edges[one][0], edges[other][1]], [edges[other][0], edges[one][1]]];
            if new.iter().all(is_allowed) {
                [*edges[one], *edges[other]] = new;
            }
        }
    }

    /// A unit clause is its own mirror, and would be two edges with another head.
    fn is_unit(&self, edge: Edge) -> bool {
        self.is_skew && edge == mirror(edge)
    }

    fn build(&self, edges: &[Edge]) -> Graph {
        if !self.is_skew {
            return Graph::from_edges(self.nodes, edges);
        }
        let mut formula = Formula::new(self.nodes / 2);
        for &[from, to] in edges {
            formula.push(&[from ^ 1, to].map(Lit::from_node));
        }
        Graph::implications(&formula)
    }
}

/// The other edge of the same clause.
fn mirror([from, to]: Edge) -> Edge {
    [to ^ 1, from ^ 1]
}

/// The same for both edges of a clause.
fn identity(edge: Edge, is_skew: bool) -> Edge {
    if is_skew { edge.min(mirror(edge)) } else { edge }
}

fn edges_of_clauses(formula: &Formula) -> Vec<Edge> {
    let edges = formula.pairs().iter().map(|[a, b]| [a.node() ^ 1, b.node()]);
    // A tautology adds no edge.
    edges.filter(|[from, to]| from != to).collect()
}

/// Ordered by how far along its tail's list each edge is, so that it is as far along another's.
fn edges_by_position(graph: &Graph) -> Vec<Edge> {
    let mut edges = Vec::with_capacity(graph.edge_count());
    for from in graph.nodes() {
        let heads = graph.successors(from);
        let position = |place: usize| (place as f32 + 0.5) / heads.len() as f32;
        edges.extend(heads.iter().enumerate().map(|(place, &to)| (position(place), [from, to])));
    }
    edges.sort_by(|one, other| one.0.total_cmp(&other.0));
    edges.into_iter().map(|(_, edge)| edge).collect()
}

/// A random permutation of the nodes that takes each to one of its own component.
fn shuffled_within(ids: &[u32], rng: &mut Pcg64) -> Vec<u32> {
    let mut nodes: Vec<u32> = (0..ids.len() as u32).collect();
    let mut permutation = nodes.clone();
    nodes.sort_unstable_by_key(|&node| ids[node as usize]);
    for members in nodes.chunk_by(|&one, &other| ids[one as usize] == ids[other as usize]) {
        for last in 1..members.len() {
            permutation.swap(members[last] as usize, members[rng.random_range(0..=last)] as usize);
        }
    }
    permutation
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::generate::{Family, Recipe};
    use crate::graph::EdgeList;
    use crate::scc::components;

    fn copies_of(instance: &Instance) -> Vec<Graph> {
        let original = Original::new(instance, &instance.to_graph());
        let mut rng = Pcg64::seed_from_u64(1);
        (0..20).map(|_| original.rewired_copy(&mut rng)).collect()
    }

    fn of_edges(nodes: usize, edges: impl IntoIterator<Item = Edge>) -> Instance {
        Instance::Graph(EdgeList::new(nodes, edges.into_iter().collect()))
    }

    fn largest_component(graph: &Graph) -> usize {
        let mut ids = components(graph).ids().to_vec();
        ids.sort_unstable();
        ids.chunk_by(|one, other| one == other).map(<[u32]>::len).max().unwrap()
    }

    #[test]
    fn copies_are_of_the_same_kind_and_size_and_merge_no_components() {
        let formulas = [0.5, 1.0, 1.5, 3.0].map(|ratio| Family::Random { ratio });
        let graphs = [Family::Digraph { degree: 1.5 }, Family::Layers { size: 4, degree: 2.0 }];
        let generated = (formulas.into_iter().chain(graphs))
            .map(|family| Recipe::new(family, 80, 1).unwrap().instance());
        let odd = Formula::from_dimacs(&[&[1], &[-9], &[2, 2], &[3, -3], &[4, -5], &[4, -5]]);
        for instance in generated.chain([Instance::Formula(odd.unwrap())]) {
            let (graph, copies) = (instance.to_graph(), copies_of(&instance));
            assert!(copies[0] != graph && copies[0] != copies[1]);
            for copy in &copies {
                assert_eq!(copy.is_skew_symmetric(), graph.is_skew_symmetric());
                assert_eq!(copy.node_count(), graph.node_count());
                assert!(copy.edge_count().abs_diff(graph.edge_count()) <= graph.edge_count() / 10);
                assert!(components(copy).count() >= components(&graph).count());
                assert!(largest_component(copy) <= largest_component(&graph));
            }
        }
    }

    #[test]
    fn rings_stay_whole_and_their_edges_stay_first() {
        let ring = (0..40).map(|node| [node, node / 5 * 5 + (node + 1) % 5]);
        let instance = of_edges(40, ring.chain((0..35).map(|node| [node, node + 5])));
        for copy in copies_of(&instance) {
            let five_on = |node| (0..5).fold(node, |at, _| copy.successors(at)[0]);
            assert!(copy.nodes().all(|node| five_on(node) == node));
            assert_eq!(components(&copy).count(), 8);
        }
    }

    #[test]
    fn the_trees_of_a_sparse_graph_are_not_kept() {
        // Paths of one edge and of three. Rewired, some have two.
        let tails = (0..20).flat_map(|part| [0, 2, 3, 4].map(|node| 6 * part + node));
        let instance = of_edges(120, tails.map(|from| [from, from + 1]));
        let has_path_of_two = |graph: &Graph| {
            let transpose = graph.transpose();
            let is_before_end = |of: &Graph, node| {
                of.successors(node).first().is_some_and(|&next| of.successors(next).is_empty())
            };
            graph.nodes().any(|node| is_before_end(graph, node) && is_before_end(&transpose, node))
        };
        assert!(!has_path_of_two(&instance.to_graph()));
        assert!(copies_of(&instance).iter().all(has_path_of_two));
    }

    #[test]
    fn a_simple_graph_gets_no_loop_and_no_repeated_edge() {
        let pairs = (0..12).flat_map(|from| (0..12).map(move |to| [from, to]));
        // Two complete components, and every edge from one to the other.
        let edges = pairs.filter(|&[from, to]| from != to && from / 6 <= to / 6);
        for copy in copies_of(&of_edges(12, edges)) {
            for node in copy.nodes() {
                let heads: HashSet<_> = copy.successors(node).iter().collect();
                assert!(heads.len() == copy.successors(node).len() && !heads.contains(&node));
            }
        }
    }
}
