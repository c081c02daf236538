//! One word a node: its working state at first, and its component at last.
//!
//! Components are numbered once all that they lead to is. In a skew-symmetric graph the mirror
//! image ¬C of a component C is one too, and all that leads to it is the mirror of something
//! numbered. So the k-th component to be found is the k-th from the bottom, and its mirror the k-th
//! from the top. Those that are their own mirror cannot reach each other, and go in between.

use crate::platform::memory::huge_zeros;
use crate::scc::{Components, Order};

/// A state below this is a stage's own, and 0 between stages. The k-th from the bottom is `LOW + k`.
pub(super) const LOW: u32 = 1 << 30;
/// The k-th that is its own mirror is `MIDDLE + k`.
const MIDDLE: u32 = 2 << 30;
/// The k-th from the top is `!k`, which is at least this.
const HIGH: u32 = 3 << 30;

pub(super) struct Numbering<const SKEW: bool> {
    pub states: Vec<u32>,
    pub counts: Counts<SKEW>,
}

#[derive(Clone, Copy)]
pub(super) struct Counts<const SKEW: bool> {
    pub low: u32,
    middle: u32,
    /// Nodes with no component yet.
    pub remaining: u32,
}

impl<const SKEW: bool> Counts<SKEW> {
    /// The states for the next component and for its mirror.
    #[inline]
    pub fn next(&mut self, size: usize, is_own_mirror: bool) -> [u32; 2] {
        if SKEW && is_own_mirror {
            self.remaining -= size as u32;
            self.middle += 1;
            return [MIDDLE + self.middle - 1; 2];
        }
        self.remaining -= (size as u32) << u32::from(SKEW);
        self.low += 1;
        [LOW + self.low - 1, !(self.low - 1)]
    }
}

/// Gives a node its component, and its negation the mirror.
#[inline]
pub(super) fn assign<const SKEW: bool>(states: &mut [u32], node: u32, [own, mirror]: [u32; 2]) {
    states[node as usize] = own;
    if SKEW {
        states[node as usize ^ 1] = mirror;
    }
}

impl<const SKEW: bool> Numbering<SKEW> {
    pub fn new(nodes: usize) -> Self {
        Self {
            states: huge_zeros(nodes),
            counts: Counts { low: 0, middle: 0, remaining: nodes as u32 },
        }
    }

    pub fn remaining(&self) -> usize {
        self.counts.remaining as usize
    }

    pub fn into_components(mut self) -> Components {
        let Counts { low, middle, .. } = self.counts;
        let count = (low << u32::from(SKEW)) + middle;
        for state in &mut self.states {
            let shift = match *state {
                HIGH.. if SKEW => count,
                MIDDLE.. if SKEW => low.wrapping_sub(MIDDLE),
                _ => LOW.wrapping_neg(),
            };
            *state = state.wrapping_add(shift);
        }
        Components::new(self.states, count as usize, Order::ReverseTopological)
    }
}
