//! `sccbench encode`

use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};
use clap::{Subcommand, ValueEnum, value_parser};

use super::input::read_text;
use super::output::{ensure_distinct, to_file};
use crate::escape::printable;
use crate::generate::{Legend, puzzles};
use crate::logic::{Expr, MAX_CNF_SIZE, Names};

/// Turn a formula or a puzzle into DIMACS
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sccbench encode queens 8 --out queens.cnf")]
pub(super) struct Args {
    #[command(subcommand)]
    subject: Subject,
    /// Write to this file [default: standard output]
    #[arg(long, value_name = "FILE", global = true)]
    out: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Subject {
    /// A propositional formula over named variables, with ! & | -> <-> or ¬ ∧ ∨ → ↔
    #[command(after_help = "\
Examples:
  sccbench encode formula rules.txt
  sccbench encode formula --text '!(rain & sun) -> calm' --form nnf")]
    Formula {
        /// A file that holds the formula; - is standard input
        #[arg(allow_hyphen_values = true)]
        file: String,
        /// FILE is the formula itself
        #[arg(long)]
        text: bool,
        /// What to write
        #[arg(long, value_enum, default_value_t = Form::Tseitin)]
        form: Form,
    },
    /// N queens on an N by N board, none attacking another
    #[command(after_help = "Example:\n  sccbench encode queens 8")]
    Queens {
        /// The side of the board
        #[arg(value_parser = value_parser!(u32).range(1..=i64::from(puzzles::MAX_QUEENS)))]
        n: u32,
    },
    /// A sudoku of side 4, 9 or 16
    #[command(after_help = "Example:\n  sccbench encode sudoku puzzle.txt")]
    Sudoku {
        /// A row a line, or all on one line, with . or 0 for an empty cell, and A to G for 10 to 16
        file: PathBuf,
    },
    /// Star Battle: equally many stars in each row, column and region, none touching
    #[command(after_help = "Example:\n  sccbench encode star-battle regions.txt --stars 2")]
    StarBattle {
        /// A row a line, with a letter for the region of each cell
        file: PathBuf,
        /// The stars in each row, column and region
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..=16))]
        stars: u8,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// Equivalent text in which only variables are negated
    Nnf,
    /// Equivalent text in which each & and | has two operands
    Binary,
    /// Equivalent DIMACS, by distribution; it may be too large
    Cnf,
    /// Equisatisfiable DIMACS of linear size, with at most three literals a clause
    Tseitin,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        match &self.subject {
            Subject::Formula { file, text: false, .. } => {
                ensure_distinct(Path::new(file), &self.out)?
            }
            Subject::Sudoku { file } | Subject::StarBattle { file, .. } => {
                ensure_distinct(file, &self.out)?
            }
            _ => {}
        }
        let out = self.out.as_deref();
        let (formula, legend) = match self.subject {
            Subject::Queens { n } => puzzles::queens(n as usize),
            Subject::Sudoku { file } => puzzles::sudoku(&file, &read_text(&file)?)?,
            Subject::StarBattle { file, stars } => {
                puzzles::star_battle(&file, &read_text(&file)?, stars.into())?
            }
            Subject::Formula { file, text, form } => {
                let mut names = Names::default();
                let expr = read_formula(&file, text, &mut names)?;
                let formula = match form {
                    Form::Nnf => return write_text(&expr.to_nnf(), &names, out),
                    Form::Binary => return write_text(&expr.to_binary(), &names, out),
                    Form::Cnf => expr.to_cnf()?,
                    Form::Tseitin => expr.to_tseitin().formula().clone(),
                };
                let names = names.iter().map(|(var, name)| (var, name.to_owned())).collect();
                (formula, Legend::of_names(names))
            }
        };
        to_file(out, |out| legend.write(&formula, out))
    }
}

/// `argument` is a path, or with `is_text` the formula itself.
pub(super) fn read_formula(
    argument: &str,
    is_text: bool,
    names: &mut Names,
) -> anyhow::Result<Expr> {
    let (label, text) = match is_text {
        true => ("formula", argument.to_owned()),
        false => (
            argument,
            read_text(Path::new(argument)).map_err(|error| match Path::new(argument).exists() {
                true => error,
                false => anyhow!("{error}; to give the formula itself, add --text"),
            })?,
        ),
    };
    Expr::parse(&text, names).map_err(|error| anyhow!("{}:{error}", printable(label)))
}

fn write_text(expr: &Expr, names: &Names, out: Option<&Path>) -> anyhow::Result<()> {
    ensure!(
        expr.written_size() <= MAX_CNF_SIZE,
        "written out, this form has more than {MAX_CNF_SIZE} symbols, since each <-> doubles its sides; \
         --form tseitin is of linear size"
    );
    to_file(out, |out| writeln!(out, "{:#}", expr.display(names)))
}
