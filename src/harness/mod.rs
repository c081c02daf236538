//! Runs a corpus: in this process, in worker processes, through external solvers, or as a gate.

mod admission;
mod batch;
mod bench;
mod cross_check;
mod failures;
pub(crate) mod gate;
mod instance;
mod local;
mod panics;
mod shrink;
pub(crate) mod solver;
pub(crate) mod worker;

pub(crate) use admission::check_fits;
pub(crate) use batch::Batch;
use batch::plan_of;
pub(crate) use failures::reduced_cases;
pub(crate) use panics::catch_panic;
