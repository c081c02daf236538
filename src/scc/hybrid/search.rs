//! Pearce's depth-first search (see `pearce`), over the nodes that have no component yet.
//!
//! An open node's state is its visit number, and once it is finished, its low link. Components have
//! higher states than both, so they never lower a low link.
//!
//! In a skew-symmetric graph, the mirror of a finished component may lie on the search path. Then
//! all of the path before it leads to that mirror, and so has its component already: the search
//! drops it on coming back there.

use super::frontier::AHEAD;
use super::numbering::{LOW, Numbering, assign};
use crate::graph::Graph;
use crate::platform::memory::{huge_vec, prefetch};

#[derive(Clone, Copy)]
struct Frame {
    node: u32,
    low: u32,
    /// The edges that are left.
    edge: u32,
    end: u32,
}

/// Numbers all that `roots` reach. `on_enter` is told of each node as the search enters it.
pub(super) fn search<const SKEW: bool>(
    graph: &Graph,
    numbering: &mut Numbering<SKEW>,
    roots: impl Iterator<Item = u32>,
    mut on_enter: impl FnMut(u32, &[u32]),
) {
    if numbering.remaining() == 0 {
        return;
    }
    let (offsets, targets) = (graph.offsets(), graph.targets());
    let (states, mut counts) = (&mut numbering.states[..], numbering.counts);
    // Equal lengths let one bounds check serve all three.
    let (starts, ends) = (&offsets[..states.len()], &offsets[1..=states.len()]);
    let mut path: Vec<Frame> = Vec::new();
    // Finished nodes whose component's root is still open.
    let mut waiting: Vec<u32> = Vec::new();
    let most = counts.remaining as usize;
    let mut visited = 0;

    for root in roots {
        if states[root as usize] != 0 {
            continue;
        }
        let mut node = root;
        'enter: loop {
            on_enter(node, states);
            visited += 1;
            states[node as usize] = visited;
            let mut frame =
                Frame { node, low: visited, edge: starts[node as usize], end: ends[node as usize] };
            loop {
                while frame.edge < frame.end {
                    node = targets[frame.edge as usize];
                    frame.edge += 1;
                    let state = states[node as usize];
                    if state == 0 {
                        push(&mut path, frame, most);
                        continue 'enter;
                    }
                    frame.low = frame.low.min(state);
                }

                let (done, low) = (frame.node, frame.low);
                let is_above = |other: &u32| (low..LOW).contains(&states[*other as usize]);
                if low < states[done as usize] {
                    states[done as usize] = low;
                    push(&mut waiting, done, most);
                } else if waiting.last().is_some_and(is_above) {
                    let size = waiting.iter().rev().take_while(|other| is_above(other)).count();
                    let component = counts.next(size + 1, SKEW && is_above(&(done ^ 1)));
                    let members = waiting.drain(waiting.len() - size..).chain([done]);
                    members.for_each(|member| assign::<SKEW>(states, member, component));
                } else {
                    assign::<SKEW>(states, done, counts.next(1, false));
                }

                if let Some(earlier) = path.get(path.len().wrapping_sub(AHEAD)) {
                    prefetch(states, earlier.node as usize);
                }
                match path.pop() {
                    Some(parent) if !SKEW || states[parent.node as usize] < LOW => {
                        frame = Frame { low: parent.low.min(low), ..parent };
                    }
                    _ => break 'enter,
                }
            }
        }
        path.clear();
        waiting.clear();
    }
    numbering.counts = counts;
}

/// A stack stays small while it can, and then takes its greatest size at once, on huge pages.
#[inline]
fn push<T: Copy>(stack: &mut Vec<T>, item: T, most: usize) {
    #[cold]
    fn grown<T: Copy>(stack: Vec<T>, most: usize) -> Vec<T> {
        const SMALL_BYTES: usize = 1024;
        let mut larger =
            huge_vec(if stack.is_empty() { most.min(SMALL_BYTES / size_of::<T>()) } else { most });
        larger.extend(stack);
        larger
    }
    if stack.len() == stack.capacity() {
        *stack = grown(std::mem::take(stack), most);
    }
    stack.push(item);
}
