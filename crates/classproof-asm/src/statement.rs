//! A cursor over the tokens of one statement.

use std::borrow::Cow;
use std::iter::Peekable;

use crate::bytes::Width;
use crate::error::{Error, Result};
use crate::lexer::{Kind, Token};

/// Braces are read by recursion, which this keeps within the stack.
const MAX_NESTING: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Statement<'t> {
    rest: &'t [Token<'t>],
    /// The line of the token read last.
    line: usize,
    open_braces: usize,
}

pub(crate) fn split<'t>(tokens: &'t [Token<'t>]) -> impl Iterator<Item = Statement<'t>> {
    (tokens.split(|token| token.kind == Kind::Separator))
        .filter_map(|rest| Some(Statement { rest, line: rest.first()?.line, open_braces: 0 }))
}

/// Takes the next statement, unless one of `keywords` starts it.
pub(crate) fn next_before<'t>(
    statements: &mut Peekable<impl Iterator<Item = Statement<'t>>>,
    keywords: &[&str],
) -> Option<Statement<'t>> {
    statements.next_if(|next| !next.peek_word().is_some_and(|word| keywords.contains(&word)))
}

/// Reads a decimal or `0x` number with an optional sign.
pub(crate) fn parse_number(word: &str) -> Option<i64> {
    match word.split_once("0x") {
        Some(("" | "+", digits)) => i64::from_str_radix(digits, 16).ok(),
        Some(("-", digits)) => i64::from_str_radix(digits, 16).ok()?.checked_neg(),
        _ => word.parse().ok(),
    }
}

impl<'t> Statement<'t> {
    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.line, message)
    }

    /// Makes the error for a next token that is not `what`.
    pub(crate) fn expected(&self, what: &str) -> Error {
        match self.rest.first() {
            Some(next) => Error::new(next.line, format!("expected {what}, found `{}`", next.text)),
            None => self.error(format!("expected {what}")),
        }
    }

    /// Whether the statement, or the braces being read, hold nothing more.
    pub(crate) fn at_end(&self) -> bool {
        self.rest.is_empty() || self.peek_word() == Some("}")
    }

    pub(crate) fn finish(&self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the statement")) }
    }

    pub(crate) fn peek_word(&self) -> Option<&'t str> {
        self.rest.first().filter(|token| token.kind == Kind::Word).map(|token| token.text)
    }

    fn advance(&mut self) -> Option<&'t Token<'t>> {
        let token = self.rest.split_off_first()?;
        self.line = token.line;
        Some(token)
    }

    /// Takes the next word if `parse` accepts it.
    pub(crate) fn eat_with<T>(&mut self, parse: impl FnOnce(&'t str) -> Option<T>) -> Option<T> {
        let value = parse(self.peek_word()?)?;
        self.advance();
        Some(value)
    }

    pub(crate) fn eat(&mut self, keyword: &str) -> bool {
        self.eat_with(|word| (word == keyword).then_some(())).is_some()
    }

    /// Takes the next word, which `parse` must accept as `what`.
    pub(crate) fn require<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&'t str) -> Option<T>,
    ) -> Result<T> {
        self.eat_with(parse).ok_or_else(|| self.expected(what))
    }

    pub(crate) fn number(&mut self, width: Width) -> Result<i64> {
        let value = self.require("a number", parse_number)?;
        self.fit(value, width)
    }

    pub(crate) fn fit(&self, value: i64, width: Width) -> Result<i64> {
        if width.holds(value) {
            Ok(value)
        } else {
            Err(self.error(format!("{value} does not fit in u{}", width as u8)))
        }
    }

    /// Reads `keyword NUMBER` if it comes next.
    pub(crate) fn option(&mut self, keyword: &str, width: Width) -> Result<Option<i64>> {
        self.eat(keyword).then(|| self.number(width)).transpose()
    }

    /// Reads a word or a string, as modified UTF-8.
    pub(crate) fn text(&mut self) -> Result<Cow<'t, [u8]>> {
        let token = if self.at_end() { None } else { self.advance() };
        token.ok_or_else(|| self.expected("a name"))?.encode()
    }

    /// Reads `{ ... }` with `read`, if a brace comes next.
    pub(crate) fn braced<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.eat("{") {
            return Ok(None);
        }
        if self.open_braces == MAX_NESTING {
            return Err(self.error("braces are nested too deeply"));
        }
        self.open_braces += 1;
        let value = read(self)?;
        self.open_braces -= 1;
        if self.eat("}") { Ok(Some(value)) } else { Err(self.expected("`}`")) }
    }
}
