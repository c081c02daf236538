//! `sccbench generate`

use std::path::PathBuf;

use anyhow::{anyhow, bail};
use clap::{ValueEnum, value_parser};

use super::output::to_file;
use super::values;
use crate::cnf::MAX_VARIABLES;
use crate::generate::{Family, Recipe};

/// Write an instance of a family as DIMACS; the same flags give the same bytes everywhere
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sccbench generate random --variables 100000 --ratio 0.9 --seed 7 --out corpus/random.cnf
  sccbench generate chain --variables 1000000 --shuffle | sccbench solve - --no-model")]
pub(super) struct Args {
    /// The family
    family: Name,
    /// The number of variables
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=MAX_VARIABLES as i64))]
    variables: u32,
    /// The seed of all that is random
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// For random, planted and contradiction: clauses per variable [default: 1]
    #[arg(long, value_name = "R", value_parser = values::non_negative)]
    ratio: Option<f64>,
    /// For chain and cycle: permute the variables and the clauses
    #[arg(long)]
    shuffle: bool,
    /// For clusters: variables in each [default: the square root of --variables]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    size: Option<u32>,
    /// For complete: add (x or not x) for each variable
    #[arg(long)]
    tautologies: bool,
    /// Write to this file [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// Uniform clauses; mostly SAT below ratio 1, and UNSAT above
    Random,
    /// Random clauses that a hidden model satisfies: SAT
    Planted,
    /// Random clauses around a hidden contradiction: UNSAT
    Contradiction,
    /// Each variable implies the next: the deepest search, and only single nodes as components
    Chain,
    /// A chain that is closed: two components
    Cycle,
    /// One variable implies all others: the widest node
    Star,
    /// Many components of middle size
    Clusters,
    /// Every clause over two distinct variables
    Complete,
}

impl Args {
    pub fn run(mut self) -> anyhow::Result<()> {
        use std::mem::take;
        // Each family takes its own flags, so any that is left does not belong.
        let mut ratio = || self.ratio.take().unwrap_or(1.0);
        let family = match self.family {
            Name::Random => Family::Random { ratio: ratio() },
            Name::Planted => Family::Planted { ratio: ratio() },
            Name::Contradiction => Family::Contradiction { ratio: ratio() },
            Name::Chain => Family::Chain { shuffle: take(&mut self.shuffle) },
            Name::Cycle => Family::Cycle { shuffle: take(&mut self.shuffle) },
            Name::Star => Family::Star,
            Name::Clusters => {
                Family::Clusters { size: self.size.take().unwrap_or(self.variables.isqrt()) }
            }
            Name::Complete => Family::Complete { tautologies: take(&mut self.tautologies) },
        };
        let flags = [
            ("ratio", self.ratio.is_some()),
            ("shuffle", self.shuffle),
            ("size", self.size.is_some()),
            ("tautologies", self.tautologies),
        ];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, is_left)| is_left) {
            bail!("--{flag} does not apply to this family; see --help");
        }
        let recipe =
            Recipe::new(family, self.variables, self.seed).map_err(|cause| anyhow!(cause))?;
        to_file(self.out.as_deref(), |out| recipe.write(out))
    }
}
