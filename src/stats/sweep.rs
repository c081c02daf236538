//! Formulas of one size at several ratios of clauses to variables.

use std::collections::BTreeMap;

use super::groups::{InstanceGroup, find_groups};
use super::interval::median;
use super::rows::median_ns;
use crate::results::InstanceResult;
use crate::twosat::Verdict;

const MIN_RATIOS: usize = 3;

/// The formulas of a group that have one number of variables.
pub(crate) struct Sweep<'a> {
    pub variables: u64,
    /// By rising ratio.
    pub steps: Vec<RatioStep<'a>>,
}

pub(crate) struct RatioStep<'a> {
    pub ratio: f64,
    pub formulas: Vec<&'a InstanceResult>,
}

/// The groups that hold a sweep.
pub(crate) fn ratio_groups(instances: &[InstanceResult]) -> Vec<InstanceGroup<'_>> {
    find_groups(instances, |group| !Sweep::all_in(group).is_empty())
}

impl<'a> Sweep<'a> {
    /// By rising number of variables.
    pub fn all_in(instances: &[&'a InstanceResult]) -> Vec<Self> {
        let mut sizes: BTreeMap<u64, BTreeMap<u64, Vec<&InstanceResult>>> = BTreeMap::new();
        for &instance in instances {
            if let (Some(variables @ 1..), Some(clauses)) =
                (instance.row.variables, instance.row.clauses)
            {
                // In hundredths, so that a few repeated clauses do not make another ratio.
                let ratio = (100.0 * clauses as f64 / variables as f64).round() as u64;
                sizes.entry(variables).or_default().entry(ratio).or_default().push(instance);
            }
        }
        let step = |(ratio, formulas)| RatioStep { ratio: ratio as f64 / 100.0, formulas };
        let sweeps = sizes.into_iter().filter(|(_, ratios)| ratios.len() >= MIN_RATIOS);
        sweeps
            .map(|(variables, ratios)| Self {
                variables,
                steps: ratios.into_iter().map(step).collect(),
            })
            .collect()
    }
}

impl RatioStep<'_> {
    /// `None` if any verdict is unknown. The binary clauses of a wide formula can prove only
    /// UNSAT, so a share of the known verdicts would be too low.
    pub fn sat_share(&self) -> Option<f64> {
        let count =
            |verdict| self.formulas.iter().filter(|one| one.row.verdict == Some(verdict)).count();
        let (sat, unsat) = (count(Verdict::Sat), count(Verdict::Unsat));
        (sat + unsat == self.formulas.len()).then(|| sat as f64 / self.formulas.len() as f64)
    }

    /// `None` unless it finished every formula, since those left out may be the slowest.
    pub fn median_ns(&self, name: &str) -> Option<f64> {
        let times = self.formulas.iter().map(|one| median_ns(one, name));
        times.collect::<Option<_>>().map(median)
    }
}
