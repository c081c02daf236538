//! Reads a solver's answer: `s` and `v` lines, MiniSat's result file, or a plain list of literals.
//!
//! It streams, and holds two flags a variable of the formula, however much is printed.

use std::io::{self, BufRead};
use std::path::Path;

use super::lex::{Word, is_blank};
use super::{Diagnostic, load, text_of};
use crate::cnf::{Lit, Var};
use crate::twosat::Verdict;

/// No keyword or literal is longer, so the rest of a longer word need not be kept.
const LONGEST_WORD: usize = 32;

/// What a solver said.
#[derive(Debug)]
pub(crate) struct Claim {
    pub verdict: Option<Verdict>,
    /// Whether it printed a model, even one with no literals.
    pub has_model: bool,
    /// The first variable that it gave both values.
    pub contradictory: Option<Var>,
    /// The first line that makes no sense, and why.
    pub garbled: Option<(usize, String)>,
    /// Whether each literal was listed, by node. Variables that the formula lacks are dropped.
    listed: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Unread,
    Status,
    Literals,
    Ignored,
}

impl Claim {
    /// Reads a file that holds an answer and nothing else.
    pub fn from_file(path: &Path, variables: usize) -> Result<Self, Diagnostic> {
        Self::parse(path, &load(path)?, variables)
    }

    pub fn parse(path: &Path, bytes: &[u8], variables: usize) -> Result<Self, Diagnostic> {
        let text = text_of(path, bytes)?;
        // Where there are `v` lines, the rest is a solver's chatter.
        let starts_with_v =
            |line: &[u8]| matches!(line.trim_ascii_start(), [b'v' | b'V', b' ' | b'\t', ..]);
        let bare_literals = !text.split(|&byte| byte == b'\n').any(starts_with_v);
        let claim = Self::read(&text[..], variables, bare_literals)
            .map_err(|error| Diagnostic::new(path, None, error))?;
        match claim.garbled {
            Some((line, cause)) => Err(Diagnostic::new(path, Some(line), cause)),
            None => Ok(claim),
        }
    }

    /// Reads a solver's standard output to its end. Only `v` lines hold literals there.
    pub fn from_output(output: impl BufRead, variables: usize) -> io::Result<Self> {
        Self::read(output, variables, false)
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.listed.get(lit.node() as usize) == Some(&true)
    }

    fn read(mut source: impl BufRead, variables: usize, bare_literals: bool) -> io::Result<Self> {
        let mut claim = Self {
            verdict: None,
            has_model: false,
            contradictory: None,
            garbled: None,
            listed: vec![false; 2 * variables],
        };
        let (mut word, mut state, mut line) = (Vec::new(), Line::Unread, 1);
        loop {
            let chunk = source.fill_buf()?;
            let len = chunk.len();
            for &byte in if len == 0 { b"\n" } else { chunk } {
                let ends_word = byte == b'\n' || is_blank(byte) || byte == b'[' || byte == b']';
                if !ends_word && word.len() < LONGEST_WORD && state != Line::Ignored {
                    word.push(byte);
                } else if ends_word && !word.is_empty() {
                    state = claim
                        .take(Word { offset: 0, bytes: &word }, state, bare_literals)
                        .unwrap_or_else(|cause| {
                            claim.garbled.get_or_insert((line, cause));
                            Line::Ignored
                        });
                    word.clear();
                }
                if byte == b'\n' {
                    (state, line) = (Line::Unread, line + 1);
                }
            }
            if len == 0 {
                return Ok(claim);
            }
            source.consume(len);
        }
    }

    /// Takes in one word, and returns what the rest of its line is.
    fn take(&mut self, word: Word, state: Line, bare_literals: bool) -> Result<Line, String> {
        let is_comment = matches!(word.bytes[0], b'c' | b'C' | b'#');
        match (state, verdict_of(word)) {
            (Line::Unread, _) if word.is("s") => Ok(Line::Status),
            (Line::Unread, _) if word.is("v") => {
                self.has_model = true;
                Ok(Line::Literals)
            }
            // In chatter, only the long forms that MiniSat prints are verdicts.
            (Line::Unread, Some(_)) if !bare_literals && word.bytes.len() < "SATISFIABLE".len() => {
                Ok(Line::Ignored)
            }
            (Line::Unread | Line::Status, Some(verdict)) => match self.verdict.replace(verdict) {
                Some(earlier) if earlier != verdict => {
                    Err(format!("the verdict {verdict} follows the verdict {earlier}"))
                }
                _ => Ok(if bare_literals { Line::Literals } else { Line::Ignored }),
            },
            (Line::Status, None) => Err(format!("{} is not a verdict", word.quoted())),
            (Line::Unread, None) if !bare_literals => Ok(Line::Ignored),
            _ if is_comment => Ok(Line::Ignored),
            _ => {
                self.has_model = true;
                if let Some(lit) = word.literal().map_err(|problem| problem.cause)? {
                    self.list(lit);
                }
                Ok(Line::Literals)
            }
        }
    }

    fn list(&mut self, lit: Lit) {
        if self.is_true(!lit) {
            self.contradictory.get_or_insert(lit.var());
        }
        if let Some(listed) = self.listed.get_mut(lit.node() as usize) {
            *listed = true;
        }
    }
}

fn verdict_of(word: Word) -> Option<Verdict> {
    let names = [
        ("SAT", Verdict::Sat),
        ("SATISFIABLE", Verdict::Sat),
        ("UNSAT", Verdict::Unsat),
        ("UNSATISFIABLE", Verdict::Unsat),
        ("UNKNOWN", Verdict::Unknown),
        ("INDET", Verdict::Unknown),
        ("INDETERMINATE", Verdict::Unknown),
    ];
    names.into_iter().find(|(name, _)| word.is(name)).map(|(_, verdict)| verdict)
}
