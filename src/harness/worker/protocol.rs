//! What a harness and a worker say to each other: one JSON object a line.
//!
//! The gate speaks this to builds of other releases, so version 1 never changes. Add only fields
//! that have a default; anything else is a new version, served beside this one.

use serde::{Deserialize, Serialize};

use crate::harness::bench::{Built, Checked, Facts, Failure, Reduced, Source, Unreadable};

pub(super) const VERSION: u32 = 1;

/// Starts each reply, which sets it apart from whatever an algorithm prints.
pub(super) const MARK: &str = "@sccbench ";

/// `Read` comes first, then `Build`, then any of the others; a new `Read` starts over.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Request {
    Read(Source),
    Build {
        algorithms: Vec<String>,
    },
    Check {
        algorithm: String,
    },
    Sample {
        algorithm: String,
        iterations: u32,
    },
    /// One call, inside `sccbench_counted_call`.
    Count {
        algorithm: String,
    },
    Shrink {
        algorithm: String,
        budget_ns: u64,
    },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Reply {
    Hello(Hello),
    Read(Facts),
    Unreadable(Unreadable),
    Built(Built),
    /// The algorithm has returned, so the timeout ends here. The true reply follows the checks.
    Returned,
    Checked(Checked),
    Sampled {
        ns: u64,
    },
    Counted,
    Shrunk(Option<Reduced>),
    Failed(Failure),
}

/// What a worker says first, unasked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::harness) struct Hello {
    pub protocol: u32,
    pub version: String,
    pub opt_level: String,
    pub algorithms: Vec<String>,
}
