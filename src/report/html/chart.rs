//! Draws a chart as SVG. Its size depends on its pixels, not on how many points it is given.

use std::collections::HashSet;
use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;

use crate::report::units;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Line,
    Dots,
    /// Dots, joined by a line.
    Trend,
    /// A filled outline.
    Area,
}

pub(super) struct Series {
    pub mark: Mark,
    /// `0xRRGGBB`.
    pub colour: u32,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Time,
    Bytes,
    Count,
    Ratio,
    Share,
}

#[derive(Clone)]
pub(super) struct Axis {
    title: String,
    unit: Unit,
    is_log: bool,
    range: Range<f64>,
    /// Labels for the places 0, 1, 2 and so on, in place of numbers.
    names: Vec<String>,
}

impl Axis {
    /// A logarithmic axis over these positive values, with a little room at each end.
    pub fn log(title: &str, unit: Unit, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            values.fold((f64::MAX, 0.0), |(low, high), value| (value.min(low), value.max(high)));
        let (low, high) = if low <= high { (low, high) } else { (1.0, 10.0) };
        let room = (high / low).powf(0.03).max(if high < 1.2 * low { 1.3 } else { 1.02 });
        Self { is_log: true, range: low / room..high * room, ..Self::linear(title, unit, 0.0) }
    }

    pub fn linear(title: &str, unit: Unit, high: f64) -> Self {
        Self {
            title: title.to_owned(),
            unit,
            is_log: false,
            range: 0.0..high * 1.02,
            names: Vec::new(),
        }
    }

    pub fn of_names(names: Vec<String>) -> Self {
        Self { range: -0.2..names.len() as f64, names, ..Self::linear("", Unit::Count, 0.0) }
    }

    pub fn span(&self) -> Range<f64> {
        self.range.clone()
    }

    /// From 0 at the low end to 1 at the high.
    fn place(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_log { value.ln() } else { value };
        (scale(value) - scale(self.range.start)) / (scale(self.range.end) - scale(self.range.start))
    }

    fn label(&self, value: f64) -> String {
        if !self.names.is_empty() {
            return self.names.get(value as usize).cloned().unwrap_or_default();
        }
        let label = match self.unit {
            Unit::Time => units::time(value),
            Unit::Bytes => units::bytes(value),
            Unit::Count => units::count(value),
            Unit::Ratio => units::times(value),
            Unit::Share => units::percent(value),
        };
        // A tick is a round number, and needs no trailing zeros.
        let (number, unit) = label
            .split_at(label.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(label.len()));
        let number = if number.contains('.') {
            number.trim_end_matches('0').trim_end_matches('.')
        } else {
            number
        };
        format!("{number}{unit}")
    }

    /// The finest round numbers of which no more than `most` are in range.
    fn ticks(&self, most: usize) -> Vec<f64> {
        if !self.names.is_empty() {
            return (0..self.names.len()).map(|place| place as f64).collect();
        }
        let Range { start, end } = self.range;
        let rounds = |digits: &'static [f64], stride: usize| {
            (-6..18)
                .step_by(stride)
                .flat_map(move |power| digits.iter().map(move |digit| digit * 10f64.powi(power)))
        };
        let candidates: Vec<Vec<f64>> = if self.is_log && end > 4.0 * start {
            let steps: [(&[f64], usize); 5] = [
                (&[1.0, 2.0, 3.0, 5.0], 1),
                (&[1.0, 2.0, 5.0], 1),
                (&[1.0], 1),
                (&[1.0], 2),
                (&[1.0], 3),
            ];
            steps
                .map(|(digits, stride)| {
                    rounds(digits, stride).filter(|tick| self.range.contains(tick)).collect()
                })
                .into()
        } else {
            let least =
                ((end - start) / most as f64).max(if self.unit == Unit::Count { 1.0 } else { 0.0 });
            let multiples = |step: f64| {
                ((start / step).ceil() as u64..=(end / step) as u64)
                    .map(|n| n as f64 * step)
                    .collect()
            };
            rounds(&[1.0, 2.0, 5.0], 1)
                .filter(|&step| step >= least)
                .take(2)
                .map(multiples)
                .collect()
        };
        candidates.into_iter().find(|ticks| ticks.len() <= most).unwrap_or_default()
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.place(*value).clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks(hint.max_num_points())
        }
    }

    fn range(&self) -> Range<f64> {
        self.span()
    }
}

pub(super) struct Chart {
    pub size: (u32, u32),
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, self.size).into_drawing_area())?;
        Ok(svg)
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, plotters::coord::Shift>) -> anyhow::Result<()> {
        let longest_name = self.y.names.iter().map(|name| name.chars().count()).max();
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(24)
            .x_label_area_size(42)
            .y_label_area_size(longest_name.map_or(68, |len| 12 + 7 * len.min(28) as u32))
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .x_labels(self.size.0 as usize / 70)
            .y_labels(self.size.1 as usize / 40)
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .x_label_formatter(&|&value| self.x.label(value))
            .y_label_formatter(&|&value| self.y.label(value))
            .label_style(("sans-serif", 15).into_font().color(&RGBColor(70, 70, 70)))
            .bold_line_style(RGBColor(232, 232, 232))
            .axis_style(RGBColor(150, 150, 150))
            .draw()?;
        for series in &self.series {
            let [_, red, green, blue] = series.colour.to_be_bytes();
            let (colour, points) = (RGBColor(red, green, blue), self.thinned(series));
            if series.mark == Mark::Trend {
                chart.draw_series([PathElement::new(points.clone(), colour.stroke_width(2))])?;
            }
            match series.mark {
                Mark::Line => {
                    chart.draw_series([PathElement::new(points, colour.stroke_width(2))])?
                }
                Mark::Area => chart.draw_series([Polygon::new(points, colour.filled())])?,
                Mark::Dots | Mark::Trend => chart.draw_series(
                    points
                        .into_iter()
                        .map(|point| Circle::new(point, 3, colour.mix(0.65).filled())),
                )?,
            };
        }
        Ok(area.present()?)
    }

    /// Without the points that would be drawn over another.
    fn thinned(&self, series: &Series) -> Vec<Point> {
        let pixels = if series.mark == Mark::Dots { 5.0 } else { 1.0 };
        let cell = |&(x, y): &Point| {
            let along = |axis: &Axis, value: f64, size: u32| {
                (axis.place(value) * f64::from(size) / pixels) as i32
            };
            (along(&self.x, x, self.size.0), along(&self.y, y, self.size.1))
        };
        let (mut points, mut seen) = (series.points.clone(), HashSet::new());
        match series.mark {
            Mark::Dots => points.retain(|point| seen.insert(cell(point))),
            Mark::Line | Mark::Trend | Mark::Area => points.dedup_by_key(|point| cell(point)),
        }
        points
    }
}
