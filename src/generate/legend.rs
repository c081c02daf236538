//! Comments in an encoded file that say what its variables stand for.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::cnf::{Formula, Lit, Var};
use crate::formats::DimacsWriter;

/// The kinds of board. A cell's variables are numbered by row, then column, then digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Board {
    Queens,
    Sudoku,
    StarBattle,
}

const BOARDS: [(Board, &str); 3] =
    [(Board::Queens, "queens"), (Board::Sudoku, "sudoku"), (Board::StarBattle, "star-battle")];

/// The digits of a sudoku, from 1.
pub(super) const DIGITS: &str = "123456789ABCDEFG";

#[derive(Clone, Debug, Default)]
pub(crate) struct Legend {
    /// With its side, from `c board KIND SIDE`.
    pub board: Option<(Board, usize)>,
    /// From `c var NUMBER NAME`.
    pub names: BTreeMap<Var, String>,
    /// From `c constant`: it encodes a formula that has no variables to name.
    is_constant: bool,
}

impl Legend {
    pub(super) fn of_board(board: Board, side: usize) -> Self {
        Self { board: Some((board, side)), ..Self::default() }
    }

    pub fn of_names(names: BTreeMap<Var, String>) -> Self {
        Self { board: None, is_constant: names.is_empty(), names }
    }

    /// Reads the comments of the text that `formula` was read from. What does not fit it is ignored.
    pub fn read(text: &[u8], formula: &Formula) -> Self {
        let mut legend = Self::default();
        for line in text.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"c")) {
            match String::from_utf8_lossy(line).split_whitespace().collect::<Vec<_>>()[..] {
                ["c", "board", kind, side] => {
                    let board =
                        BOARDS.iter().find(|(_, name)| *name == kind).map(|(board, _)| *board);
                    let board = board.zip(side.parse().ok());
                    legend.board =
                        board.filter(|&(board, side)| board.fits(side, formula.variables()));
                }
                ["c", "var", number, name] => {
                    let var = number.parse().ok().and_then(Lit::from_dimacs).map(Lit::var);
                    legend.names.extend(
                        var.filter(|var| var.index() < formula.variables())
                            .map(|var| (var, name.to_owned())),
                    );
                }
                ["c", "constant"] => legend.is_constant = true,
                _ => {}
            }
        }
        legend
    }

    /// Writes the formula as DIMACS, under this legend.
    pub fn write(&self, formula: &Formula, out: impl Write) -> io::Result<()> {
        let mut writer = DimacsWriter::new(out);
        for (board, name) in BOARDS {
            if let Some((_, side)) = self.board.filter(|(own, _)| *own == board) {
                writer.comment(&format!("board {name} {side}"))?;
            }
        }
        if self.is_constant {
            writer.comment("constant")?;
        }
        self.names
            .iter()
            .try_for_each(|(var, name)| writer.comment(&format!("var {var} {name}")))?;
        writer.formula(formula)
    }

    /// Such as `x3`, `¬x3` or `¬rain`.
    pub fn label(&self, lit: Lit) -> String {
        let sign = if lit.is_positive() { "" } else { "¬" };
        match self.names.get(&lit.var()) {
            Some(name) => format!("{sign}{}", crate::escape::printable(name)),
            None => format!("{sign}x{}", lit.var()),
        }
    }

    /// The board, or a line for each named variable; `None` if no comment was found.
    pub fn decode(&self, is_true: impl Fn(Var) -> bool) -> Option<String> {
        let Some((board, side)) = self.board else {
            let line = |&var: &Var| format!("{} = {}\n", self.label(var.lit(true)), is_true(var));
            let is_encoded = self.is_constant || !self.names.is_empty();
            return is_encoded.then(|| self.names.keys().map(line).collect());
        };
        let marks = board.marks(side);
        let mark = |cell: usize| {
            let is_set =
                |&(place, _): &(usize, char)| is_true(Var::from_index(cell * marks.len() + place));
            marks.char_indices().find(is_set).map_or('.', |(_, mark)| mark).to_string()
        };
        let row = |row: usize| {
            (row * side..(row + 1) * side).map(mark).collect::<Vec<_>>().join(" ") + "\n"
        };
        Some((0..side).map(row).collect())
    }
}

impl Board {
    /// What a cell can hold; it has a variable for each.
    fn marks(self, side: usize) -> &'static str {
        match self {
            Self::Queens => "Q",
            Self::Sudoku => DIGITS.get(..side).unwrap_or(""),
            Self::StarBattle => "*",
        }
    }

    fn fits(self, side: usize, variables: usize) -> bool {
        (1..=variables).contains(&side.saturating_mul(side).saturating_mul(self.marks(side).len()))
    }
}
