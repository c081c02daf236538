//! Runs a gate: finds the corpus, greets the two sides, and has pairs of processes measure them.

mod agreement;
mod lanes;
mod ledger;
mod memo;
mod pair;
mod sides;
mod valgrind;

use std::cmp::Reverse;
use std::time::Instant;

use super::builder::{Gate, GateEvent};
use super::comparison::Comparison;
use super::decision::{Evidence, gather};
use super::error::GateError;
use super::finding::Limits;
use lanes::Lanes;
use ledger::Ledger;
use sides::Sides;

impl Gate {
    /// Measures the two sides until every finding is clear or the budget is spent.
    ///
    /// # Errors
    /// If there is nothing to compare, or a side cannot be started or counted.
    pub fn run(&self, mut on_event: impl FnMut(GateEvent)) -> Result<Comparison, GateError> {
        let start = Instant::now();
        let scratch = tempfile::tempdir().map_err(GateError::Scratch)?;
        on_event(GateEvent::Opened { scratch: scratch.path() });
        let corpus = self.selection.find(scratch.path())?;
        for skipped in &corpus.skipped {
            on_event(GateEvent::Skipped { path: &skipped.path, reason: skipped.reason });
        }
        let entries = corpus.unless_empty()?.entries;

        let limits = self.limits.unwrap_or(Limits::side_by_side(self.metric, 0.05));
        let mut comparison = Comparison::new(self.metric, limits);
        let sides = Sides::greet(self, scratch.path(), &mut comparison)?;
        comparison.caveats.iter().for_each(|caveat| on_event(GateEvent::Warning(caveat)));

        let mut evidence = Evidence::new(sides.subjects.len(), self.metric, limits);
        let mut ledger = Ledger::new(comparison, &sides.subjects, &entries);
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by_key(|&instance| Reverse(entries[instance].bytes));
        let mut lanes = Lanes::new(&sides, &entries, start, &mut ledger, &mut on_event);
        match gather(&mut evidence, &order, self.budget, &mut lanes) {
            Ok(pairs) => Ok(ledger.conclude(&evidence, pairs)),
            Err(error) => ledger.salvage(error),
        }
    }
}
