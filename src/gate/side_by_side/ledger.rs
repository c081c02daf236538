//! Collects what the pairs report, and writes it up as a comparison. No incident is ever dropped.

use std::collections::{HashMap, HashSet};

use super::pair::PairReport;
use crate::corpus::Entry;
use crate::gate::comparison::{Comparison, Outcome};
use crate::gate::decision::Evidence;
use crate::gate::error::GateError;
use crate::gate::incident::{Incident, IncidentKind};
use crate::gate::memory::PeakMemory;
use crate::gate::row::{ComparisonRow, Measured};
use crate::harness::{Phase, Subject};

pub(super) struct Ledger<'a> {
    comparison: Comparison,
    subjects: &'a [Subject],
    entries: &'a [Entry],
    /// By subject and instance: each side's least peak, since noise in memory only adds to it.
    memory: HashMap<(usize, usize), [Option<PeakMemory>; 2]>,
    /// What one pair could not compare stays out, whatever a pair beside it has seen.
    dropped: HashSet<(usize, usize)>,
    /// A side's times are doubted once, however many pairs doubt them.
    is_doubted: [bool; 2],
}

impl<'a> Ledger<'a> {
    pub fn new(comparison: Comparison, subjects: &'a [Subject], entries: &'a [Entry]) -> Self {
        let (memory, dropped) = (HashMap::new(), HashSet::new());
        Self { comparison, subjects, entries, memory, dropped, is_doubted: [false; 2] }
    }

    pub fn enter(&mut self, instance: usize, report: PairReport, evidence: &mut Evidence) {
        self.comparison.incidents.extend(report.incidents);
        let lists = [&mut self.comparison.removed_instances, &mut self.comparison.added_instances];
        if let Some(side) = report.only_reader {
            lists[side].push(self.entries[instance].name.clone());
        }
        for (side, title) in ["baseline", "candidate"].into_iter().enumerate() {
            if let Some(caveat) = &report.caveats[side]
                && !std::mem::replace(&mut self.is_doubted[side], true)
            {
                let name = &self.entries[instance].name;
                self.comparison.caution(format!("The {title} on {name}: {caveat}."));
            }
        }
        for (subject, result) in report.results {
            let key = (subject, instance);
            let Some((observation, peaks)) = result.filter(|_| !self.dropped.contains(&key)) else {
                self.dropped.insert(key);
                evidence.remove(subject, instance);
                continue;
            };
            evidence.add(subject, instance, observation);
            for (least, peak) in self.memory.entry(key).or_insert(peaks).iter_mut().zip(peaks) {
                *least = least.iter().copied().chain(peak).min_by_key(|peak| peak.bytes);
            }
        }
    }

    pub fn conclude(mut self, evidence: &Evidence, pairs: usize) -> Comparison {
        let comparison = &mut self.comparison;
        comparison.pairs = Some(pairs);
        for (number, (subject, column)) in self.subjects.iter().zip(&evidence.columns).enumerate() {
            let phase = subject.phase();
            let mut cells = Vec::new();
            for (&instance, series) in &column.series {
                let cell = Measured {
                    name: phase.map_or(&subject.name, |phase| phase.name()),
                    phase,
                    instance: &self.entries[instance].name,
                    values: series.values(),
                    memory: self.memory[&(number, instance)],
                };
                comparison
                    .instances
                    .extend(series.judgement.map(|one| ComparisonRow::single(&cell, one)));
                if phase.is_none() {
                    comparison.check_memory(&cell);
                }
                cells.push(cell);
            }
            if phase == Some(Phase::Solve) && cells.is_empty() {
                comparison.caution("The solve phase was not compared on any formula.");
            }
            let rows =
                if phase.is_some() { &mut comparison.phases } else { &mut comparison.algorithms };
            rows.extend(column.judgement.map(|one| ComparisonRow::overall(&cells, one)));
        }
        self.tidy()
    }

    /// An error that ends the gate must not hide a wrong answer that was found before it.
    pub fn salvage(mut self, error: GateError) -> Result<Comparison, GateError> {
        if self.comparison.outcome() != Outcome::WrongAnswer {
            return Err(error);
        }
        self.comparison.pairs = Some(0);
        let cause = Incident::new(IncidentKind::Unmeasured, "the corpus", None, error.to_string());
        self.comparison.incidents.push(cause);
        Ok(self.tidy())
    }

    /// Pairs end in no fixed order, and two of them may report the same.
    fn tidy(self) -> Comparison {
        let mut comparison = self.comparison;
        let key = |one: &Incident| (one.instance.clone(), one.algorithm.clone(), one.kind);
        comparison.incidents.sort_by_cached_key(key);
        comparison.incidents.dedup_by_key(|one| key(one));
        for names in [&mut comparison.added_instances, &mut comparison.removed_instances] {
            names.sort();
            names.dedup();
        }
        comparison
    }
}
