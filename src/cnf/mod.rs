//! Formulas in conjunctive normal form, and assignments to their variables.

mod assignment;
mod formula;
mod literal;

pub use assignment::Assignment;
pub use formula::Formula;
pub use literal::{Lit, MAX_VARIABLES, Var};
