//! What each plot of the report shows.

use super::chart::{Axis, Chart, Mark, Point, Series, Unit};
use crate::results::{HistogramRow, InstanceResult, Status, SummaryRow};

const WIDE: (u32, u32) = (560, 360);
const SMALL: (u32, u32) = (280, 260);

/// The instances, and the ranked algorithms with their colours, the best first.
pub(super) struct Plots<'a> {
    pub instances: &'a [InstanceResult],
    pub algorithms: Vec<(&'a str, u32)>,
}

fn finished<'a>(instance: &'a InstanceResult, name: &str) -> Option<&'a SummaryRow> {
    instance.result(name).filter(|row| row.status == Status::Ok)
}

fn median(instance: &InstanceResult, name: &str) -> Option<f64> {
    Some(finished(instance, name)?.median_ns? as f64)
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// One point for each doubling of x: the medians of both coordinates.
fn medians_by_size(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let middle = |group: &[Point]| {
        (group[group.len() / 2].0, sorted(group.iter().map(|point| point.1))[group.len() / 2])
    };
    points.chunk_by(|a, b| a.0.log2().floor() == b.0.log2().floor()).map(middle).collect()
}

fn xs(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|one| &one.points).map(|point| point.0)
}

fn ys(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|one| &one.points).map(|point| point.1)
}

impl Plots<'_> {
    /// The best is drawn last, on top.
    fn series(&self, mark: Mark, points: impl Fn(&str) -> Vec<Point>) -> Vec<Series> {
        self.algorithms
            .iter()
            .rev()
            .map(|&(name, colour)| Series { mark, colour, points: points(name) })
            .collect()
    }

    /// Whether the dots of one algorithm would hide those of the others.
    pub fn is_crowded(&self) -> bool {
        self.instances.len() > 200
    }

    pub fn cactus(&self) -> Chart {
        // An algorithm that applies to fewer instances would look slower.
        let is_shared = |instance: &&InstanceResult| {
            self.algorithms.iter().all(|(name, _)| instance.result(name).is_some())
        };
        let shared: Vec<&InstanceResult> = self.instances.iter().filter(is_shared).collect();
        let mark = if shared.len() < 3 { Mark::Dots } else { Mark::Line };
        let series = self.series(mark, |name| {
            let times = sorted(shared.iter().filter_map(|instance| median(instance, name)));
            (1..).map(f64::from).zip(times).collect()
        });
        let x = Axis::linear("instances finished", Unit::Count, xs(&series).fold(2.0, f64::max));
        Chart { size: WIDE, x, y: Axis::log("time for each", Unit::Time, ys(&series)), series }
    }

    /// Dolan and Moré (2002). A failure counts as never within any factor.
    pub fn profile(&self) -> Chart {
        let best = |instance: &InstanceResult| {
            self.algorithms.iter().filter_map(|(name, _)| median(instance, name)).reduce(f64::min)
        };
        let best: Vec<Option<f64>> = self.instances.iter().map(best).collect();
        let mut series = self.series(Mark::Line, |name| {
            let tried =
                self.instances.iter().filter(|instance| instance.result(name).is_some()).count()
                    as f64;
            let ratios = sorted(
                self.instances
                    .iter()
                    .zip(&best)
                    .filter_map(|(instance, best)| Some(median(instance, name)? / (*best)?)),
            );
            let steps = (0..)
                .map(f64::from)
                .zip(ratios)
                .flat_map(|(done, ratio)| [(ratio, done / tried), (ratio, (done + 1.0) / tried)]);
            [(1.0, 0.0)].into_iter().chain(steps).collect()
        });
        let x =
            Axis::log("within this factor of the fastest", Unit::Ratio, xs(&series).chain([1.25]));
        for one in &mut series {
            one.points.extend(one.points.last().map(|&(_, share)| (x.span().end, share)));
        }
        Chart { size: WIDE, x, y: Axis::linear("share of instances", Unit::Share, 1.0), series }
    }

    fn scatter(
        &self,
        x: (&str, Unit),
        y: (&str, Unit),
        point: impl Fn(&InstanceResult, &SummaryRow) -> Option<Point>,
    ) -> Chart {
        let mark = if self.is_crowded() { Mark::Trend } else { Mark::Dots };
        let thin = |points| if self.is_crowded() { medians_by_size(points) } else { points };
        let series = self.series(mark, |name| {
            let points = self
                .instances
                .iter()
                .filter_map(|instance| point(instance, finished(instance, name)?));
            thin(points.filter(|(x, y)| x.is_normal() && y.is_normal()).collect())
        });
        Chart {
            size: WIDE,
            x: Axis::log(x.0, x.1, xs(&series)),
            y: Axis::log(y.0, y.1, ys(&series)),
            series,
        }
    }

    pub fn time_per_edge(&self) -> Chart {
        self.scatter(("edges", Unit::Count), ("time per edge", Unit::Time), |instance, row| {
            let edges = instance.row.edges? as f64;
            Some((edges, row.median_ns? as f64 / edges))
        })
    }

    pub fn memory(&self) -> Chart {
        self.scatter(("nodes", Unit::Count), ("peak heap", Unit::Bytes), |instance, row| {
            Some((instance.row.nodes? as f64, row.peak_bytes? as f64))
        })
    }

    /// Each other algorithm against the best.
    pub fn pairwise(&self) -> Vec<Chart> {
        let Some((&(best, _), others)) = self.algorithms.split_first() else { return Vec::new() };
        let chart = |&(name, colour): &(&str, u32)| {
            let points: Vec<Point> = self
                .instances
                .iter()
                .filter_map(|instance| median(instance, best).zip(median(instance, name)))
                .collect();
            let axis = |title: &str| {
                Axis::log(title, Unit::Time, points.iter().flat_map(|&(x, y)| [x, y]))
            };
            let (x, y) = (axis(best), axis(name));
            let diagonal = Series {
                mark: Mark::Line,
                colour: 0xcccccc,
                points: [x.span().start, x.span().end].map(|end| (end, end)).into(),
            };
            Chart {
                size: SMALL,
                x,
                y,
                series: vec![diagonal, Series { mark: Mark::Dots, colour, points }],
            }
        };
        others.iter().map(chart).collect()
    }

    /// One row of bars for each algorithm, from the buckets of one instance.
    pub fn histograms(&self, buckets: &[&HistogramRow]) -> Chart {
        const BINS: usize = 90;
        let ranked = buckets
            .iter()
            .filter(|bucket| self.algorithms.iter().any(|(name, _)| *name == bucket.algorithm));
        let x = Axis::log(
            "time for one call",
            Unit::Time,
            ranked.map(|bucket| bucket.low_ns.max(1) as f64),
        );
        let (start, bin_width) =
            (x.span().start, (x.span().end / x.span().start).ln() / BINS as f64);
        let edge = |bin: usize| start * (bin as f64 * bin_width).exp();
        let row =
            |(place, &(name, colour)): (usize, &(&str, u32))| {
                let mut counts = [0.0; BINS];
                for bucket in buckets.iter().filter(|bucket| bucket.algorithm == name) {
                    counts[(((bucket.low_ns as f64 / start).ln() / bin_width) as usize)
                        .min(BINS - 1)] += bucket.count as f64;
                }
                let (floor, tallest) = (place as f64, counts.into_iter().fold(1.0, f64::max));
                // A single outlier stays visible.
                let top = |count: f64| {
                    floor + if count > 0.0 { (0.85 * count / tallest).max(0.06) } else { 0.0 }
                };
                let tops = counts.into_iter().enumerate().flat_map(|(bin, count)| {
                    [(edge(bin), top(count)), (edge(bin + 1), top(count))]
                });
                Series {
                    mark: Mark::Area,
                    colour,
                    points: [(start, floor)]
                        .into_iter()
                        .chain(tops)
                        .chain([(edge(BINS), floor)])
                        .collect(),
                }
            };
        let names = self.algorithms.iter().rev().map(|(name, _)| (*name).to_owned()).collect();
        let series = self.algorithms.iter().rev().enumerate().map(row).collect();
        Chart {
            size: (WIDE.0, 70 + 32 * self.algorithms.len() as u32),
            x,
            y: Axis::of_names(names),
            series,
        }
    }
}
