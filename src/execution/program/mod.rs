//! The executor of SCC programs in any language: one process for each program and instance.
//!
//! [`Session`] speaks the protocol. A program reports its own time, so `clock` holds that time
//! against the harness's clock, and `caching` checks that it is the time of real work.

mod about;
mod caching;
mod clock;
mod labels;
mod session;
mod tester;

use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;

use super::decoys::{
    FORGOTTEN_AFTER, check_on_decoy, draw_extra_call, search_in_place_of_the_subject,
};
use super::diagnosis::{Case, reduce};
use super::judge::{digest, judge, on_a_later_call};
use super::{
    Built, Checked, Executor, Facts, Failure, NamedCommand, Reduced, SharedInstance, Source,
    Subject, Unreadable,
};
use crate::formats::Instance;
use crate::graph::Graph;
use crate::results::MemoryKind;
pub(crate) use about::About;
use clock::{AUDIT_TIME, Delays, LONGEST_DELAY, Timed, credible};
use session::Session;
pub(crate) use tester::ProgramTester;

/// A command that holds this declares that it uses threads. It is replaced by their number.
pub(crate) const THREADS: &str = "{threads}";

/// With more nodes and edges, cold code is little of a call's time, and a `load` may be slow.
const LARGEST_LOADED_DECOY: usize = 30_000;

pub(crate) struct Programs<'a> {
    shared: &'a SharedInstance,
    commands: &'a [NamedCommand],
    scratch: &'a Path,
    /// For one call.
    timeout: Option<Duration>,
    /// They are suspended between their turns.
    ready: HashMap<Subject, Running<'a>>,
}

/// A program whose first answer passed the checks.
struct Running<'a> {
    session: Session<'a>,
    instance: &'a Instance,
    graph: &'a Graph,
    /// Labels with this hash are that answer again, and need no second check.
    signature: u128,
    delays: Delays,
    /// The shortest time of one call on the instance, after the first.
    quickest: Duration,
    takes_a_decoy: bool,
}

impl<'a> Programs<'a> {
    pub fn new(
        shared: &'a SharedInstance,
        commands: &'a [NamedCommand],
        scratch: &'a Path,
        timeout: Option<Duration>,
    ) -> Self {
        Self { shared, commands, scratch, timeout, ready: HashMap::new() }
    }

    /// The version and the files of a program that has passed its check on this instance.
    pub fn about(&self, subject: &Subject) -> Option<About> {
        Some(self.ready.get(subject)?.session.about())
    }

    fn running(&mut self, subject: &Subject) -> Result<&mut Running<'a>, Failure> {
        self.ready.get_mut(subject).ok_or_else(|| {
            Failure::error(format!("{subject} must pass its check before it is measured"))
        })
    }

    fn command(&self, subject: &Subject) -> Result<&'a NamedCommand, Failure> {
        let command = self.commands.iter().find(|command| command.name == subject.name);
        command.ok_or_else(|| Failure::error(format!("no program {subject}")))
    }

    fn start(&mut self, subject: &Subject) -> Result<Option<Checked>, Failure> {
        let (instance, graph) = (self.shared.instance()?, self.shared.graph()?);
        let session = Session::spawn(
            self.command(subject)?,
            threads_of(subject),
            self.scratch,
            self.timeout,
        )?;
        let mut running = Running {
            session,
            instance,
            graph,
            signature: 0,
            delays: Delays::default(),
            quickest: Duration::MAX,
            takes_a_decoy: false,
        };
        let checked = running.take_turn(Running::check)?;
        if checked.is_some() {
            self.ready.insert(subject.clone(), running);
        }
        Ok(checked)
    }
}

fn threads_of(subject: &Subject) -> u32 {
    subject.threads.count().unwrap_or(1)
}

impl Running<'_> {
    fn take_turn<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let done = work(self).map_err(|failure| self.session.end_with(failure))?;
        self.session.suspend();
        Ok(done)
    }

    /// Checks the first call, and measures the growth of resident memory during it.
    fn check(&mut self) -> Result<Option<Checked>, Failure> {
        self.session.greet()?;
        if !self.session.load(self.graph)? {
            return Ok(None);
        }
        let watch = self.session.watch_memory();
        let first = self.session.run(1)?;
        let peak_bytes = watch.and_then(|watch| watch.growth());
        let labels = self.session.labels(1)?;
        let components = labels.components(0);
        let verdict = judge(self.instance, self.graph, &components)?;
        self.signature = labels.signature(0);
        self.audit(first)?;
        let later = self.checked_run(1)?.reported;
        // With room to spare, so that two like programs near the limit are treated alike.
        let needs_a_decoy = later < 4 * FORGOTTEN_AFTER
            && (1..=LARGEST_LOADED_DECOY).contains(&caching::size_of(self.graph));
        let may_cache = caching::is_possible(self.graph, [first.reported, later]);
        let cache = if needs_a_decoy || may_cache { self.test_for_cache(first)? } else { None };
        // A program that passes that test has shown that it can be given other graphs.
        self.takes_a_decoy = needs_a_decoy && cache.is_none();
        let caveats = [cache, self.delays.caveat()];
        // The samples are judged on their own.
        self.delays = Delays::default();
        let caveats: Vec<_> = caveats.into_iter().flatten().collect();
        Ok(Some(Checked {
            digest: Some(digest(&components, verdict)),
            peak_bytes,
            memory: peak_bytes.and(Some(MemoryKind::Resident)),
            caveat: (!caveats.is_empty()).then(|| caveats.join("; ")),
            version: self.session.about().version,
            quickest: Some(self.quickest),
            ..Checked::default()
        }))
    }

    /// Makes these calls on the instance, and checks every answer.
    fn checked_run(&mut self, calls: u32) -> Result<Timed, Failure> {
        let timed = self.session.run(calls)?;
        let labels = self.session.labels(calls)?;
        self.quickest = self.quickest.min(timed.reported / calls);
        for call in (0..calls as usize).filter(|&call| labels.signature(call) != self.signature) {
            judge(self.instance, self.graph, &labels.components(call)).map_err(on_a_later_call)?;
        }
        Ok(timed)
    }

    /// A batch whose every answer is right, and whose time can be true.
    fn batch(&mut self, calls: u32) -> Result<Timed, Failure> {
        credible(|stretch| self.checked_run(calls * stretch))
            .inspect(|&timed| self.delays.add(timed))
    }

    /// The harness decomposes the decoys, on the program's CPU, since loading them all into the
    /// program would cost far more. That leaves the program's code cold, so it then gets one itself.
    fn first_call(&mut self, decoys: &[Graph]) -> Result<Timed, Failure> {
        let _shared = self.session.share_cpu();
        credible(|calls| {
            // These calls bring the program's code, graph and memory into the cache of that CPU.
            self.checked_run(1)?;
            if draw_extra_call() {
                self.checked_run(1)?;
            }
            search_in_place_of_the_subject(decoys);
            if let Some(decoy) = decoys.first().filter(|_| self.takes_a_decoy) {
                self.run_on_decoy(decoy)?;
            }
            self.checked_run(calls)
        })
        .inspect(|&timed| self.delays.add(timed))
    }

    fn run_on_decoy(&mut self, decoy: &Graph) -> Result<(), Failure> {
        if self.session.load(decoy)? {
            self.session.run(1)?;
            check_on_decoy(decoy, &self.session.labels(1)?.components(0))?;
        }
        self.load_again()
    }

    fn load_again(&mut self) -> Result<(), Failure> {
        match self.session.load(self.graph)? {
            true => Ok(()),
            false => Err(Failure::error("it declined a graph that it had taken before")),
        }
    }

    /// Returns a caveat if the program seems to remember its answer.
    fn test_for_cache(&mut self, first: Timed) -> Result<Option<String>, Failure> {
        // A graph that the user did not ask for must not hang the run.
        let (timeout, ample) =
            (self.session.timeout, Duration::from_secs(10) + 100 * first.observed);
        self.session.timeout = timeout.or(Some(ample));
        let caveat = caching::probe(&mut self.session, self.graph)?;
        self.session.timeout = timeout;
        self.load_again().map(|()| caveat)
    }

    /// Short samples could hide an understated time, so one long batch is held against the clock.
    fn audit(&mut self, mut timed: Timed) -> Result<(), Failure> {
        let (mut calls, most_calls) = (1, self.session.most_calls().min(1 << 14));
        if timed.is_late() {
            timed = self.batch(1)?;
        }
        while timed.reported < AUDIT_TIME && timed.observed < LONGEST_DELAY && calls < most_calls {
            calls = most_calls.min(4 * calls);
            timed = self.batch(calls)?;
        }
        Ok(())
    }
}

impl Executor for Programs<'_> {
    fn load(&mut self, source: &Source) -> Result<Facts, Unreadable> {
        self.shared.load(source)
    }

    fn build(&mut self, subjects: &[Subject]) -> Result<Built, Failure> {
        let applying = subjects.iter().map(|subject| subject.name.clone()).collect();
        Ok(Built { applying, ..self.shared.build()? })
    }

    fn check(&mut self, subject: &Subject) -> Result<Option<Checked>, Failure> {
        let checked = self.start(subject);
        // Whatever changed code has done, right or wrong, says nothing of the program that is named.
        self.command(subject)?
            .ensure_unchanged(|| self.about(subject).unwrap_or_default().files)?;
        checked
    }

    fn sample(&mut self, subject: &Subject, iterations: u32) -> Result<Duration, Failure> {
        let running = self.running(subject)?;
        // Only calls that are too quick to write their labels are asked for in greater number.
        let calls = iterations.min(running.session.most_calls());
        Ok(running.take_turn(|running| running.batch(calls))?.reported * iterations / calls)
    }

    fn first_call(&mut self, subject: &Subject) -> Result<Duration, Failure> {
        let decoys = self.shared.decoys()?;
        Ok(self.running(subject)?.take_turn(|running| running.first_call(decoys))?.reported)
    }

    fn sampling_caveat(&self, subject: &Subject) -> Option<String> {
        // One late sample, the first, would be most of them.
        Some(&self.ready.get(subject)?.delays).filter(|delays| delays.batches >= 3)?.caveat()
    }

    fn first_call_caveat(&self, subject: &Subject) -> Option<&'static str> {
        self.ready.get(subject)?.session.share_cpu().is_none().then_some(
            "it could not share one CPU with the decoys, so its times may be those of repeated calls",
        )
    }

    /// A program sees only a graph, so a formula is shrunk as its implication graph.
    fn shrink(&mut self, subject: &Subject, budget: Duration) -> Option<Reduced> {
        let mut tester =
            ProgramTester::new(self.command(subject).ok()?, threads_of(subject), self.scratch);
        reduce(&mut tester, Case::of_graph(self.shared.graph().ok()?), self.timeout, budget)
    }
}
