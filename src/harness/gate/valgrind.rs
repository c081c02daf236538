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
        "--compress-strings=no",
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
    count_outside_allocator(&String::from_utf8_lossy(&text))
        .context("Valgrind's output holds no count of instructions")
}

/// The total of a profile, less its calls into the system allocator. What those cost depends on
/// all that the process did before: whether a block can grow in place, or is known to be zero.
fn count_outside_allocator(profile: &str) -> Option<u64> {
    const ALLOCATOR: [&str; 5] = ["malloc", "calloc", "realloc", "posix_memalign", "free"];
    let (mut total, mut allocator): (u64, u64) = (0, 0);
    // The allocator's calls to itself are part of those from outside, which name its library.
    let mut leaves_library = false;
    let mut lines = profile.lines();
    while let Some(line) = lines.next() {
        if let Some(count) = line.strip_prefix("totals:") {
            total = count.trim().parse().ok()?;
        } else if line.starts_with("cob=") {
            leaves_library = true;
        } else if let Some(callee) = line.strip_prefix("cfn=") {
            // A name may end in a symbol version or a depth of recursion.
            let name = callee.split(['@', '\'']).next()?;
            if std::mem::take(&mut leaves_library) && ALLOCATOR.contains(&name) {
                // After the number of calls comes a position, and their cost unless it is 0.
                let cost = lines.nth(1)?.split_whitespace().nth(1);
                allocator += cost.map_or(Ok(0), str::parse).ok()?;
            }
        }
    }
    total.checked_sub(allocator).filter(|&count| count > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_calls_into_the_allocator_are_left_out() {
        let profile = "\
ob=program
fn=work
0 500
cob=libc.so.6
cfn=memset
calls=1 0
0 40
cob=libc.so.6
cfi=malloc.c
cfn=realloc
calls=2 17
0 300
cfn=free
calls=1 0
0 7

ob=libc.so.6
fn=realloc
17 200
cfn=malloc
calls=1 9
* 100

totals: 847
";
        assert_eq!(count_outside_allocator(profile), Some(547));
        assert_eq!(count_outside_allocator("totals: 0"), None);
    }
}
