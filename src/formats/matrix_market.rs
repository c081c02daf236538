//! Matrix Market coordinate matrices: each stored entry (i, j) is an edge i → j, whatever its value.

use super::diagnostic::warn_of_count;
use super::edges::count_weights;
use super::lex::{Words, push_edge, rows};
use super::{Parse, Problem};
use crate::graph::EdgeList;

const BANNER: &str = "'%%MatrixMarket matrix coordinate FIELD SYMMETRY'";
const SIZE: &str = "'ROWS COLUMNS ENTRIES'";

/// The words after `%%MatrixMarket`, if the text starts with it.
pub(super) fn banner(text: &[u8]) -> Option<Words<'_>> {
    let mut words = Words::at(text, text.len() - text.trim_ascii_start().len());
    let first = words.next()?;
    (first.is("%%MatrixMarket") || first.is("%MatrixMarket")).then_some(words)
}

pub(super) fn read(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<EdgeList> {
    let (values, is_mirrored) = read_banner(text)?;
    let mut rows = rows(text);
    let mut size =
        rows.next().ok_or_else(|| Problem::at(0, format!("the line {SIZE} is missing")))?;
    let nodes = size.first.node_count()?;
    let columns = size.rest.expect(SIZE)?.node_count()?;
    let declared = size.rest.expect(SIZE)?.count("the number of entries")?;
    size.rest.finish(SIZE)?;
    if columns != nodes {
        let cause =
            format!("the matrix is {nodes} by {columns}; only a square one is a directed graph");
        return Err(size.first.problem(cause));
    }

    let (mut edges, mut entries) = (Vec::new(), 0);
    for mut row in rows {
        let from = row.first.node_from_one(nodes)?;
        let to = row.rest.expect("a row and a column")?.node_from_one(nodes)?;
        let found = count_weights(row.rest)?;
        // Some collections put weights into pattern matrices; too few values means a cut line.
        if !(values..=values.max(1)).contains(&found) {
            return Err(row
                .first
                .problem(format!("this entry has {found} values, but the banner says {values}")));
        }
        entries += 1;
        push_edge(&mut edges, [from, to], row.first.offset)?;
        if is_mirrored && from != to {
            push_edge(&mut edges, [to, from], row.first.offset)?;
        }
    }
    warn_of_count(warnings, size.first.offset, "entries", declared, entries);
    Ok(EdgeList::new(nodes, edges))
}

/// The number of values in an entry, and whether each entry stands for its mirror image too.
fn read_banner(text: &[u8]) -> Parse<(usize, bool)> {
    let mut words = banner(text).ok_or_else(|| Problem::at(0, format!("expected {BANNER}")))?;
    let mut choose = |choices: &[&str]| {
        let word = words.expect(BANNER)?;
        choices.iter().position(|choice| word.is(choice)).ok_or_else(|| {
            word.problem(format!(
                "only {} is read here, not {}",
                choices.join(" or "),
                word.quoted()
            ))
        })
    };
    choose(&["matrix"])?;
    choose(&["coordinate"])?;
    let values = [0, 1, 1, 1, 2][choose(&["pattern", "integer", "real", "double", "complex"])?];
    let symmetry = choose(&["general", "symmetric", "skew-symmetric", "hermitian"])?;
    Ok((values, symmetry != 0))
}
