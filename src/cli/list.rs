//! `sccbench list`

use std::io::Write;

use super::output::to_stdout;
use crate::escape::printable;
use crate::scc::Registry;

pub(super) fn run(registry: &Registry) -> anyhow::Result<()> {
    let width = registry.iter().map(|algorithm| algorithm.name().len()).max().unwrap_or(0);
    to_stdout(|out| {
        registry.iter().try_for_each(|algorithm| {
            let line =
                format!("{:width$}  {}", algorithm.name(), printable(algorithm.description()));
            writeln!(out, "{}", line.trim_end())
        })
    })
}
