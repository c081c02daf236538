//! The body of the fuzz target in `fuzz/`. It lives here to reach the readers that are not public.

use std::path::Path;

use crate::corpus::{Corpus, Expectations};
use crate::encode::{self as puzzles, Legend};
use crate::formats::{self, Instance, ReadOptions};
use crate::logic::first_order::Statement;
use crate::logic::{Expr, Names};

/// Gives the bytes to every reader. None may panic, and what is read must be sound.
pub fn read_with_every_reader(bytes: &[u8]) {
    #[cfg(fuzzing)]
    formats::fuzzing::read_with_every_reader(bytes);
    let path = Path::new("input");
    let Ok(text) = formats::text_of(path, bytes) else { return };
    let text = &text[..text.len().min(1 << 16)];
    if let Ok(input) = formats::read_bytes(path, text, &ReadOptions::default())
        && let Instance::Formula(formula) = input.instance
        && formula.variables() < 1 << 12
    {
        Legend::read(text, &formula).decode(|var| var.index() % 3 == 0);
    }
    let _ = Expectations::parse(path, text, &Corpus::default());
    let text = String::from_utf8_lossy(text);
    let _ = (puzzles::sudoku(path, &text), puzzles::star_battle(path, &text, 2));
    let _ = Statement::parse(&text);
    let _ = Expr::parse(&text, &mut Names::default());
}

#[cfg(test)]
#[path = "../fuzz/damage.rs"]
mod damage;

#[test]
fn damaged_seeds_panic_no_reader() {
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/inputs");
    damage::read_damaged_copies(&seeds, read_with_every_reader);
}
