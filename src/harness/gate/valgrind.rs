//! Counts the instructions of one call with Valgrind's Callgrind.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, bail};

/// About how much slower a program runs under Callgrind.
pub(super) const SLOWDOWN: u32 = 50;

/// See `measure::sccbench_counted_call`.
const FUNCTION: &str = "sccbench_counted_call";

/// The words to put before a worker's program. Callgrind then counts only inside [`FUNCTION`], and
/// at each return from it writes the count to `scratch/PID.NUMBER`.
pub(super) fn wrapper(scratch: &Path) -> anyhow::Result<Vec<OsString>> {
    if Command::new("valgrind").arg("--version").output().is_err() {
        bail!(
            "--metric instructions needs Valgrind, which is not on the PATH; install it \
             (on Debian or Ubuntu: apt-get install valgrind), or use --metric time"
        );
    }
    let mut out_file = OsString::from("--callgrind-out-file=");
    out_file.push(scratch.join("%p"));
    let (toggle, dump) =
        (format!("--toggle-collect={FUNCTION}"), format!("--dump-after={FUNCTION}"));
    // `--vgdb=no`: a worker is killed when it is done, and would leave the debugger's pipes behind.
    let words = [
        "valgrind",
        "--tool=callgrind",
        "--quiet",
        "--vgdb=no",
        "--collect-atstart=no",
        &toggle,
        &dump,
    ];
    Ok(words.into_iter().map(OsString::from).chain([out_file]).collect())
}

/// Reads and removes the count that this process has just written.
pub(super) fn take_count(scratch: &Path, process: u32) -> anyhow::Result<u64> {
    let prefix = format!("{process}.");
    let is_its_dump =
        |entry: &fs::DirEntry| entry.file_name().to_string_lossy().starts_with(&prefix);
    let dump = fs::read_dir(scratch)?.flatten().find(is_its_dump).map(|entry| entry.path());
    let dump = dump
        .context("Valgrind counted nothing: the build must keep its symbols, so do not strip it")?;
    let text = fs::read(&dump)?;
    fs::remove_file(&dump)?;
    let text = String::from_utf8_lossy(&text);
    let count = text.lines().find_map(|line| line.strip_prefix("totals:")?.trim().parse().ok());
    count.filter(|&count| count > 0).context("Valgrind's output holds no count of instructions")
}
