//! `sccbench report`, and the ending that `run` and `merge` share with it.

use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::output::{print, program};
use crate::escape::{printable, shell_word};
use crate::harness::reduced_cases;
use crate::report::{Overview, html};
use crate::results::{REPORT_FILE, Run};

/// Rank the algorithms of a stored run, finished or not, and write its report.html
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sccbench report results/nightly")]
pub(super) struct Args {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    /// The run's failures are its own: showing them is a success.
    pub fn run(self) -> anyhow::Result<()> {
        present(&self.folder)?.1
    }
}

/// Prints the ranking, writes the report, and returns the run's exit code.
pub(super) fn show(folder: &Path) -> anyhow::Result<Exit> {
    present(folder).map(|(exit, written)| exit.after(written))
}

/// The run's exit code, and whether all output was written.
fn present(folder: &Path) -> anyhow::Result<(Exit, anyhow::Result<()>)> {
    let run = Run::open(folder)?;
    let overview = Overview::of(&run);
    let word = |path: &Path| shell_word(&path.to_string_lossy()).into_owned();
    let mut text = overview.text();
    for (name, _) in &overview.ranking.wrong {
        for case in reduced_cases(folder, name) {
            // A leading `./` keeps the path from reading as a flag.
            let case = if case.to_string_lossy().starts_with('-') {
                Path::new(".").join(case)
            } else {
                case
            };
            text += &format!(
                "Replay a small case: {} run {} --algorithms {name}\n",
                word(&program()),
                word(&case)
            );
        }
    }
    let written = html::write(&overview);
    let advice = if written.is_ok() { format!(" (open {REPORT_FILE})") } else { String::new() };
    let printed =
        print(format_args!("{text}Results: {}{advice}\n", printable(&folder.to_string_lossy())));
    Ok((Exit::of_run(&overview), written.and(printed)))
}
