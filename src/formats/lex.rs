//! Lines, words and numbers, for every text format.

use super::{Parse, Problem};
use crate::cnf::{Lit, MAX_VARIABLES};
use crate::graph::{MAX_EDGES, MAX_NODES};

/// What separates words on a line. Spreadsheets bring the comma, the semicolon and quotes.
#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b',' | b';' | b'"' | 0x0b | 0x0c)
}

/// Where the line that holds `offset` ends, its LF excluded.
#[inline]
pub(super) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |at| offset + at)
}

/// A run of bytes between blanks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub offset: usize,
    pub bytes: &'a [u8],
}

impl Word<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.bytes.eq_ignore_ascii_case(keyword.as_bytes())
    }

    /// In quotes, cut short, and with bytes that are not printable ASCII spelled out.
    pub fn quoted(&self) -> String {
        let shown = &self.bytes[..self.bytes.len().min(24)];
        let more = if shown.len() < self.bytes.len() { "..." } else { "" };
        format!("'{}{more}'", shown.escape_ascii())
    }

    #[cold]
    pub fn problem(&self, cause: impl Into<String>) -> Problem {
        Problem::at(self.offset, cause)
    }

    #[inline]
    fn split_sign(&self) -> (bool, &[u8]) {
        match self.bytes {
            [b'-', digits @ ..] => (true, digits),
            [b'+', digits @ ..] | digits => (false, digits),
        }
    }

    pub fn is_integer(&self) -> bool {
        let (_, digits) = self.split_sign();
        !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
    }

    pub fn is_real(&self) -> bool {
        self.is_integer()
            || str::from_utf8(self.bytes).is_ok_and(|word| word.parse::<f64>().is_ok())
    }

    /// Whether it has a minus sign, and its size; `None` if it is no integer or overflows.
    #[inline]
    pub fn integer(&self) -> Option<(bool, u64)> {
        let (is_negative, digits) = self.split_sign();
        let mut size: u64 = 0;
        for digit in digits {
            let digit = digit.checked_sub(b'0').filter(|&digit| digit <= 9)?;
            size = size.checked_mul(10)?.checked_add(digit.into())?;
        }
        (!digits.is_empty()).then_some((is_negative, size))
    }

    /// A number that is not negative. `what` names it for the error, as in "a node id".
    #[inline]
    pub fn count(&self, what: &str) -> Parse<u64> {
        match self.integer() {
            Some((false, size)) => Ok(size),
            _ => Err(self.not_a(what)),
        }
    }

    /// A literal, or `None` for 0.
    #[inline]
    pub fn literal(&self) -> Parse<Option<Lit>> {
        match self.integer() {
            Some((false, 0)) => Ok(None),
            Some((true, 0)) => {
                Err(self.problem("'-0' is not a literal; end a clause with a plain 0"))
            }
            Some((is_negative, size)) if size <= MAX_VARIABLES as u64 => {
                Ok(Lit::from_dimacs(if is_negative { -(size as i64) } else { size as i64 }))
            }
            Some((_, size)) => Err(self.problem(format!(
                "variable {size} is past the limit of {MAX_VARIABLES}; number the variables from 1"
            ))),
            None => Err(self.not_a("a literal (an integer such as 3 or -3)")),
        }
    }

    #[cold]
    fn not_a(&self, what: &str) -> Problem {
        let word = self.quoted();
        self.problem(if self.is_integer() && self.integer().is_none() {
            format!("the number {word} overflows: it is too large for {what}")
        } else if self.bytes.iter().any(u8::is_ascii_alphabetic) {
            format!("expected {what}, found letters: {word}; replace names by numbers")
        } else {
            format!("expected {what}, found {word}")
        })
    }

    /// A declared number of variables.
    pub fn variable_count(&self) -> Parse<usize> {
        self.limited_count("variables", MAX_VARIABLES)
    }

    /// A declared number of nodes.
    pub fn node_count(&self) -> Parse<usize> {
        self.limited_count("nodes", MAX_NODES)
    }

    fn limited_count(&self, things: &str, limit: usize) -> Parse<usize> {
        match self.count(&format!("the number of {things}"))? {
            count if count <= limit as u64 => Ok(count as usize),
            count => Err(self.problem(format!("{count} {things} is past the limit of {limit}"))),
        }
    }

    /// A node of a graph that numbers them from 1 to `nodes`, counted from 0.
    #[inline]
    pub fn node_from_one(&self, nodes: usize) -> Parse<u32> {
        match self.count("a node number")? {
            node if (1..=nodes as u64).contains(&node) => Ok(node as u32 - 1),
            node => {
                Err(self.problem(format!("node {node} is not between 1 and the declared {nodes}")))
            }
        }
    }
}

/// The words of one line, up to a `#` comment.
#[derive(Clone, Debug)]
pub(super) struct Words<'a> {
    /// Ends where the line ends.
    text: &'a [u8],
    offset: usize,
}

impl<'a> Words<'a> {
    /// From `offset` to the end of its line.
    pub fn at(text: &'a [u8], offset: usize) -> Self {
        let text = &text[..line_end(text, offset)];
        Self { text, offset }
    }

    /// Where the next line starts; past the end of the text if there is none.
    pub fn next_line(&self) -> usize {
        self.text.len() + 1
    }

    /// The next word, or an error that says what the line should hold.
    #[inline]
    pub fn expect(&mut self, form: &str) -> Parse<Word<'a>> {
        self.next().ok_or_else(|| {
            Problem::at(self.offset, format!("this line is cut short: expected {form}"))
        })
    }

    /// An error if a word is left.
    #[inline]
    pub fn finish(&mut self, form: &str) -> Parse<()> {
        match self.next() {
            None => Ok(()),
            Some(word) => {
                Err(word.problem(format!("expected only {form}, but {} follows", word.quoted())))
            }
        }
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    #[inline]
    fn next(&mut self) -> Option<Word<'a>> {
        let rest = &self.text[self.offset..];
        let start = rest.iter().position(|&byte| !is_blank(byte))?;
        if rest[start] == b'#' && !is_spreadsheet_error(&rest[start..]) {
            return None;
        }
        let len = rest[start..].iter().take_while(|&&byte| !is_blank(byte)).count();
        let offset = self.offset + start;
        self.offset = offset + len;
        Some(Word { offset, bytes: &rest[start..start + len] })
    }
}

/// Such a cell stands for lost data, and must not pass for a comment.
#[cold]
fn is_spreadsheet_error(text: &[u8]) -> bool {
    ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"]
        .iter()
        .any(|error| text.starts_with(error.as_bytes()))
}

/// A line that is neither blank nor a comment.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub first: Word<'a>,
    pub rest: Words<'a>,
}

impl<'a> Row<'a> {
    pub fn words(&self) -> impl Iterator<Item = Word<'a>> + use<'a> {
        std::iter::once(self.first).chain(self.rest.clone())
    }
}

/// Every line but blank ones and those that start with `c`, `#` or `%`.
pub(super) fn rows(text: &[u8]) -> impl Iterator<Item = Row<'_>> + Clone {
    table_rows(text).filter(|row| !matches!(row.first.bytes[0], b'c' | b'C'))
}

/// Like [`rows`], but a comment's `c` must stand alone: in a table, `count` is a title and `cat` a node.
pub(super) fn table_rows(text: &[u8]) -> impl Iterator<Item = Row<'_>> + Clone {
    let is_comment = move |first: &Word| match first.bytes {
        b"c" | b"C" => text.get(first.offset + 1).is_none_or(u8::is_ascii_whitespace),
        bytes => bytes[0] == b'%',
    };
    let mut offset = 0;
    std::iter::from_fn(move || {
        while offset < text.len() {
            let mut rest = Words::at(text, offset);
            offset = rest.next_line();
            if let Some(first) = rest.next()
                && !is_comment(&first)
            {
                return Some(Row { first, rest });
            }
        }
        None
    })
}

/// The error for a text with no rows.
pub(super) fn nothing_to_read(text: &[u8]) -> Problem {
    let is_empty = text.iter().all(u8::is_ascii_whitespace);
    let state = if is_empty { "is empty" } else { "holds only comments" };
    Problem::at(
        0,
        format!("the file {state}: no header, clause or edge (the empty formula is 'p cnf 0 0')"),
    )
}

/// Appends an edge, or fails where there is no room for it.
#[inline]
pub(super) fn push_edge<T>(edges: &mut Vec<[T; 2]>, edge: [T; 2], offset: usize) -> Parse<()> {
    if edges.len() == MAX_EDGES {
        return Err(Problem::at(offset, format!("past the limit of {MAX_EDGES} edges")));
    }
    edges
        .try_reserve(1)
        .map_err(|_| Problem::at(offset, "not enough memory for this many edges"))?;
    edges.push(edge);
    Ok(())
}
