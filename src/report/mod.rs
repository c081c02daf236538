//! Views: for the terminal, Markdown and HTML.

mod chart;
mod headline;
pub(crate) mod html;
mod overview;
mod palette;
mod section;
pub(crate) mod table;
mod terminal;
pub(crate) mod units;
mod views;

pub(crate) use overview::Overview;
