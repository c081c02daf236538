//! Families of instances, and puzzles. The same settings give the same bytes on every platform.

mod legend;
pub(crate) mod puzzles;
mod random;
mod structured;

use std::io::{self, Write};

use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::cnf::{Lit, Var};
use crate::formats::DimacsWriter;
use crate::graph::MAX_EDGES;
pub(crate) use legend::Legend;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Random { ratio: f64 },
    Planted { ratio: f64 },
    Contradiction { ratio: f64 },
    Chain { shuffle: bool },
    Cycle { shuffle: bool },
    Star,
    Clusters { size: u32 },
    Complete { tautologies: bool },
}

/// One instance of a family. Variables are drawn as `u32`, never `usize`, whose width differs
/// between platforms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    family: Family,
    variables: u32,
    seed: u64,
}

/// Takes each clause as it is made.
type Emit<'a> = &'a mut dyn FnMut(Lit, Lit) -> io::Result<()>;

impl Recipe {
    pub fn new(family: Family, variables: u32, seed: u64) -> Result<Self, String> {
        let recipe = Self { family, variables, seed };
        let least = match family {
            Family::Random { .. } | Family::Planted { .. } | Family::Contradiction { .. } => 2,
            _ => 1,
        };
        if variables < least {
            return Err(format!("this family needs --variables {least} or more"));
        }
        let (clauses, limit) = (recipe.clauses(), MAX_EDGES as u64 / 2);
        if clauses > limit {
            return Err(format!("that makes {clauses} clauses, past the limit of {limit}"));
        }
        Ok(recipe)
    }

    fn clauses(&self) -> u64 {
        let n = u64::from(self.variables);
        let at = |ratio: f64| (ratio * n as f64).round() as u64;
        match self.family {
            Family::Random { ratio } | Family::Planted { ratio } => at(ratio),
            Family::Contradiction { ratio } => {
                at(ratio).max(random::contradiction_len(self.variables))
            }
            Family::Chain { .. } | Family::Star => n - 1,
            Family::Cycle { .. } => n,
            Family::Clusters { size } => 2 * n + n.div_ceil(size.into()) - 1,
            Family::Complete { tautologies } => 2 * n * (n - 1) + n * u64::from(tautologies),
        }
    }

    /// The arguments of `generate` that make this instance.
    fn arguments(&self) -> String {
        let flag =
            |name: &str, is_set: bool| if is_set { format!(" --{name}") } else { String::new() };
        let family = match self.family {
            Family::Random { ratio } => format!("random --ratio {ratio}"),
            Family::Planted { ratio } => format!("planted --ratio {ratio}"),
            Family::Contradiction { ratio } => format!("contradiction --ratio {ratio}"),
            Family::Chain { shuffle } => format!("chain{}", flag("shuffle", shuffle)),
            Family::Cycle { shuffle } => format!("cycle{}", flag("shuffle", shuffle)),
            Family::Star => "star".to_owned(),
            Family::Clusters { size } => format!("clusters --size {size}"),
            Family::Complete { tautologies } => {
                format!("complete{}", flag("tautologies", tautologies))
            }
        };
        format!("{family} --variables {} --seed {}", self.variables, self.seed)
    }

    /// Writes DIMACS a clause at a time.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (n, m) = (self.variables, self.clauses());
        let mut writer = DimacsWriter::new(out);
        writer.comment(&format!("sccbench generate {}", self.arguments()))?;
        writer.header(n as usize, m)?;
        let rng = &mut Pcg64::seed_from_u64(self.seed);
        let emit: Emit = &mut |a, b| writer.clause(&[a, b]);
        match self.family {
            Family::Random { .. } => random::uniform(n, m, rng, emit),
            Family::Planted { .. } => random::planted(n, m, rng, emit),
            Family::Contradiction { .. } => random::contradiction(n, m, rng, emit),
            Family::Chain { shuffle } | Family::Cycle { shuffle } => {
                structured::path(n, m as u32, shuffle.then_some(rng), emit)
            }
            Family::Star => structured::star(n, emit),
            Family::Clusters { size } => structured::clusters(n, size, rng, emit),
            Family::Complete { tautologies } => structured::complete(n, tautologies, emit),
        }?;
        writer.finish()
    }
}

fn literal(variable: u32, value: bool) -> Lit {
    Var::from_index(variable as usize).lit(value)
}
