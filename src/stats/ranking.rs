//! Ranks algorithms by the geometric mean of their time against the best.
//!
//! A ratio is formed only within one instance, so machines, sizes and algorithms that apply to
//! part of a corpus do not distort it.

use std::cmp::Reverse;

use super::geometric_mean;
use super::interval::Interval;
use crate::results::{InstanceResult, Kind, Status, SummaryRow};

const ALPHA: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct Standing {
    pub name: String,
    /// From 1. Those that cannot be told from the first of a group share its rank.
    pub rank: usize,
    /// Its time over the best's, and the 95% interval of that, where it shares an instance with it.
    pub relative: Option<f64>,
    pub interval: Option<(f64, f64)>,
    /// The instances that it finished, and on how many of them nothing was faster.
    pub instances: usize,
    pub wins: usize,
    pub failures: usize,
    pub typical_ns: Option<f64>,
    pub peak_bytes_per_node: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    /// The best first. One that failed somewhere comes after all that did not: its ratio leaves
    /// out the very instances that it could not finish.
    pub standings: Vec<Standing>,
    /// Each algorithm that gave a wrong answer, with how many. It has no standing.
    pub wrong: Vec<(String, usize)>,
}

/// An algorithm's finished row for each instance.
struct Column<'a> {
    name: &'a str,
    rows: Vec<Option<&'a SummaryRow>>,
    failures: usize,
}

impl Column<'_> {
    fn finished(&self) -> impl Iterator<Item = &SummaryRow> {
        self.rows.iter().flatten().copied()
    }

    /// Its time over the other's, on the instances that they share.
    fn against(&self, other: &Self) -> Option<Interval> {
        let shared = other
            .rows
            .iter()
            .zip(&self.rows)
            .filter_map(|(theirs, ours)| Some([(*theirs)?, (*ours)?]));
        let shared: Vec<_> = shared.collect();
        (!shared.is_empty()).then(|| Interval::of_rows(&shared, ALPHA))
    }

    fn typical_ns(&self) -> Option<f64> {
        geometric_mean(self.finished().filter_map(|row| row.median_ns).map(|ns| ns as f64))
    }
}

impl Ranking {
    /// `disqualified` are left out even if they are right on these instances.
    pub fn of(
        names: &[String],
        instances: &[&InstanceResult],
        disqualified: &[(String, usize)],
    ) -> Self {
        let mut ranking = Self::default();
        let mut columns = Vec::new();
        for name in names {
            let rows = instances
                .iter()
                .map(|instance| instance.result(name).filter(|row| row.kind == Kind::Scc));
            let count = |wanted: fn(Status) -> bool| {
                rows.clone().flatten().filter(|row| wanted(row.status)).count()
            };
            let (wrong, failures) =
                (count(|status| status == Status::Wrong), count(|status| status != Status::Ok));
            if wrong > 0 {
                ranking.wrong.push((name.clone(), wrong));
            } else if count(|_| true) > 0 && disqualified.iter().all(|(other, _)| other != name) {
                let rows = rows.map(|row| {
                    row.filter(|row| row.status == Status::Ok && row.median_ns.is_some())
                });
                columns.push(Column { name, rows: rows.collect(), failures });
            }
        }
        sort(&mut columns);
        ranking.standings = standings(&columns, instances);
        ranking
    }

    /// Those that share the first rank.
    pub fn winners(&self) -> &[Standing] {
        let count =
            self.standings.iter().take_while(|one| one.rank == 1 && one.instances > 0).count();
        &self.standings[..count]
    }
}

/// Sorts by the ratio to a common yardstick: the fastest of those that finished the most instances.
fn sort(columns: &mut Vec<Column>) {
    let key = |column: &Column| {
        (Reverse(column.finished().count()), column.typical_ns().map(f64::to_bits))
    };
    let Some(yardstick) = columns.iter().min_by_key(|column| key(column)) else { return };
    let scores: Vec<f64> = columns
        .iter()
        .map(|column| column.against(yardstick).map_or(f64::INFINITY, |ratio| ratio.estimate))
        .collect();
    let mut scored: Vec<_> = columns.drain(..).zip(scores).collect();
    scored.sort_by(|(a, a_score), (b, b_score)| {
        a.failures.cmp(&b.failures).then(a_score.total_cmp(b_score))
    });
    columns.extend(scored.into_iter().map(|(column, _)| column));
}

fn standings(columns: &[Column], instances: &[&InstanceResult]) -> Vec<Standing> {
    let fastest =
        |place: usize| columns.iter().filter_map(|column| column.rows[place]?.median_ns).min();
    let fastest: Vec<Option<u64>> = (0..instances.len()).map(fastest).collect();
    let mut leader = 0;
    let standing = |(place, column): (usize, &Column)| {
        // With no error estimate, calling all a tie would mislead more than the bare order does.
        let is_tied = column
            .against(&columns[leader])
            .is_some_and(|ratio| ratio.margin.is_finite() && ratio.low() <= 0.0);
        if !is_tied || column.failures != columns[leader].failures {
            leader = place;
        }
        let ratio = column.against(&columns[0]);
        let per_node = column.rows.iter().zip(instances).filter_map(|(row, instance)| {
            Some((*row)?.peak_bytes? as f64 / instance.row.nodes? as f64)
                .filter(|ratio| ratio.is_normal())
        });
        Standing {
            name: column.name.to_owned(),
            rank: leader + 1,
            relative: ratio.map(|ratio| ratio.estimate.exp()),
            interval: ratio
                .filter(|ratio| place > 0 && ratio.margin.is_finite())
                .map(|ratio| (ratio.low().exp(), ratio.high().exp())),
            instances: column.finished().count(),
            wins: column
                .rows
                .iter()
                .zip(&fastest)
                .filter(|(row, best)| row.is_some_and(|row| row.median_ns == **best))
                .count(),
            failures: column.failures,
            typical_ns: column.typical_ns(),
            peak_bytes_per_node: geometric_mean(per_node),
        }
    };
    columns.iter().enumerate().map(standing).collect()
}
