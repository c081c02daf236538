//! The bench of SCC programs in any language: one process for each program and instance.

mod clock;
mod conversation;
mod labels;
mod session;

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_128;

use super::judge::{digest, judge, on_a_later_call};
use super::{
    Bench, Built, Checked, Facts, Failure, Held, NamedCommand, Reduced, Source, Subject,
    Unreadable, shrink, text_of_case,
};
use crate::formats::{Instance, write_csr};
use crate::graph::{EdgeList, Graph};
use crate::platform::resident::ResidentWatch;
use crate::results::{MemoryKind, Status};
use clock::{AUDIT_TIME, LONGEST_DELAY, Timed, credible};
use labels::components_of;
use session::Session;

/// A command that holds this declares that it uses threads. It is replaced by their number.
pub(crate) const THREADS: &str = "{threads}";

const GRAPH_FILE: &str = "graph.csr";

pub(crate) struct Programs<'a> {
    held: &'a Held,
    commands: &'a [NamedCommand],
    scratch: &'a Path,
    /// For one call.
    timeout: Option<Duration>,
    /// Declared before the folder, so that the processes end before their files are removed.
    ready: HashMap<Subject, Running>,
    folder: Option<TempDir>,
}

/// A program whose first answer passed the checks.
struct Running {
    session: Session,
    /// Labels with this hash are that answer again, and need no second check.
    signature: u128,
}

impl<'a> Programs<'a> {
    pub fn new(
        held: &'a Held,
        commands: &'a [NamedCommand],
        scratch: &'a Path,
        timeout: Option<Duration>,
    ) -> Self {
        Self { held, commands, scratch, timeout, ready: HashMap::new(), folder: None }
    }

    fn folder(&self) -> Result<&Path, Failure> {
        self.folder.as_ref().map(TempDir::path).ok_or(Failure::error("no graph has been built"))
    }

    fn start(&self, subject: &Subject, timeout: Option<Duration>) -> Result<Session, Failure> {
        let command = self.commands.iter().find(|command| command.name == subject.name);
        let command = command.ok_or_else(|| Failure::error(format!("no program {subject}")))?;
        let threads = subject.threads.count().unwrap_or(1);
        let words = command.words(&[(THREADS, threads.to_string().as_ref())]);
        Session::start(&words, threads, self.folder()?, timeout)
    }

    fn write_graph(&self, graph: &Graph, name: &str) -> Result<PathBuf, Failure> {
        let path = self.folder()?.join(name);
        File::create(&path)
            .and_then(|file| write_csr(file, graph))
            .map_err(cannot_write)
            .map(|()| path)
    }

    /// The first call: its answer, the growth of resident memory, and the answer's signature.
    fn first_call(&self, session: &mut Session) -> Result<(Checked, Timed, u128), Failure> {
        let watch = session.conversation.process_id().and_then(ResidentWatch::start);
        let timed = session.run(1)?;
        let peak_bytes = watch.and_then(|watch| watch.growth());
        let labels = session.labels(1)?;
        let bytes = labels.of_each_call().next().unwrap_or_default();
        let components = components_of(bytes, labels.width);
        let verdict = judge(self.held.instance()?, self.held.graph()?, &components)?;
        let (digest, memory) =
            (Some(digest(&components, verdict)), peak_bytes.and(Some(MemoryKind::Resident)));
        Ok((Checked { digest, peak_bytes, memory, ..Checked::default() }, timed, xxh3_128(bytes)))
    }

    /// A batch whose every answer is right, and whose time can be true.
    fn batch(&mut self, subject: &Subject, calls: u32) -> Result<Timed, Failure> {
        let (instance, graph) = (self.held.instance()?, self.held.graph()?);
        let Running { session, signature } = self.ready.get_mut(subject).ok_or_else(|| {
            Failure::error(format!("{subject} must pass its check before it is measured"))
        })?;
        let timed = credible(|stretch| {
            let timed = session.run_stretched(calls, stretch)?;
            let labels = session.labels(calls * stretch)?;
            for bytes in labels.of_each_call().filter(|bytes| xxh3_128(bytes) != *signature) {
                judge(instance, graph, &components_of(bytes, labels.width))
                    .map_err(on_a_later_call)?;
            }
            Ok(timed)
        });
        timed.map_err(|failure| session.conversation.end_with(failure))
    }

    /// Short samples could hide an understated time, so one long batch is held against the clock.
    /// Returns a caveat if replies came late all the same.
    fn audit(&mut self, subject: &Subject, mut timed: Timed) -> Result<Option<String>, Failure> {
        const MOST_CALLS: u32 = 1 << 14;
        if timed.is_late() {
            timed = self.batch(subject, 1)?;
        }
        let (mut calls, mut caveat) = (1, timed.caveat());
        while timed.reported < AUDIT_TIME && timed.observed < LONGEST_DELAY && calls < MOST_CALLS {
            calls *= 4;
            timed = self.batch(subject, calls)?;
            caveat = caveat.or(timed.caveat());
        }
        Ok(caveat)
    }

    fn try_on(&self, session: &mut Session, instance: &Instance) -> Result<(), Failure> {
        let graph = instance.to_graph();
        if session.load(&graph, &self.write_graph(&graph, "trial.csr")?)? {
            let labels = session.run(1).and_then(|_| session.labels(1))?;
            for bytes in labels.of_each_call() {
                judge(instance, &graph, &components_of(bytes, labels.width))?;
            }
        }
        Ok(())
    }
}

fn cannot_write(error: io::Error) -> Failure {
    Failure::error(format!("cannot write the programs' copy of the graph: {error}"))
}

impl Bench for Programs<'_> {
    fn load(&mut self, source: &Source) -> Result<Facts, Unreadable> {
        self.held.load(source)
    }

    fn build(&mut self, subjects: &[Subject]) -> Result<Built, Failure> {
        let built = self.held.build()?;
        self.folder =
            Some(path::absolute(self.scratch).and_then(TempDir::new_in).map_err(cannot_write)?);
        self.write_graph(self.held.graph()?, GRAPH_FILE)?;
        Ok(Built {
            applying: subjects.iter().map(|subject| subject.name.clone()).collect(),
            ..built
        })
    }

    fn check(&mut self, subject: &Subject) -> Result<Option<Checked>, Failure> {
        let mut session = self.start(subject, self.timeout)?;
        if !session.load(self.held.graph()?, &self.folder()?.join(GRAPH_FILE))? {
            return Ok(None);
        }
        let (checked, timed, signature) = self
            .first_call(&mut session)
            .map_err(|failure| session.conversation.end_with(failure))?;
        self.ready.insert(subject.clone(), Running { session, signature });
        Ok(Some(Checked { caveat: self.audit(subject, timed)?, ..checked }))
    }

    fn sample(&mut self, subject: &Subject, iterations: u32) -> Result<Duration, Failure> {
        Ok(self.batch(subject, iterations)?.reported)
    }

    /// A program sees only a graph, so a formula is shrunk as its implication graph.
    fn shrink(&mut self, subject: &Subject, budget: Duration) -> Option<Reduced> {
        let graph = self.held.graph().ok()?;
        let edges_from = |from: u32| graph.successors(from).iter().map(move |&to| [from, to]);
        let plain = EdgeList::new(graph.node_count(), graph.nodes().flat_map(edges_from).collect());
        let timeout = Some(self.timeout.map_or(budget, |timeout| timeout.min(budget)));
        let mut running = None;
        let small = shrink(&Instance::Graph(plain), budget, |instance| {
            let Ok(mut session) = running.take().map_or_else(|| self.start(subject, timeout), Ok)
            else {
                return false;
            };
            let status = self.try_on(&mut session, instance).err().map(|failure| failure.status);
            running = matches!(status, None | Some(Status::Wrong)).then_some(session);
            status == Some(Status::Wrong)
        });
        small.as_ref().map(text_of_case)
    }
}
