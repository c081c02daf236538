//! `sccbench run`

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use clap::value_parser;

use super::exit::Exit;
use super::input::{Reading, find_corpus};
use super::output::note;
use super::progress::Progress;
use super::{report, values};
use crate::corpus::{Entry, Expectations, Shard, content_hash};
use crate::escape::{os_to_text, printable, shell_word};
use crate::formats;
use crate::harness::Batch;
use crate::harness::solver::Solver;
use crate::platform::{machine, process};
use crate::report::plural;
use crate::results::{Folder, Presence, RunInfo, Settings, Writer};
use crate::scc::{Algorithm, Registry};

/// Benchmark every algorithm on every instance, check the answers, and write the results
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sccbench run instances --expect instances/expected.csv
  sccbench run corpus --algorithms hybrid,pearce --timeout 10s --out results/nightly --resume")]
pub(super) struct Args {
    /// Files and folders; - is standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The results folder [default: results/<UTC time>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Finish the run in --out, if there is one
    #[arg(long, requires = "out", conflicts_with = "force")]
    resume: bool,
    /// Replace the run in --out, if there is one
    #[arg(long)]
    force: bool,
    /// The algorithms to run [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    algorithms: Vec<String>,
    /// Also time a SAT solver; {} is the file, {out} a MiniSat result file. Repeatable
    #[arg(long, value_name = "NAME=COMMAND")]
    solver: Vec<Solver>,
    /// A CSV file of known answers, with the columns instance and verdict
    #[arg(long, value_name = "FILE")]
    expect: Option<PathBuf>,
    /// Run only part I of N, counting from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    reading: Reading,
    /// Name each file that is skipped, and why
    #[arg(long)]
    list_skipped: bool,
    /// Instances to measure at once [default: physical cores]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Take exactly N samples, whatever the budget
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    samples: Option<u32>,
    /// Sample each instance for this long, but at least 5 times [default: 500ms or 50 samples, whichever is less]
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    budget: Option<Duration>,
    /// Rounds to run before the first sample
    #[arg(long, value_name = "N", default_value_t = 1)]
    warmup: u32,
    /// Measure in worker processes, so that a hang or an abort costs one row
    #[arg(long)]
    isolate: bool,
    /// Give up on a call or a solver after this long; implies --isolate
    #[arg(long, value_name = "TIME", value_parser = values::positive_duration)]
    timeout: Option<Duration>,
    /// Hold back large instances so that all jobs fit in this much [default: 80% of what is free]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    max_memory: Option<u64>,
    /// How long to shrink an instance that an algorithm gets wrong; 0s for not at all
    #[arg(long, value_name = "TIME", value_parser = values::duration, default_value = "10s")]
    shrink_budget: Duration,
}

impl Args {
    pub fn run(self, registry: &Registry) -> anyhow::Result<Exit> {
        let algorithms = self.algorithms(registry)?;
        let folder = match &self.out {
            Some(out) => Folder::lock(out, self.resume || self.force)?,
            None => Folder::lock_new(Path::new("results"))?,
        };
        // Held while rows are written, so that an interrupt leaves none torn.
        let writing = Arc::new(Mutex::new(()));
        end_on_interrupt(&folder, Arc::clone(&writing))?;

        let corpus = find_corpus(&self.paths, &folder.scratch(), self.list_skipped)?;
        let expectations =
            self.expect.as_ref().map(|path| Expectations::read(path, &corpus)).transpose()?;
        let settings = self.settings(&algorithms, expectations.as_ref());
        let expectations = expectations.unwrap_or_default();
        let is_ours = |place: usize| self.shard.is_none_or(|shard| shard.holds(place));
        let mut entries: Vec<&Entry> = corpus
            .entries
            .iter()
            .enumerate()
            .filter(|(place, _)| is_ours(*place))
            .map(|(_, entry)| entry)
            .collect();
        let program_of = |solver: &Solver| Some((solver.name.clone(), solver.program_hash()?));
        let info = RunInfo {
            solver_programs: self.solver.iter().filter_map(program_of).collect(),
            paths: self.paths.iter().map(|path| os_to_text(path.as_os_str())).collect(),
            shard: self.shard,
            listing: corpus.listing_hash(),
            planned: entries.len(),
            skipped: corpus.skipped.len(),
            absent: expectations.absent_from(&corpus),
            ..RunInfo::starting(settings.clone())
        };
        for name in &info.absent {
            note(format_args!(
                "warning: --expect lists {}, which is absent from the corpus",
                printable(name)
            ));
        }
        let stored = if self.resume { folder.stored_info()? } else { None };
        let writer = Mutex::new(match stored {
            Some(stored) => resume(&folder, &stored, info, &mut entries)?,
            None => folder.start(info)?,
        });

        let progress = Progress::new(&entries);
        let batch = Batch {
            settings: &settings,
            algorithms: &algorithms,
            solvers: &self.solver,
            expectations: &expectations,
            max_memory: self.max_memory,
            shrink_budget: self.shrink_budget,
            results: folder.path().to_owned(),
            scratch: folder.scratch(),
        };
        let measured = batch.run(entries, |entry, record| {
            let _writing = writing.lock();
            writer.lock().unwrap_or_else(PoisonError::into_inner).write(record)?;
            progress.finished(entry, record);
            Ok(())
        });
        let finished = measured.and_then(|()| {
            Ok(writer.into_inner().unwrap_or_else(PoisonError::into_inner).finish()?)
        });
        finished.map_err(|error| anyhow!("{error:#}\n{}", how_to_resume(folder.path())))?;
        report::show(folder.path())
    }

    fn algorithms<'a>(&self, registry: &'a Registry) -> anyhow::Result<Vec<&'a dyn Algorithm>> {
        let find = |name: &String| {
            registry.get(name.trim()).ok_or_else(|| {
                values::unknown_algorithm(name, registry.iter().map(Algorithm::name))
            })
        };
        let algorithms: Vec<&dyn Algorithm> = match self.algorithms.is_empty() {
            true => registry.iter().collect(),
            false => self.algorithms.iter().map(find).collect::<Result<_, _>>()?,
        };
        ensure!(!algorithms.is_empty(), "this program has no algorithms");
        let mut names = HashSet::new();
        let all = algorithms
            .iter()
            .map(|algorithm| algorithm.name())
            .chain(self.solver.iter().map(|solver| solver.name.as_str()));
        for name in all {
            ensure!(names.insert(name), "'{name}' is named twice among the algorithms and solvers");
        }
        self.solver.iter().try_for_each(Solver::check_installed)?;
        Ok(algorithms)
    }

    fn settings(
        &self,
        algorithms: &[&dyn Algorithm],
        expectations: Option<&Expectations>,
    ) -> Settings {
        let ns = |time: Duration| time.as_nanos() as u64;
        Settings {
            algorithms: algorithms.iter().map(|algorithm| algorithm.name().to_owned()).collect(),
            solvers: self
                .solver
                .iter()
                .map(|solver| (solver.name.clone(), solver.command.clone()))
                .collect(),
            jobs: self.jobs.map_or_else(machine::usable_cores, usize::from),
            samples: self.samples,
            warmup: self.warmup,
            budget_ns: self.budget.map(ns),
            isolate: self.isolate || self.timeout.is_some(),
            timeout_ns: self.timeout.map(ns),
            expect: expectations.map(Expectations::hash),
            ..self.reading.settings()
        }
    }
}

/// Reopens the stored run, and leaves in `entries` those that are still to do.
fn resume(
    folder: &Folder,
    stored: &RunInfo,
    info: RunInfo,
    entries: &mut Vec<&Entry>,
) -> anyhow::Result<Writer> {
    let changed = stored.changes_to(&info);
    if !changed.is_empty() {
        bail!(
            "{}: cannot resume with changed settings: {}. Restore them, or start again with --force",
            folder.path().display(),
            changed.join(", ")
        );
    }
    let by_name: HashMap<&str, &Entry> =
        entries.iter().map(|&entry| (entry.name.as_str(), entry)).collect();
    let hash_of =
        |entry: &Entry| formats::load(entry.file()).ok().map(|bytes| content_hash(&bytes));
    let all_hashes = LazyCell::new(|| {
        by_name.values().filter_map(|entry| hash_of(entry)).collect::<HashSet<_>>()
    });
    let (writer, done) = folder.resume(stored, info, |name, hash| match by_name.get(name) {
        Some(entry) if hash_of(entry).is_some_and(|now| now == hash) => Presence::Same,
        Some(_) => Presence::Changed,
        // It was renamed, and must not count twice.
        None if all_hashes.contains(hash) => Presence::Changed,
        None => Presence::Gone,
    })?;
    for name in done.iter().filter(|name| !by_name.contains_key(name.as_str())) {
        let name = printable(name);
        note(format_args!("warning: {name} is no longer in the corpus; its rows are kept"));
    }
    entries.retain(|entry| !done.contains(&entry.name));
    note(format_args!(
        "resuming: {} done, {} to go",
        plural(done.len(), "instance"),
        entries.len()
    ));
    Ok(writer)
}

fn how_to_resume(folder: &Path) -> String {
    format!(
        "What is done is kept: run the same command with --out {} --resume",
        shell_word(&folder.to_string_lossy())
    )
}

/// Exits at once, without waiting for an algorithm that may never return. Children end by themselves.
fn end_on_interrupt(folder: &Folder, writing: Arc<Mutex<()>>) -> std::io::Result<()> {
    let (scratch, advice) = (folder.scratch(), how_to_resume(folder.path()));
    process::on_interrupt(move || {
        let _writing = writing.lock();
        let _ = std::fs::remove_dir_all(scratch);
        note(format_args!("\ninterrupted. {advice}"));
        std::process::exit(Exit::Interrupted as i32);
    })
}
