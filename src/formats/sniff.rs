//! Tells the format from the content, with the suffix to settle what the content leaves open.

use std::path::Path;

use super::dimacs::find_header;
use super::edges::{MAX_COLUMNS, is_titles, names_a_tail};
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

/// Proofs and models, which look like clauses.
const NEVER: [&str; 6] = ["drat", "drup", "lrat", "proof", "sol", "model"];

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
pub(crate) fn looks_like_instance(path: &Path, head: &[u8]) -> bool {
    /// Enough to tell, and a fault further on should be reported, not skipped.
    const ROWS: usize = 20;
    if NEVER.contains(&suffix(path).as_str()) {
        return false;
    }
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
    let is_clauses =
        survey.rows > 1 && 2 * survey.rows_ending_in_zero >= survey.rows && survey.has_wide_row;
    matrix_market::banner(&text).is_some()
        || is_all_comments
        || (!survey.has_text && (is_table || is_clauses))
}

fn names_an_edge(row: &Row) -> bool {
    is_titles(row) && row.words().any(names_a_tail)
}

/// The format that a header or a banner states.
pub(super) fn stated_format(text: &[u8]) -> Option<Format> {
    if matrix_market::banner(text).is_some() {
        return Some(Format::MatrixMarket);
    }
    let (mut header, _) = find_header(text, &mut Vec::new())?;
    let is_graph = header.rest.next().is_some_and(|kind| kind.is("sp"));
    Some(if is_graph { Format::Gr } else { Format::Dimacs })
}

/// Decides among the formats that are only rows of numbers.
pub(super) fn guess_format(path: &Path, text: &[u8], warnings: &mut Vec<Problem>) -> Parse<Format> {
    let first = rows(text).next().ok_or_else(|| nothing_to_read(text))?;
    let suffix = suffix(path);
    match suffix.as_str() {
        "wcnf" => return Err(first.first.problem(super::dimacs::WEIGHTED)),
        "mtx" => return Ok(Format::MatrixMarket),
        _ => {}
    }
    let has_titles = is_titles(&first);
    let survey = Survey::of(rows(text).skip(usize::from(has_titles)));
    let is_graph = EDGE_LISTS.contains(&suffix.as_str());
    let is_formula = !is_graph && (FORMULAS.contains(&suffix.as_str()) || survey.has_negative);
    let ambiguous = |readings: &str| first.first.problem(format!("ambiguous content: {readings}"));

    if has_titles {
        let is_table =
            !is_formula && !survey.has_text && survey.rows > 0 && !survey.all_end_in_zero();
        return Ok(if is_graph || is_table || names_an_edge(&first) {
            Format::Edges
        } else {
            Format::Dimacs
        });
    }
    if survey.has_text && rows(text).any(|row| row.first.is("p")) {
        return Ok(Format::Dimacs);
    }
    if survey.all_end_in_zero() && !survey.has_zero_id && !is_graph {
        if !is_formula
            && survey.first_columns == 2
            && (survey.rows == 1 || survey.body_columns == Some(2))
        {
            return Err(ambiguous(
                "unit clauses (--format dimacs) or edges into node 0 (--format edges)",
            ));
        }
        return Ok(Format::Dimacs);
    }

    let body_rows = survey.rows as u64 - 1;
    let is_pairs = survey.usual_columns == 2 && !survey.has_zero;
    // How many counts the first line may hold.
    let counts = match survey.counts {
        (Some(_), None) if survey.first_columns == 1 && body_rows > 0 => 1,
        (Some(nodes), Some(rows))
            if survey.first_columns == 2
                && rows == body_rows
                && rows > 0
                && (is_formula || survey.largest <= nodes) =>
        {
            2
        }
        _ => 0,
    };
    match (counts, is_formula) {
        (1 | 2, true) if is_pairs => Ok(Format::Pairs),
        (0, true) if is_pairs && survey.first_columns == 2 => Err(ambiguous(
            "no clause ends in 0, and the first line does not count the rest; if it is meant to, use \
             --format pairs, and if it is a clause, end each with 0",
        )),
        (_, true) => Ok(Format::Dimacs),
        (1, false) if is_pairs && !is_graph => {
            let readings = "clauses (--format pairs) or edges (--format counted-edges), since no number is negative";
            // One count for both the variables and the clauses is the mark of the course's files.
            if survey.counts.0 != Some(body_rows) {
                return Err(ambiguous(readings));
            }
            warnings.push(ambiguous(&format!("{readings}; read as clauses")));
            Ok(Format::Pairs)
        }
        (1, false)
            if survey.body_columns.is_some() && survey.rows_ending_in_zero + 1 < survey.rows =>
        {
            Ok(Format::CountedEdges)
        }
        (2, false) => Err(ambiguous(
            "the first line may count clauses (--format pairs) or edges (--format counted-edges), or be \
             an edge itself (--format edges)",
        )),
        _ if is_graph
            || survey.has_zero_id
            || survey.body_columns == Some(survey.first_columns) =>
        {
            Ok(Format::Edges)
        }
        _ if survey.rows_ending_in_zero > 0 => Ok(Format::Dimacs),
        _ => Ok(Format::Edges),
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
    rows_ending_in_zero: usize,
}

impl Survey {
    fn of<'a>(rows: impl Iterator<Item = Row<'a>>) -> Self {
        let mut survey = Self::default();
        rows.for_each(|row| survey.add(&row));
        survey
    }

    fn all_end_in_zero(&self) -> bool {
        self.rows_ending_in_zero == self.rows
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
        self.rows_ending_in_zero += usize::from(last == Some((false, 0)));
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
