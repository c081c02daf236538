//! A parallel batch benchmarking harness for 2-SAT and strongly connected components (SCC).

mod platform;
pub mod cnf;
pub mod graph;
pub mod scc;
pub mod twosat;
pub mod verify;
mod escape;
pub mod formats;
pub mod logic;
mod generate;
mod corpus;
mod measure;
mod results;
mod stats;
mod harness;
