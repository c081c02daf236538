//! n queens on an n × n board, none attacking another. One variable a square, and no others.

use super::counting::{at_most_one, exactly};
use super::{Encoded, groups, variable};
use crate::cnf::{Formula, Lit};
use crate::generate::legend::{Board, Legend};

/// The clauses grow with the cube of the side: about 45 million here.
pub(crate) const MAX_QUEENS: u32 = 300;

pub(crate) fn queens(side: usize) -> Encoded {
    let mut formula = Formula::new(side * side);
    let squares =
        |cells: &Vec<usize>| -> Vec<Lit> { cells.iter().copied().map(variable).collect() };
    let lines = [groups(side, |row, _| row), groups(side, |_, column| column)];
    for line in lines.iter().flatten() {
        exactly(&mut formula, 1, &squares(line));
    }
    let diagonals =
        [groups(side, |row, column| row + column), groups(side, |row, column| row + side - column)];
    for diagonal in diagonals.iter().flatten() {
        at_most_one(&mut formula, &squares(diagonal));
    }
    (formula, Legend::of_board(Board::Queens, side))
}
