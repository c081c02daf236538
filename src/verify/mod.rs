//! Checkers of partitions, models and refutations.
//!
//! They run in linear time, accept any input without panicking, and share no logic with the
//! algorithms. Models and refutations are checked against the clauses, not against the graph.

mod answer;
mod fault;
mod partition;

pub(crate) use answer::first_unsatisfied;
pub use answer::{check_answer, check_model, check_refutation};
pub use fault::Fault;
pub use partition::check_partition;
