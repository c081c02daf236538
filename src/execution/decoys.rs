//! Decoys: other graphs to decompose just before a timed call, so that it counts as a first call.
//!
//! A branch predictor learns every branch of a search that it sees again and again. Decomposing
//! enough other graphs pushes that out, and leaves the code warm. The decoys are copies of the
//! instance with its nodes and edges shuffled, and the edges between components rewired. They have
//! its size, degrees and components, so an algorithm does the same kind of work on them, in another
//! order. That holds for any algorithm, and for a file whose family nobody knows.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::time::Duration;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::Failure;
use crate::cnf::{Formula, Lit};
use crate::graph::Graph;
use crate::scc::{Algorithm, Components, TarjanIterative};
use crate::verify::check_partition;

/// No predictor remembers a search over this many nodes and edges. A larger graph needs no decoys,
/// and one call on it is long enough for a sample. Unoptimized code has far more branches for each.
const FORGOTTEN_SIZE: usize = if cfg!(unoptimized) { 2_000 } else { 200_000 };

/// A call's fixed costs, in nodes and edges. It bounds the number of decoys for a tiny graph.
const CALL_SIZE: usize = 50;

/// How often each edge is offered an exchange of heads. In a deep graph, most are refused.
const REWIRING_TRIES: usize = 8;

/// Slow code takes more branches for each edge. After this long it has taken enough of them.
pub(super) const FORGOTTEN_AFTER: Duration = Duration::from_millis(10);

/// Whether a call on a graph of this many nodes and edges is faster after another on the same.
pub(super) fn can_be_remembered(size: u64) -> bool {
    size + (CALL_SIZE as u64) < FORGOTTEN_SIZE as u64
}

/// Enough decoys that a cycle through them and the graph is too long to remember.
pub(super) fn decoys_of(graph: &Graph) -> Vec<Graph> {
    let size = graph.node_count() + graph.edge_count() + CALL_SIZE;
    let mut rng = Pcg64::seed_from_u64(0);
    // Renumbered first, so that each is rewired along another topological order.
    let decoy = |_| rewired(&renumbered(graph, &mut rng), &mut rng);
    (1..FORGOTTEN_SIZE.div_ceil(size)).map(decoy).collect()
}

fn renumbered(graph: &Graph, rng: &mut Pcg64) -> Graph {
    // A variable's two literals stay next to each other.
    let group = if graph.is_skew_symmetric() { 2 } else { 1 };
    let mut groups: Vec<u32> = (0..graph.node_count() as u32 / group).collect();
    groups.shuffle(rng);
    let renumbered = |node: u32| groups[(node / group) as usize] * group + node % group;
    of_the_same_kind(graph, &Vec::from_iter(edges_of(graph).map(|edge| edge.map(renumbered))))
}

/// The graph with its edges in a random order, after those between components have exchanged heads.
///
/// A sparse graph is mostly small trees, which a search walks in the same way however they are
/// numbered. Decoys that kept those trees would teach them to the predictor.
fn rewired(graph: &Graph, rng: &mut Pcg64) -> Graph {
    let (is_skew, components) = (graph.is_skew_symmetric(), TarjanIterative.components(graph));
    let id = |node: u32| components.ids()[node as usize];
    // Edges to lower components may come and go, and the components stay the same. A unit clause
    // is its own mirror, and would be two edges with another head.
    let descends = |&[from, to]: &[u32; 2]| {
        id(from) > id(to) && (!is_skew || from ^ 1 != to && id(to ^ 1) > id(from ^ 1))
    };
    let (mut edges, fixed): (Vec<_>, Vec<_>) = edges_of(graph).partition(descends);
    // Either literal of a clause may be the head.
    for edge in edges.iter_mut().filter(|_| is_skew && rng.random()) {
        *edge = [edge[1] ^ 1, edge[0] ^ 1];
    }
    let count = edges.len();
    for one in (0..REWIRING_TRIES).flat_map(|_| 0..count) {
        let other = rng.random_range(0..count);
        let new = [[edges[one][0], edges[other][1]], [edges[other][0], edges[one][1]]];
        if new.iter().all(descends) {
            [edges[one], edges[other]] = new;
        }
    }
    edges.extend(fixed);
    edges.shuffle(rng);
    of_the_same_kind(graph, &edges)
}

/// In an implication graph, ¬a → b and ¬b → a are one clause, and only one of them is listed.
fn edges_of(graph: &Graph) -> impl Iterator<Item = [u32; 2]> {
    let edges_from = |from: u32| graph.successors(from).iter().map(move |&to| [from, to]);
    let is_listed = |&[from, to]: &[u32; 2]| !graph.is_skew_symmetric() || from ^ 1 <= to;
    graph.nodes().flat_map(edges_from).filter(is_listed)
}

/// The decoy of an implication graph is one too, as some algorithms need.
fn of_the_same_kind(graph: &Graph, edges: &[[u32; 2]]) -> Graph {
    if !graph.is_skew_symmetric() {
        return Graph::from_edges(graph.node_count(), edges);
    }
    let mut formula = Formula::new(graph.node_count() / 2);
    for &[from, to] in edges {
        formula.push(&[from ^ 1, to].map(Lit::from_node));
    }
    Graph::implications(&formula)
}

/// Whether to make one more untimed call. With a fixed number of them before each timed call, code
/// that is slow on every second or third call could be slow only where no clock runs.
pub(super) fn draw_extra_call() -> bool {
    RandomState::new().hash_one(()).is_multiple_of(2)
}

pub(super) fn check_on_decoy(decoy: &Graph, answer: &Components) -> Result<(), Failure> {
    check_partition(decoy, answer).map_err(|fault| {
        Failure::wrong(format!("on a like graph, rewired and with its nodes shuffled: {fault}"))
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
    use super::*;
    use crate::generate::{Family, Recipe};

    /// What a decoy keeps: the sorted degrees, and the sorted sizes of the components.
    fn invariants(graph: &Graph) -> (bool, Vec<[usize; 2]>, Vec<usize>) {
        let (transpose, components) = (graph.transpose(), TarjanIterative.components(graph));
        let degrees_of = |node| [graph, &transpose].map(|one| one.successors(node).len());
        let mut degrees: Vec<_> = graph.nodes().map(degrees_of).collect();
        let mut sizes = vec![0; components.count()];
        components.ids().iter().for_each(|&id| sizes[id as usize] += 1);
        degrees.sort_unstable();
        sizes.sort_unstable();
        (graph.is_skew_symmetric(), degrees, sizes)
    }

    #[test]
    fn decoys_are_like_the_graph_and_differ_from_it_and_each_other() {
        let of = |family| Recipe::new(family, 40, 1).unwrap().instance().to_graph();
        let units = Formula::from_dimacs(&[&[1], &[-9], &[2, 2], &[3, -3], &[4, -5], &[4, -5]]);
        let formulas = [0.5, 1.0, 1.5, 3.0].map(|ratio| Family::Random { ratio });
        let graphs = [Family::Digraph { degree: 1.5 }, Family::Layers { size: 4, degree: 2.0 }];
        let generated = formulas.into_iter().chain(graphs).map(of);
        for graph in generated.chain([Graph::implications(&units.unwrap())]) {
            let decoys = decoys_of(&graph);
            assert!(decoys.len() > 5 && decoys[0] != graph && decoys[0] != decoys[1]);
            assert!(decoys.iter().all(|decoy| invariants(decoy) == invariants(&graph)));
        }
    }

    #[test]
    fn decoys_do_not_keep_the_trees_of_a_sparse_graph() {
        // Paths of one edge and of three. Rewired, some have two.
        let edges =
            (0..20).flat_map(|part| [0, 2, 3, 4].map(|at| [0, 1].map(|end| 6 * part + at + end)));
        let has_path_of_two = |graph: &Graph| {
            let transpose = graph.transpose();
            let is_end = |of: &Graph, nodes: &[u32]| matches!(nodes, &[one] if of.successors(one).is_empty());
            graph.nodes().any(|middle| {
                is_end(graph, graph.successors(middle))
                    && is_end(&transpose, transpose.successors(middle))
            })
        };
        let graph = Graph::from_edges(120, &Vec::from_iter(edges));
        assert!(!has_path_of_two(&graph) && decoys_of(&graph).iter().all(has_path_of_two));
    }

    #[test]
    fn a_graph_has_decoys_exactly_if_it_can_be_remembered() {
        for nodes in [0, 1].into_iter().chain(FORGOTTEN_SIZE - CALL_SIZE - 1..FORGOTTEN_SIZE) {
            let decoys = decoys_of(&Graph::from_edges(nodes, &[]));
            assert_eq!(!decoys.is_empty(), can_be_remembered(nodes as u64), "{nodes}");
        }
    }
}
