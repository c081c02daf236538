//! The component of one well-connected node: what it reaches, and of that, what reaches it
//! (Fleischer, Hendrickson and Pınar, 2000). Most large graphs have one giant component, and such
//! a node most likely lies in it.

use super::frontier::{Frontier, compact};
use super::node_set::NodeSet;
use super::numbering::{Numbering, assign};
use super::search::search;
use crate::graph::Graph;

const CANDIDATES: usize = 64;

/// Numbers the pivot's component and all that it leads to, unless a pass turns out too thin.
pub(super) fn number_giant<const SKEW: bool>(
    graph: &Graph,
    numbering: &mut Numbering<SKEW>,
) -> Option<()> {
    let open = NodeSet::of_zeros(&numbering.states);
    let pivot = choose::<SKEW>(graph, &open)?;
    let forward = reach(graph, pivot, &open, |_, _| false)?;
    // Too little to be worth the backward pass.
    if forward.len() < numbering.remaining() / 16 {
        return None;
    }
    let (reached, giant) = match SKEW {
        true => close_by_symmetry(graph, pivot, forward, &open)?,
        false => {
            let giant = reach(&graph.transpose(), pivot, &forward, |_, _| false)?;
            (forward, giant)
        }
    };
    search(graph, numbering, reached.without(&giant).iter(), |_, _| {});
    let is_own_mirror = SKEW && giant.contains(pivot) && giant.contains(pivot ^ 1);
    let states = numbering.counts.next(giant.len(), is_own_mirror);
    giant.iter().for_each(|node| assign::<SKEW>(&mut numbering.states, node, states));
    Some(())
}

/// A component and all that it reaches, and that component alone. It is the pivot's or its mirror,
/// whichever does not lead to the other. What reaches a node is the mirror of what its negation reaches.
fn close_by_symmetry(
    graph: &Graph,
    pivot: u32,
    forward: NodeSet,
    open: &NodeSet,
) -> Option<(NodeSet, NodeSet)> {
    let into_negation = forward.mirrored();
    if !forward.contains(pivot ^ 1) {
        let mirror = reach(graph, pivot ^ 1, &into_negation, |_, _| false)?;
        return Some((forward, mirror.mirrored()));
    }
    // If the negation reaches both x and ¬x, it reaches the pivot, and so all that the pivot does.
    // Two such literals meet after about the square root of the component's size.
    let mut is_own_mirror = false;
    let from_negation = reach(graph, pivot ^ 1, open, |level, unreached| {
        is_own_mirror = level.iter().any(|node| !unreached.contains(node ^ 1));
        is_own_mirror
    })?;
    let reached = if is_own_mirror { forward } else { from_negation };
    let giant = reached.intersection(&into_negation);
    Some((reached, giant))
}

/// The best connected of a few evenly spread nodes.
fn choose<const SKEW: bool>(graph: &Graph, open: &NodeSet) -> Option<u32> {
    let degree = |node: u32| graph.successors(node).len();
    let stride = open.words().div_ceil(CANDIDATES);
    let candidates =
        (0..open.words()).step_by(stride).filter_map(|word| open.iter_from(word).next());
    if !SKEW {
        // A node that many edges lead to is more likely to be met a few steps on.
        let step = |node: u32| graph.successors(node).last().copied();
        let walked = candidates.filter_map(|node| (0..4).try_fold(node, |node, _| step(node)));
        return walked.max_by_key(|&node| degree(node));
    }
    // Of two mirrored components, the one with more edges in than out tends to be the later.
    let best = candidates.max_by_key(|&node| {
        degree(node) * degree(node ^ 1) * (1 + degree(node).abs_diff(degree(node ^ 1)))
    })?;
    Some(if degree(best) <= degree(best ^ 1) { best } else { best ^ 1 })
}

/// What `start` reaches within `allowed`, or as much as was found when `is_enough` said so of a
/// level and the nodes not yet reached. `None` if the pass is too thin to be worth finishing.
fn reach(
    graph: &Graph,
    start: u32,
    allowed: &NodeSet,
    mut is_enough: impl FnMut(&[u32], &NodeSet) -> bool,
) -> Option<NodeSet> {
    let mut unreached = allowed.clone();
    unreached.remove(start);
    let mut frontier = Frontier::new(graph, vec![start]);
    while !frontier.nodes.is_empty() && !is_enough(&frontier.nodes, &unreached) {
        if frontier.is_thin() {
            return None;
        }
        frontier.advance(graph, |successors| {
            compact(successors, &mut unreached, |_, _| {}, NodeSet::remove)
        });
    }
    Some(allowed.without(&unreached))
}
