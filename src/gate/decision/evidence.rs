//! The gate's observations so far, and what they show. Subjects and instances are numbers here.
//!
//! Samples from one process are not independent, so a whole pair of processes gives one
//! observation of a subject on an instance. The evidence may be judged any number of times: each
//! look at a row spends a smaller share of that row's error rate, and the shares add up to 1.

use std::collections::BTreeMap;

use super::estimate::Estimate;
use super::observation::Observation;
use crate::gate::finding::{ALPHA, Judgement, Limits, Metric};
use crate::stats::interval::{Interval, median};

/// How often a row has been judged. A look at unchanged observations is the last look again.
#[derive(Debug, Default)]
struct Looks {
    count: u32,
    observations: usize,
}

impl Looks {
    /// This look's share of the error rate: 3/12, 3/20, 3/30 and so on.
    fn share(&mut self, observations: usize) -> f64 {
        self.count += u32::from(observations != self.observations);
        self.observations = observations;
        3.0 / f64::from((self.count + 2) * (self.count + 3))
    }
}

/// One subject on one instance.
#[derive(Debug, Default)]
pub(in crate::gate) struct Observations {
    observations: Vec<Observation>,
    looks: Looks,
    pub judgement: Option<Judgement>,
}

impl Observations {
    pub fn len(&self) -> usize {
        self.observations.len()
    }

    /// The typical value of the baseline and of the candidate. The candidate's follows from the
    /// paired estimate: a median of its own would drift, and could contradict the change.
    pub fn values(&self) -> [f64; 2] {
        if let [only] = &self.observations[..] {
            return only.values;
        }
        let baseline = self.baseline();
        [baseline, baseline * self.estimate().mean.exp()]
    }

    fn baseline(&self) -> f64 {
        median(self.observations.iter().map(|seen| seen.values[0]).collect())
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::of_values(self.observations.iter().map(|seen| seen.log_ratio).collect())
    }

    pub fn is_open(&self) -> bool {
        self.judgement.is_none_or(|judgement| judgement.is_open())
    }

    /// Whether it looks slower, but is not yet sure to be.
    pub fn is_suspect(&self, limits: &Limits) -> bool {
        self.is_open() && self.estimate().mean > limits.for_instance(self.baseline()).ln_1p()
    }
}

/// One subject on all instances.
#[derive(Debug, Default)]
pub(in crate::gate) struct Column {
    /// By instance; none is empty.
    pub series: BTreeMap<usize, Observations>,
    looks: Looks,
    pub judgement: Option<Judgement>,
}

impl Column {
    pub fn is_open(&self) -> bool {
        !self.series.is_empty() && self.judgement.is_none_or(|judgement| judgement.is_open())
    }
}

#[derive(Debug)]
pub(in crate::gate) struct Evidence {
    pub limits: Limits,
    pub metric: Metric,
    /// By subject.
    pub columns: Vec<Column>,
}

impl Evidence {
    pub fn new(subjects: usize, metric: Metric, limits: Limits) -> Self {
        Self { limits, metric, columns: (0..subjects).map(|_| Column::default()).collect() }
    }

    pub fn add(&mut self, subject: usize, instance: usize, observation: Observation) {
        self.columns[subject].series.entry(instance).or_default().observations.push(observation);
    }

    /// Forgets the times of a subject that has failed on an instance.
    pub fn remove(&mut self, subject: usize, instance: usize) {
        self.columns[subject].series.remove(&instance);
    }

    /// How many rows are inconclusive, or not yet judged.
    pub fn open_rows(&self) -> usize {
        let of_column = |column: &Column| {
            usize::from(column.is_open()) + column.series.values().filter(|s| s.is_open()).count()
        };
        self.columns.iter().map(of_column).sum()
    }

    pub fn judge(&mut self) {
        let (limits, metric) = (self.limits, self.metric);
        let interval = |estimate: Estimate, alpha: f64| match metric {
            Metric::Time => estimate.interval(alpha),
            Metric::Instructions => Interval { estimate: estimate.mean, margin: 0.0 },
        };
        let sizes = self.columns.iter().map(|column| column.series.len());
        let subjects = sizes.clone().filter(|&size| size > 0).count() as f64;
        let singles = sizes.sum::<usize>() as f64;

        for column in &mut self.columns {
            let mut parts = Vec::new();
            for series in column.series.values_mut() {
                let (estimate, alpha) =
                    (series.estimate(), ALPHA * series.looks.share(series.len()));
                series.judgement = Some(Judgement::of_instance(
                    interval(estimate, alpha / (2.0 * singles)),
                    || interval(estimate, alpha),
                    limits.for_instance(series.baseline()),
                ));
                parts.push(estimate.padded());
            }
            let alpha =
                ALPHA * column.looks.share(column.series.values().map(Observations::len).sum());
            column.judgement = (!parts.is_empty()).then(|| {
                let change = interval(Estimate::of_parts(&parts), alpha / (2.0 * subjects));
                Judgement::new(change, limits.threshold)
            });
        }
    }
}
