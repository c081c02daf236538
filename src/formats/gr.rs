//! Graphs of the 9th DIMACS challenge: `p sp NODES ARCS`, then `a FROM TO LENGTH` for each arc.

use super::diagnostic::warn_of_count;
use super::edges::count_weights;
use super::lex::{push_edge, rows};
use super::{Parse, Problem};
use crate::graph::EdgeList;

const HEADER: &str = "'p sp NODES ARCS'";
const ARC: &str = "'a FROM TO LENGTH'";

pub(super) fn read(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<EdgeList> {
    let (mut header, rest) = super::dimacs::find_header(text, warnings).ok_or_else(|| {
        Problem::at(
            rows(text).next().map_or(0, |row| row.first.offset),
            format!("expected {HEADER}"),
        )
    })?;
    if !header.rest.expect(HEADER)?.is("sp") {
        return Err(header.first.problem(format!("expected {HEADER}")));
    }
    let nodes = header.rest.expect(HEADER)?.node_count()?;
    let declared = header.rest.expect(HEADER)?.count("the number of arcs")?;
    header.rest.finish(HEADER)?;

    let mut edges = Vec::new();
    for mut row in rest {
        if row.first.is("p") {
            return Err(row.first.problem("a second header; put each graph in a file of its own"));
        }
        if !row.first.is("a") {
            return Err(row.first.problem(format!("expected {ARC}, found {}", row.first.quoted())));
        }
        let from = row.rest.expect(ARC)?.node_from_one(nodes)?;
        let to = row.rest.expect(ARC)?.node_from_one(nodes)?;
        count_weights(row.rest)?;
        push_edge(&mut edges, [from, to], row.first.offset)?;
    }
    warn_of_count(warnings, header.first.offset, "arcs", declared, edges.len());
    Ok(EdgeList::new(nodes, edges))
}
