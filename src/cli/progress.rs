//! Progress and diagnostics during a run: a bar on a terminal, plain lines elsewhere.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::note;
use crate::corpus::Entry;
use crate::escape::printable;
use crate::results::{InstanceRecord, Status};

/// Off a terminal, lines start this far apart, and grow rarer as the run goes on.
const FIRST_LINE_GAP: Duration = Duration::from_secs(2);

pub(super) struct Progress {
    bar: ProgressBar,
    total: usize,
    /// The instances done, and when the last plain line was printed.
    state: Mutex<(usize, Instant)>,
}

/// About how long an instance takes, in bytes: the largest go first, so a plain count would make
/// the estimate of the time left far too high.
fn weight(entry: &Entry) -> u64 {
    entry.bytes + 100_000
}

impl Progress {
    pub fn new(entries: &[&Entry]) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {msg}, {eta} left")
            .expect("the template is valid");
        let bar =
            ProgressBar::new(entries.iter().map(|entry| weight(entry)).sum()).with_style(style);
        bar.set_message(format!("0/{} instances", entries.len()));
        Self { bar, total: entries.len(), state: Mutex::new((0, Instant::now())) }
    }

    /// Not the bar's own `println`, which prints nothing when the bar is hidden.
    fn say(&self, line: String) {
        self.bar.suspend(|| note(printable(&line)));
    }

    pub fn finished(&self, entry: &Entry, record: &InstanceRecord) {
        let row = &record.row;
        if record.measurements.is_empty() && row.status != Status::Ok {
            let names_it = row.message.contains(&*printable(&entry.path.to_string_lossy()));
            let place =
                if names_it { String::new() } else { format!("{}: ", entry.path.display()) };
            self.say(format!("{}: {place}{}", row.status, row.message));
        } else if row.message.starts_with(&*printable(&entry.path.to_string_lossy())) {
            self.say(format!("warning: {}", row.message));
        }
        for failed in
            record.measurements.iter().map(|one| &one.row).filter(|row| row.status != Status::Ok)
        {
            self.say(format!(
                "{}: {} on {}: {}",
                failed.status,
                failed.algorithm,
                entry.path.display(),
                failed.message
            ));
        }

        let (done, last_line) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        let count = format!("{done}/{} instances", self.total);
        self.bar.set_message(count.clone());
        self.bar.inc(weight(entry));
        if *done == self.total {
            self.bar.finish_and_clear();
            note(format_args!("{count} in {:.1} s", self.bar.elapsed().as_secs_f64()));
        } else if self.bar.is_hidden()
            && last_line.elapsed() >= FIRST_LINE_GAP.max(self.bar.elapsed() / 20)
        {
            *last_line = Instant::now();
            note(format_args!("{count}, about {} left", HumanDuration(self.bar.eta())));
        }
    }
}
