//! A small process between the harness and each run of a solver.
//!
//! A child's peak resident size starts from its parent's, so the parent must be small. And because
//! the supervisor sees its standard input close, the solver ends even if the harness is killed.
//! The solver writes straight to the harness; the supervisor reports on its standard error.

use std::ffi::OsString;
use std::io::{self, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::formats::model::Claim;
use crate::harness::bench::{Failure, describe_ending};
use crate::harness::worker::last_words;
use crate::platform::process::{own_group, run_and_clean_up, this_program};

/// How a run ended, and what it used.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Report {
    /// `None` if a signal ended it.
    pub exit_code: Option<i32>,
    /// The exit status in words, and the last of its standard error.
    pub ending: String,
    pub timed_out: bool,
    pub wall: Duration,
    pub cpu: Option<Duration>,
    pub peak_resident_bytes: Option<u64>,
}

/// The harness's side: runs a solver once, and reads all that it prints.
pub(super) fn run(
    words: &[OsString],
    timeout: Option<Duration>,
    variables: usize,
) -> Result<(Report, Claim), Failure> {
    let talk = || {
        let mut command = this_program()?;
        command.arg("supervise");
        command.args(
            timeout.map(|timeout| format!("--timeout={}", humantime::format_duration(timeout))),
        );
        command.arg("--").args(words);
        own_group(&mut command);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let lifeline = child.stdin.take();
        let stdout = child.stdout.take().expect("it was piped");
        let claim = Claim::from_output(BufReader::with_capacity(1 << 16, stdout), variables);
        let output = child.wait_with_output();
        drop(lifeline);
        io::Result::Ok((claim?, output?))
    };
    let (claim, output) =
        talk().map_err(|error| Failure::error(format!("cannot run the solver: {error}")))?;
    match serde_json::from_slice::<Result<Report, String>>(&output.stderr) {
        Ok(report) => Ok((report.map_err(Failure::error)?, claim)),
        Err(_) => Err(Failure::crash(output.status, &last_words(&output.stderr[..]))),
    }
}

/// The supervisor's side.
pub(crate) fn supervise(words: &[OsString], timeout: Option<Duration>) -> io::Result<()> {
    let report = watch(words, timeout).map_err(|error| format!("cannot run the solver: {error}"));
    io::stderr().write_all(&serde_json::to_vec(&report)?)
}

fn watch(words: &[OsString], timeout: Option<Duration>) -> io::Result<Report> {
    let (program, arguments) = words.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let (complaints, stderr) = io::pipe()?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stderr(stderr);
    let complaints = thread::spawn(|| last_words(complaints));
    let ended = run_and_clean_up(&mut command, timeout, || drop(io::stdin().read(&mut [0])))?;
    // It holds the pipe open.
    drop(command);
    let complaints = complaints.join().unwrap_or_default();
    Ok(Report {
        exit_code: ended.status.code(),
        ending: describe_ending(ended.status, &complaints),
        timed_out: ended.timed_out,
        wall: ended.wall,
        cpu: ended.cpu,
        peak_resident_bytes: ended.peak_resident_bytes,
    })
}
