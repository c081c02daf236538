//! Views: for the terminal, Markdown, HTML, Graphviz, and the formats that CI services read.

mod comparison;
pub(crate) mod dot;
pub(crate) mod export;
pub(crate) mod html;
mod overview;
pub(crate) mod solution;
mod table;
mod units;

pub(crate) use comparison::comparison_text;
pub(crate) use overview::Overview;
pub(crate) use units::plural;
