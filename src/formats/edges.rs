//! Edge lists: two node ids a line. Further columns, such as weights, are ignored.

use super::diagnostic::warn_of_count;
use super::lex::{Row, Word, Words, nothing_to_read, push_edge, table_rows};
use super::{Parse, Problem};
use crate::graph::{EdgeList, MAX_NODES};

const EDGE: &str = "two node ids";

/// Two ids, a weight and a time stamp.
pub(super) const MAX_COLUMNS: usize = 4;

/// Reads a list whose nodes are the ids that appear in it, as SNAP counts them.
pub(super) fn read(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<EdgeList> {
    let mut rows = table_rows(text).peekable();
    let start = rows.peek().ok_or_else(|| nothing_to_read(text))?.first.offset;
    if let Some(titles) = rows.next_if(is_titles) {
        // An index column has no title, and would pass for the tails.
        let has_untitled =
            rows.peek().is_some_and(|row| row.words().count() > titles.words().count());
        let tail_column = titles.words().position(names_a_tail);
        if tail_column.is_some_and(|column| column > 0 || has_untitled) {
            let cause = "an edge's two ends must be the first two columns, from and then to; remove or move the others";
            return Err(titles.first.problem(cause));
        }
        warnings.push(titles.first.problem("this line is read as a title, not as an edge"));
    }
    let edges = read_edges(rows)?;
    if let Some((offset, declared)) = snap_edge_count(&text[..start])
        // Undirected SNAP graphs list each edge twice, so only a shortfall tells.
        && (edges.len() as u64) < declared
    {
        warn_of_count(warnings, offset, "edges", declared, edges.len());
    }
    renumber(&edges)
        .ok_or_else(|| Problem::at(start, format!("past the limit of {MAX_NODES} nodes")))
}

/// Reads a list under a line `n` or `n m`. Its nodes count from 0 if 0 appears, else from 1.
pub(super) fn read_counted(text: &[u8], warnings: &mut Vec<Problem>) -> Parse<EdgeList> {
    let mut rows = table_rows(text);
    let mut header = rows.next().ok_or_else(|| nothing_to_read(text))?;
    let nodes = header.first.node_count()?;
    let declared = header.rest.next().map(|word| word.count("the number of edges")).transpose()?;
    header.rest.finish("a first line 'n' or 'n m'")?;

    let edges = read_edges(rows.clone())?;
    let first = u64::from(!edges.as_flattened().contains(&0));
    let is_unknown = |id: &u64| id - first >= nodes as u64;
    if let Some((_, row)) = edges.iter().zip(rows).find(|(edge, _)| edge.iter().any(is_unknown)) {
        let cause =
            format!("this edge names a node outside the {nodes} declared, counting from {first}");
        return Err(row.first.problem(cause));
    }
    if let Some(declared) = declared {
        warn_of_count(warnings, header.first.offset, "edges", declared, edges.len());
    }
    let edges = edges.iter().map(|edge| edge.map(|id| (id - first) as u32));
    Ok(EdgeList::counting_from(first, nodes, edges.collect()))
}

/// A line of words with no number among the first two, such as `source,target`.
pub(super) fn is_titles(row: &Row) -> bool {
    row.words().take(2).all(|word| !word.is_real())
}

pub(super) fn names_a_tail(title: Word) -> bool {
    let title = title.bytes.to_ascii_lowercase();
    let names = ["from", "source", "src", "node1", "node_1"];
    title == b"u" || names.iter().any(|name| title.starts_with(name.as_bytes()))
}

fn read_edges<'a>(rows: impl Iterator<Item = Row<'a>>) -> Parse<Vec<[u64; 2]>> {
    let mut edges = Vec::new();
    let mut usual = None;
    for mut row in rows {
        let edge = [row.first.count("a node id")?, row.rest.expect(EDGE)?.count("a node id")?];
        let columns = 2 + count_weights(row.rest)?;
        // Adjacency lists would otherwise lose edges in silence.
        if columns > MAX_COLUMNS || columns != *usual.get_or_insert(columns) {
            return Err(row.first.problem(format!(
                "this line has {columns} columns; an edge list has the same 2 to {MAX_COLUMNS} on \
                 every line, and adjacency lists are not read"
            )));
        }
        push_edge(&mut edges, edge, row.first.offset)?;
    }
    Ok(edges)
}

/// NetworkX's trailing `{...}` is no column.
pub(super) fn count_weights(words: Words) -> Parse<usize> {
    let mut weights = words.take_while(|word| word.bytes[0] != b'{');
    weights.try_fold(0, |count, word| match word.is_real() {
        true => Ok(count + 1),
        false => Err(word.problem(format!("expected a weight, found {}", word.quoted()))),
    })
}

/// Where the leading comments say `Edges: m`, and that number.
fn snap_edge_count(comments: &[u8]) -> Option<(usize, u64)> {
    let offset = memchr::memmem::find(comments, b"Edges:")?;
    let count = Words::at(comments, offset).nth(1)?.count("").ok()?;
    Some((offset, count))
}

/// Numbers the ids from 0 in rising order, which keeps whatever locality they have.
fn renumber(edges: &[[u64; 2]]) -> Option<EdgeList> {
    let ids = edges.as_flattened();
    let largest = ids.iter().copied().max().unwrap_or(0);
    let with_ranks = |sorted: Vec<u64>, rank: &dyn Fn(&[u64], u64) -> u32| {
        let edges = edges.iter().map(|edge| edge.map(|id| rank(&sorted, id))).collect();
        (sorted.len() <= MAX_NODES).then(|| EdgeList::with_ids(sorted, edges))
    };
    if largest / 2 < ids.len() as u64 {
        let mut ranks = vec![0u32; largest as usize + 1];
        for &id in ids {
            ranks[id as usize] = 1;
        }
        let sorted: Vec<u64> = (0..=largest).filter(|&id| ranks[id as usize] == 1).collect();
        for (rank, &id) in sorted.iter().enumerate() {
            ranks[id as usize] = rank as u32;
        }
        return with_ranks(sorted, &|_, id| ranks[id as usize]);
    }
    let mut sorted = ids.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.shrink_to_fit();
    with_ranks(sorted, &|sorted, id| sorted.partition_point(|&other| other < id) as u32)
}
