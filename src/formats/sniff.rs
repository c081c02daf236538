//! Tells the format from the content, with the suffix to settle what the content leaves open.

use std::path::Path;

use super::dimacs::find_header;
use super::edges::{MAX_COLUMNS, is_titles};
use super::lex::{Row, nothing_to_read, rows};
use super::{Format, Parse, Problem, compression, matrix_market, text};

/// How much of a file shows whether it is an instance: more than one bzip2 block.
pub(crate) const HEAD_BYTES: usize = 1 << 20;

const COMPRESSED: [&str; 6] = ["gz", "xz", "lzma", "bz2", "zst", "zstd"];
const FORMULAS: [&str; 3] = ["cnf", "dimacs", "2sat"];
const EDGE_LISTS: [&str; 3] = ["edges", "edgelist", "el"];
const OTHER_GRAPHS: [&str; 2] = ["mtx", "gr"];
/// Tried only to say why they are not read, so that nobody takes them for benchmarked.
const REFUSED: [&str; 7] = ["wcnf", "qdimacs", "zip", "7z", "rar", "tar", "tgz"];

/// The last suffix that is not one of compression, in lower case.
fn suffix(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let suffixes = name.split_once('.').map_or("", |(_, suffixes)| suffixes);
    suffixes.rsplit('.').find(|suffix| !COMPRESSED.contains(suffix)).unwrap_or("").to_owned()
}

pub(crate) fn has_instance_suffix(path: &Path) -> bool {
    let known: [&[&str]; 4] = [&FORMULAS, &EDGE_LISTS, &OTHER_GRAPHS, &REFUSED];
    known.concat().contains(&suffix(path).as_str())
}

/// Whether a file that starts with `head`, at most [`HEAD_BYTES`], should be tried.
pub(crate) fn looks_like_instance(head: &[u8]) -> bool {
    /// Enough to tell, and a fault further on should be reported, not skipped.
    const ROWS: usize = 20;
    let Some(unpacked) = compression::unpack_head(head, HEAD_BYTES) else {
        return true;
    };
    let text = text::normalize(&unpacked);
    if let Some((mut header, _)) = find_header(&text, &mut Vec::new()) {
        let kinds = ["cnf", "sp", "wcnf"];
        return header.rest.next().is_some_and(|word| kinds.iter().any(|kind| word.is(kind)));
    }
    let mut rows = rows(&text).take(ROWS).peekable();
    rows.next_if(names_an_edge);
    let is_all_comments = rows.peek().is_none() && unpacked.len() >= HEAD_BYTES;
    let survey = Survey::of(rows);
    let is_table = survey.body_columns.is_some_and(|columns| (2..=MAX_COLUMNS).contains(&columns));
    let is_clauses = survey.rows > 1 && survey.all_end_in_zero && survey.has_wide_row;
    matrix_market::banner(&text).is_some()
        || is_all_comments
        || (!survey.has_text && (is_table || is_clauses))
}

fn names_an_edge(row: &Row) -> bool {
    let title = String::from_utf8_lossy(row.first.bytes).to_lowercase();
    is_titles(row) && ["from", "source", "src", "node"].iter().any(|name| title.contains(name))
}

pub(super) fn format_of(path: &Path, text: &[u8]) -> Parse<Format> {
    if matrix_market::banner(text).is_some() {
        return Ok(Format::MatrixMarket);
    }
    if let Some((mut header, _)) = find_header(text, &mut Vec::new()) {
        let is_graph = header.rest.next().is_some_and(|kind| kind.is("sp"));
        return Ok(if is_graph { Format::Gr } else { Format::Dimacs });
    }
    let first = rows(text).next().ok_or_else(|| nothing_to_read(text))?;
    match suffix(path).as_str() {
        "wcnf" => Err(first.first.problem(super::dimacs::WEIGHTED)),
        "mtx" => Ok(Format::MatrixMarket),
        suffix if EDGE_LISTS.contains(&suffix) && first.words().count() > 1 => Ok(Format::Edges),
        suffix => headerless(text, &first, FORMULAS.contains(&suffix)),
    }
}

/// Decides among the formats that are only rows of numbers.
fn headerless(text: &[u8], first: &Row, named_as_formula: bool) -> Parse<Format> {
    let has_titles = is_titles(first);
    let survey = Survey::of(rows(text).skip(usize::from(has_titles)));
    let ambiguous = |readings: &str| {
        Err(Problem::at(first.first.offset, format!("ambiguous content: {readings}")))
    };
    let is_formula = named_as_formula || survey.has_negative;

    if has_titles {
        let is_graph =
            !is_formula && !survey.has_text && survey.rows > 0 && !survey.all_end_in_zero;
        return Ok(if is_graph || names_an_edge(first) { Format::Edges } else { Format::Dimacs });
    }
    if survey.has_text && rows(text).any(|row| row.first.is("p")) {
        return Ok(Format::Dimacs);
    }
    if survey.all_end_in_zero && !survey.has_zero_id {
        if !is_formula
            && survey.first_columns == 2
            && (survey.rows == 1 || survey.body_columns == Some(2))
        {
            return ambiguous(
                "unit clauses (--format dimacs) or edges into node 0 (--format edges)",
            );
        }
        return Ok(Format::Dimacs);
    }
    let has_count_line = match survey.counts {
        (Some(_), None) => survey.first_columns == 1 && survey.rows > 1,
        (Some(nodes), Some(rows)) => {
            survey.first_columns == 2
                && rows == survey.rows as u64 - 1
                && (is_formula || survey.largest <= nodes)
        }
        _ => false,
    };
    let is_pairs = survey.usual_columns == 2 && !survey.has_zero;
    match (has_count_line, is_formula) {
        (true, true) if is_pairs => Ok(Format::Pairs),
        (false, true) if is_pairs && survey.first_columns == 2 => ambiguous(
            "no clause ends in 0, and the first line does not count the rest; if it is meant to, use \
             --format pairs, and if it is a clause, end each with 0",
        ),
        (_, true) => Ok(Format::Dimacs),
        (true, false) if survey.first_columns == 1 && is_pairs => Ok(Format::Pairs),
        (true, false) if survey.first_columns == 1 && survey.body_columns.is_some() => {
            Ok(Format::CountedEdges)
        }
        (true, false) if survey.first_columns == 2 && survey.rows > 1 => ambiguous(
            "the first line may count clauses (--format pairs) or edges (--format counted-edges), or be \
             an edge itself (--format edges)",
        ),
        (_, false) if survey.ends_in_zero && survey.body_columns != Some(survey.first_columns) => {
            Ok(Format::Dimacs)
        }
        (_, false) => Ok(Format::Edges),
    }
}

/// The shape of rows of numbers. "Ids" are the first two columns; the body is all but the first row.
#[derive(Default)]
struct Survey {
    rows: usize,
    first_columns: usize,
    /// The first row's ids, if they could be counts.
    counts: (Option<u64>, Option<u64>),
    /// The width of the body's first row, and that again if all its rows have it.
    usual_columns: usize,
    body_columns: Option<usize>,
    /// The largest id in the body.
    largest: u64,
    has_text: bool,
    has_wide_row: bool,
    has_negative: bool,
    has_zero: bool,
    /// Whether a row of several words starts with 0, which no clause does.
    has_zero_id: bool,
    all_end_in_zero: bool,
    ends_in_zero: bool,
}

impl Survey {
    fn of<'a>(rows: impl Iterator<Item = Row<'a>>) -> Self {
        let mut survey = Self { all_end_in_zero: true, ..Self::default() };
        rows.for_each(|row| survey.add(&row));
        survey
    }

    fn add(&mut self, row: &Row) {
        let (mut columns, mut ids, mut last) = (0, [None; 2], None);
        for word in row.words().take_while(|word| !matches!(word.bytes[0], b'{' | b'c' | b'C')) {
            last = word.integer();
            self.has_zero |= last == Some((false, 0));
            self.has_text |=
                last.is_none() && !word.is_integer() && (columns < 2 || !word.is_real());
            if let (Some(id), Some((is_negative, size))) = (ids.get_mut(columns), last) {
                self.has_negative |= is_negative;
                *id = (!is_negative).then_some(size);
            }
            columns += 1;
        }
        self.has_wide_row |= columns > 1;
        self.has_zero_id |= columns > 1 && ids[0] == Some(0);
        self.ends_in_zero = last == Some((false, 0));
        self.all_end_in_zero &= self.ends_in_zero;
        match self.rows {
            0 => (self.first_columns, self.counts) = (columns, ids.into()),
            1 => (self.usual_columns, self.body_columns) = (columns, Some(columns)),
            _ => self.body_columns = self.body_columns.filter(|&usual| usual == columns),
        }
        if self.rows > 0 {
            self.largest = ids.into_iter().flatten().fold(self.largest, u64::max);
        }
        self.rows += 1;
    }
}
