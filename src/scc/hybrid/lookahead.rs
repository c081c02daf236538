//! Lets a depth-first search prefetch along a path that it has yet to walk.
//!
//! A search that follows a long path learns of each node only from the one before. But many such
//! paths can be walked at once beforehand, with all their cache misses overlapping, to note for each
//! node which one lies some steps ahead. A wrong note costs only a useless prefetch.

use crate::graph::Graph;
use crate::platform::memory::{huge_vec, prefetch};

/// How many steps ahead a note points.
const DISTANCE: usize = 16;
const WALKERS: usize = 32;
/// Set in the entry of a node that a walker has passed.
const NOTED: u32 = 1 << 31;

pub(super) struct Lookahead<'a> {
    graph: &'a Graph,
    notes: Vec<u32>,
    /// The last few nodes that were prefetched. By now their offsets are here, to prefetch their edges.
    recent: [u32; DISTANCE / 2],
    steps: usize,
}

impl<'a> Lookahead<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        // An entry starts as the node's first successor, or anything near if it has none.
        let first_successor =
            |&start: &u32| graph.targets().get(start as usize).copied().unwrap_or(0);
        let mut notes: Vec<u32> = huge_vec(graph.node_count());
        notes.extend(graph.offsets()[..graph.node_count()].iter().map(first_successor));

        let mut starts = graph.nodes();
        let mut places = [0; WALKERS];
        let mut trails = [[0; WALKERS]; DISTANCE];
        'walk: for step in 0.. {
            for (place, behind) in places.iter_mut().zip(&mut trails[step % DISTANCE]) {
                if notes[*place as usize] >= NOTED {
                    let Some(start) = starts.find(|&start| notes[start as usize] < NOTED) else {
                        break 'walk;
                    };
                    *place = start;
                }
                let next = std::mem::replace(&mut notes[*place as usize], NOTED);
                prefetch(&notes, next as usize);
                notes[*behind as usize] = NOTED | *place;
                *behind = std::mem::replace(place, next);
            }
        }
        Self { graph, notes, recent: [0; DISTANCE / 2], steps: 0 }
    }

    #[inline]
    pub fn enter(&mut self, node: u32, states: &[u32]) {
        let (offsets, targets) = (self.graph.offsets(), self.graph.targets());
        let ahead = self.notes[node as usize] & !NOTED;
        prefetch(&self.notes, ahead as usize);
        prefetch(states, ahead as usize);
        prefetch(offsets, ahead as usize);
        // Where the path branches, the search will come back for these.
        for &other in self.graph.successors(node).iter().skip(1).take(DISTANCE / 2) {
            prefetch(states, other as usize);
            prefetch(offsets, other as usize);
        }
        self.steps += 1;
        let nearer = std::mem::replace(&mut self.recent[self.steps % (DISTANCE / 2)], ahead);
        prefetch(targets, offsets[nearer as usize] as usize);
    }
}
