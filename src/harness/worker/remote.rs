//! An instance in a worker process. A worker that dies is replaced when it is next needed.

use std::collections::HashSet;
use std::time::Duration;

use super::link::{Launcher, Link};
use super::protocol::{Hello, Reply, Request};
use crate::harness::bench::{Bench, Built, Checked, Facts, Failure, Reduced, Source, Unreadable};

pub(in crate::harness) struct Remote<'a> {
    launcher: &'a Launcher,
    link: Option<Link>,
    /// What a new worker must be told to take the place of the last.
    loaded: Option<Loaded>,
    /// The algorithms that the present worker has checked.
    checked: HashSet<String>,
}

#[derive(Clone)]
struct Loaded {
    source: Source,
    hash: String,
    algorithms: Vec<String>,
}

impl<'a> Remote<'a> {
    pub fn new(launcher: &'a Launcher) -> Self {
        Self { launcher, link: None, loaded: None, checked: HashSet::new() }
    }

    fn link(&mut self) -> Result<&mut Link, Failure> {
        let link = self.link.take().map_or_else(|| self.launcher.launch(), Ok)?;
        Ok(self.link.insert(link))
    }

    fn ask(&mut self, request: &Request, limit: Option<Duration>) -> Result<Reply, Failure> {
        match self.link()?.ask(request, limit) {
            Ok(Reply::Failed(failure)) => Err(failure),
            Ok(reply) => Ok(reply),
            Err(failure) => {
                self.link = None;
                Err(failure)
            }
        }
    }

    pub fn hello(&mut self) -> Result<Hello, Failure> {
        Ok(self.link()?.hello.clone())
    }

    pub fn read(&mut self, source: &Source) -> Result<Facts, Unreadable> {
        self.checked.clear();
        match self.ask(&Request::Read(source.clone()), self.launcher.load_limit)? {
            Reply::Read(facts) => {
                let (source, hash) = (source.clone(), facts.hash.clone());
                self.loaded = Some(Loaded { source, hash, algorithms: Vec::new() });
                Ok(facts)
            }
            Reply::Unreadable(unreadable) => Err(unreadable),
            other => Err(out_of_turn(&other).into()),
        }
    }

    pub fn build<'n>(
        &mut self,
        algorithms: impl IntoIterator<Item = &'n str>,
    ) -> Result<Built, Failure> {
        let algorithms: Vec<String> = algorithms.into_iter().map(str::to_owned).collect();
        if let Some(loaded) = &mut self.loaded {
            loaded.algorithms.clone_from(&algorithms);
        }
        match self.ask(&Request::Build { algorithms }, self.launcher.load_limit)? {
            Reply::Built(built) => Ok(built),
            other => Err(out_of_turn(&other)),
        }
    }

    /// Loads the instance into a new worker if the last one died.
    fn revive(&mut self) -> Result<(), Failure> {
        let Some(loaded) = self.link.is_none().then(|| self.loaded.clone()).flatten() else {
            return Ok(());
        };
        let mut reload = || {
            if self.read(&loaded.source).map_err(|unreadable| unreadable.failure)?.hash
                != loaded.hash
            {
                return Err(Failure::error("the file changed while it was being measured"));
            }
            self.build(loaded.algorithms.iter().map(String::as_str)).map(drop)
        };
        reload().inspect_err(|_| (self.link, self.loaded) = (None, Some(loaded.clone())))
    }

    fn call(&mut self, algorithm: &str, request: &Request) -> Result<Reply, Failure> {
        if self.link.is_none() || !self.checked.contains(algorithm) {
            self.check(algorithm)?;
        }
        self.ask(request, self.launcher.call_limit)
    }

    /// Makes the one call that Valgrind counts, and returns the id of the process that made it.
    pub fn counted_call(&mut self, algorithm: &str) -> Result<u32, Failure> {
        match self.call(algorithm, &Request::Count { algorithm: algorithm.to_owned() })? {
            Reply::Counted => Ok(self.link()?.process_id()),
            other => Err(out_of_turn(&other)),
        }
    }
}

impl Bench for Remote<'_> {
    fn check(&mut self, algorithm: &str) -> Result<Checked, Failure> {
        self.revive()?;
        match self
            .ask(&Request::Check { algorithm: algorithm.to_owned() }, self.launcher.call_limit)?
        {
            Reply::Checked(checked) => {
                self.checked.insert(algorithm.to_owned());
                Ok(checked)
            }
            other => Err(out_of_turn(&other)),
        }
    }

    fn sample(&mut self, algorithm: &str, iterations: u32) -> Result<Duration, Failure> {
        match self
            .call(algorithm, &Request::Sample { algorithm: algorithm.to_owned(), iterations })?
        {
            Reply::Sampled { ns } => Ok(Duration::from_nanos(ns)),
            other => Err(out_of_turn(&other)),
        }
    }

    fn shrink(&mut self, algorithm: &str, budget: Duration) -> Option<Reduced> {
        /// For the trial that is under way when the budget ends.
        const OVERRUN: Duration = Duration::from_secs(10);
        self.revive().ok()?;
        let request = Request::Shrink {
            algorithm: algorithm.to_owned(),
            budget_ns: budget.as_nanos() as u64,
        };
        match self.ask(&request, Some(budget.saturating_add(OVERRUN))) {
            Ok(Reply::Shrunk(reduced)) => reduced,
            _ => None,
        }
    }
}

fn out_of_turn(reply: &Reply) -> Failure {
    Failure::error(format!("the worker answered out of turn: {reply:?}"))
}
