//! Exit codes, which users' scripts depend on.

use super::output::note;
use crate::report::Overview;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Fine = 0,
    WrongAnswer = 1,
    /// Bad usage, or nothing could run.
    Usage = 2,
    /// Finished, but some input or measurement failed.
    PartlyFailed = 3,
    Regression = 4,
    Sat = 10,
    Unsat = 20,
    Interrupted = 130,
}

impl Exit {
    /// Reports output that could not be written. That must not hide a worse outcome.
    pub fn after(self, written: anyhow::Result<()>) -> Self {
        let Err(error) = written else { return self };
        note(format_args!("error: {error:#}"));
        if matches!(self, Self::WrongAnswer | Self::Regression) { self } else { Self::Usage }
    }

    /// From the stored rows, so that a resumed or merged run remembers every part.
    pub fn of_run(overview: &Overview) -> Self {
        let (tally, run) = (overview.tally, overview.run);
        let has_no_rows = run.instances.iter().all(|instance| instance.results.is_empty());
        if tally.with_wrong_answer > 0 {
            Self::WrongAnswer
        } else if has_no_rows && !run.instances.is_empty() {
            Self::Usage
        } else if tally.unread + tally.failed_measurements + run.info.absent.len() > 0
            || !run.info.complete
        {
            Self::PartlyFailed
        } else {
            Self::Fine
        }
    }
}
