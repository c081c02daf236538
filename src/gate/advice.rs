//! What would settle an inconclusive row.

use super::comparison::Comparison;
use super::row::ComparisonRow;
use crate::report::units;

/// A row that needs more than this many times its evidence is too near its threshold to wait for.
const MOST_TIMES: f64 = 20.0;

pub(super) fn how_to_settle(comparison: &Comparison, row: &ComparisonRow) -> String {
    let limits = comparison.limits;
    let (place, flag, threshold) = match &row.instance {
        Some(name) => {
            (format!(" on {name}"), "--instance-threshold", limits.for_instance(row.baseline))
        }
        None => (String::new(), "--threshold", limits.threshold),
    };
    let opening = format!("Open: {}{place}, at {}", row.label(), units::change(row.change));
    let more_evidence = match comparison.pairs {
        Some(_) => "a longer --budget",
        None => "more --samples, or the gate command,",
    };
    // An interval that reaches twice the estimate is wide for lack of pairs, wherever the threshold is.
    let is_telling = |&(_, high): &(f64, f64)| 1.0 + high < 2.0 * (1.0 + row.change);
    let Some((low, high)) = row.low.zip(row.high).filter(is_telling) else {
        return format!("{opening}, has too few measurements; {more_evidence} would settle it.");
    };
    // An interval narrows with the square root of the evidence.
    let distance = row.change.ln_1p() - threshold.ln_1p();
    let times = ((high.ln_1p() - row.change.ln_1p()) / distance).powi(2).ceil().max(2.0);
    let remedy = match times <= MOST_TIMES {
        true => {
            format!("needs about {times} times the measurements; {more_evidence} would settle it")
        }
        false => format!(
            "is too near the threshold of {}, which catches only slowdowns well above it",
            units::percent(threshold)
        ),
    };
    let (failing, passing) = ((100.0 * low).floor(), (100.0 * high).ceil());
    let fails =
        if failing >= 1.0 { format!(", and {failing}% would fail it") } else { String::new() };
    format!("{opening}, {remedy}. {flag} {passing}% would pass it{fails}.")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gate::{Finding, Limits, Metric};

    #[test]
    fn a_very_wide_interval_is_not_blamed_on_the_threshold() {
        let row = ComparisonRow {
            algorithm: "gabow".into(),
            phase: None,
            instance: Some("a.edges".into()),
            instances: 1,
            baseline: 8.10e6,
            candidate: 8.33e6,
            change: 0.028,
            low: Some(-0.966),
            high: Some(30.0),
            finding: Finding::Inconclusive,
            memory_change: None,
        };
        let advice = how_to_settle(
            &Comparison::new(Metric::Time, Limits::side_by_side(Metric::Time, 0.05)),
            &row,
        );
        assert!(advice.contains("at +2.8%, has too few measurements"), "{advice}");
    }
}
