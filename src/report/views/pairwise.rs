//! Each algorithm against the best, instance by instance.

use super::View;
use crate::report::chart::{Axis, Chart, GUIDE_COLOUR, Mark, Point, SMALL, Series, Unit};
use crate::report::overview::Overview;
use crate::report::section::{Figure, PageElement, Section};
use crate::stats::median_ns;

pub(super) struct PairwiseView;

impl View for PairwiseView {
    fn section(&self, overview: &Overview) -> anyhow::Result<Option<Section>> {
        let [best, ref others @ ..] = overview.timed()[..] else { return Ok(None) };
        let figures = others.iter().map(|name| Figure::new("", "", &chart(overview, best, name)));
        let elements = vec![
            PageElement::Explanation(format!(
                "A dot is an instance. Above the diagonal, {best} is faster."
            )),
            PageElement::SmallFigures(figures.collect::<Result<_, _>>()?),
        ];
        Ok((!others.is_empty()).then_some(Section { title: "Each against the best", elements }))
    }
}

fn chart(overview: &Overview, best: &str, name: &str) -> Chart {
    let instances = overview.run.instances.iter();
    let points: Vec<Point> =
        instances.filter_map(|one| median_ns(one, best).zip(median_ns(one, name))).collect();
    let axis = |title| Axis::log(title, Unit::Time, points.iter().flat_map(|&(x, y)| [x, y]));
    let (x, y) = (axis(best), axis(name));
    let diagonal = [x.span().start, x.span().end].map(|end| (end, end)).into();
    let series = vec![
        Series { mark: Mark::Line, colour: GUIDE_COLOUR, points: diagonal },
        Series { mark: Mark::Dots, colour: overview.colour(name), points },
    ];
    Chart { size: SMALL, x, y, series }
}
