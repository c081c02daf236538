//! Worker processes, behind `--isolate` and the gate.

mod link;
mod protocol;
mod remote;
mod serve;

pub(super) use link::{Launcher, last_words};
pub(super) use protocol::Hello;
pub(super) use remote::Remote;
pub(crate) use serve::serve;
