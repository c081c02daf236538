//! Reads the text form, by recursive descent.

use super::token::{self, Token};
use super::{Expr, Names};

/// How deep brackets may be nested in a formula's text.
pub const MAX_NESTING: usize = 256;

/// What is wrong in a formula's text. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {cause}")]
#[non_exhaustive]
pub struct ParseError {
    /// Counting from 1.
    pub line: usize,
    /// In characters, counting from 1.
    pub column: usize,
    /// What was expected there.
    pub cause: String,
}

type Parsed = Result<Expr, ParseError>;

impl Expr {
    /// Reads a formula, and adds its variables to `names`.
    ///
    /// | binds | meaning | spellings |
    /// |---|---|---|
    /// | tightest | not | `!` `~` `-` `¬` `not` |
    /// | | and | `&` `&&` `/\` `∧` `and` |
    /// | | or | `\|` `\|\|` `\/` `∨` `or` |
    /// | | implies, grouping to the right | `->` `=>` `→` `⇒` |
    /// | loosest | equivalent, grouping to the right | `<->` `<=>` `↔` `⇔` `≡` |
    ///
    /// The constants are `true`, `⊤`, `false` and `⊥`. A name starts with a letter or `_`, and may
    /// go on with digits, `'` and `.` too. `#` starts a comment.
    ///
    /// # Errors
    /// If the text is no formula, or nests brackets deeper than [`MAX_NESTING`].
    pub fn parse(text: &str, names: &mut Names) -> Parsed {
        let mut parser = Parser { text, rest: token::skip_space(text), names, depth: 0 };
        let expr = parser.joined(0)?;
        parser.expect(Token::End, "an operator or the end").map(|()| expr)
    }
}

/// From the loosest to the tightest.
const OPERATORS: [Token; 4] = [Token::Iff, Token::Implies, Token::Or, Token::And];

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    names: &'a mut Names,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Steps over the next symbol if it is `wanted`, and returns its text.
    fn take(&mut self, wanted: Token) -> Option<&'a str> {
        let (token, len) = token::first(self.rest);
        let (taken, rest) = self.rest.split_at(len);
        (token == wanted).then(|| {
            self.rest = token::skip_space(rest);
            taken
        })
    }

    fn expect(&mut self, wanted: Token, expected: &str) -> Result<(), ParseError> {
        self.take(wanted).map(drop).ok_or_else(|| self.unexpected(expected))
    }

    fn unexpected(&self, expected: &str) -> ParseError {
        let found = match token::first(self.rest) {
            (Token::End, _) => "the end".to_owned(),
            (_, len) => format!("'{}'", self.rest[..len].escape_debug()),
        };
        self.error(format!("expected {expected}, found {found}"))
    }

    fn error(&self, cause: String) -> ParseError {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let before = if self.rest.is_empty() { before.trim_end() } else { before };
        let line = before.split('\n').count();
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        ParseError { line, column, cause }
    }

    /// Operands joined by the operator of this level.
    fn joined(&mut self, level: usize) -> Parsed {
        let Some(&operator) = OPERATORS.get(level) else { return self.negated() };
        let mut operands = vec![self.joined(level + 1)?];
        while self.take(operator).is_some() {
            operands.push(self.joined(level + 1)?);
        }
        Ok(join(operator, operands))
    }

    fn negated(&mut self) -> Parsed {
        let negations = std::iter::from_fn(|| self.take(Token::Not)).count();
        Ok((0..negations).fold(self.atom()?, |operand, _| !operand))
    }

    fn atom(&mut self) -> Parsed {
        if let Some(name) = self.take(Token::Name) {
            return Ok(Expr::var(self.names.intern(name)));
        }
        if let Some(value) =
            [true, false].into_iter().find(|&value| self.take(Token::Constant(value)).is_some())
        {
            return Ok(Expr::constant(value));
        }
        if self.depth == MAX_NESTING && token::first(self.rest).0 == Token::Open {
            return Err(self.error(format!("brackets are nested past the limit of {MAX_NESTING}")));
        }
        self.expect(Token::Open, "a name, true, false or '('")?;
        self.depth += 1;
        let inner = self.joined(0)?;
        self.depth -= 1;
        self.expect(Token::Close, "an operator or ')'").map(|()| inner)
    }
}

fn join(operator: Token, operands: Vec<Expr>) -> Expr {
    let pair = match operator {
        Token::And => return Expr::and(operands),
        Token::Or => return Expr::or(operands),
        Token::Implies => Expr::implies,
        _ => Expr::iff,
    };
    let joined = operands.into_iter().rev().reduce(|right, left| pair(left, right));
    joined.expect("there is always a first operand")
}
