//! Trimming, for skew-symmetric graphs: a node whose successors all have their components is a
//! component by itself. Removing it may leave its predecessors in the same position.
//!
//! Here a node's state is how many successors its negation has left, which by skew symmetry is how
//! many predecessors it has left itself. So a pass forward from the sources trims the mirror image.

use super::frontier::{Frontier, compact};
use super::numbering::{LOW, Numbering};
use crate::graph::Graph;
use crate::platform::memory::prefetch;

pub(super) fn trim<const SKEW: bool>(graph: &Graph, numbering: &mut Numbering<SKEW>) {
    let offsets = graph.offsets();
    let has_sink = offsets
        .chunks(1024)
        .any(|run| run.iter().zip(&run[1..]).fold(false, |any, (start, end)| any | (start == end)));
    // A larger degree would read as a component.
    if !has_sink || graph.edge_count() >= LOW as usize {
        return;
    }
    let Numbering { states, counts } = numbering;
    let (pairs, _) = states.as_chunks_mut::<2>();
    let (starts, _) = offsets.as_chunks::<2>();
    let mut sources = vec![0; pairs.len() + 1];
    let mut found = 0;
    for (((pair, &[start, middle]), &end), node) in
        pairs.iter_mut().zip(starts).zip(offsets[2..].iter().step_by(2)).zip((0..).step_by(2))
    {
        *pair = [end - middle, middle - start];
        sources[found] = node + u32::from(pair[0] != 0);
        found += usize::from((pair[0] == 0) | (pair[1] == 0));
    }
    sources.truncate(found);

    let prepare = |states: &[u32], node: u32| prefetch(states, node as usize);
    let mut frontier = Frontier::new(graph, sources);
    while !frontier.nodes.is_empty() && !frontier.is_thin() {
        let mut low = counts.low;
        let kept = compact(&mut frontier.nodes, &mut states[..], prepare, |states, source| {
            // Both literals of a variable may have become sources; the first one counts.
            let is_new = states[source as usize] == 0;
            if is_new {
                states[source as usize] = !low;
                states[source as usize ^ 1] = LOW + low;
                low += 1;
            }
            is_new
        });
        frontier.nodes.truncate(kept);
        counts.low = low;
        counts.remaining -= 2 * kept as u32;
        frontier.advance(graph, |successors| {
            compact(successors, &mut states[..], prepare, |states, next| {
                let left = states[next as usize];
                states[next as usize] = left - u32::from(left < LOW);
                left == 1
            })
        });
    }
    if counts.remaining > 0 {
        states.iter_mut().for_each(|state| *state = if *state < LOW { 0 } else { *state });
    }
}
