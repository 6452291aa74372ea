//! The tokenizer for µJava and for µJVM text.

use crate::{Error, Span, limits};

const KEYWORDS: &str = "boolean class else extends false if int new null public return this true \
    void while";
const OTHER_JAVA_KEYWORDS: &str = "_ abstract assert break byte case catch char const continue \
    default do double enum final finally float for goto implements import instanceof interface long \
    native package private protected short static strictfp super switch synchronized throw throws \
    transient try volatile";
const OTHER_JAVA_OPERATORS: &str =
    "++ -- += -= *= /= != <= >= && || -> ! * / % < > & | ^ ~ ? : @ [";

/// Hints that name µJava's alternative to some of Java's keywords and operators.
const ALTERNATIVES: [(&str, &str); 3] = [
    ("static", ", where a run is `new Main().main()`"),
    ("for do", ", whose loop is `while`"),
    ("++ -- += -= != <= >= && || ! * / % < >", ", whose operators are `+`, `-` and `==`"),
];

/// The two languages that are read as tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Java,
    Jvm,
}

/// A cursor on the tokens of a text. The last token is empty.
pub(crate) struct Tokens<'a> {
    pub(crate) language: Language,
    source: &'a str,
    spans: Vec<Span>,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub(crate) fn of(source: &'a str, language: Language) -> Result<Self, Error> {
        let (mut spans, mut rest) = (Vec::new(), source.trim_start());
        while let Some(first) = rest.chars().next() {
            let start = source.len() - rest.len();
            let until = |is_end: fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
            let length = if rest.starts_with("//") {
                until(|c| c == '\n' || c == '\r')
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let unclosed = || Error::new(&(start..start + 2), "this comment is never closed");
                comment.find("*/").ok_or_else(unclosed)? + "/**/".len()
            } else {
                let length = match rest.get(..2) {
                    _ if is_in_word(first) => until(|c| !is_in_word(c)),
                    Some(pair) if pair == "==" || is_among(OTHER_JAVA_OPERATORS, pair) => 2,
                    _ => first.len_utf8(),
                };
                limits::NAME.check(length, &(start..start + length))?;
                spans.push(start..start + length);
                length
            };
            rest = rest[length..].trim_start();
        }
        let end = spans.last().map_or(0, |last| last.end);
        spans.push(end..end);
        Ok(Self { language, source, spans, at: 0 })
    }

    pub(crate) fn peek(&self, ahead: usize) -> &'a str {
        self.spans.get(self.at + ahead).map_or("", |span| self.text(span))
    }

    pub(crate) fn text(&self, span: &Span) -> &'a str {
        &self.source[span.clone()]
    }

    /// The span of the next token.
    pub(crate) fn span(&self) -> Span {
        self.spans[self.at].clone()
    }

    /// The span from `start` to the last token that was taken.
    pub(crate) fn since(&self, start: &Span) -> Span {
        start.start..self.spans[self.at.saturating_sub(1)].end.max(start.end)
    }

    pub(crate) fn take(&mut self) -> &'a str {
        let token = self.peek(0);
        self.at += usize::from(!token.is_empty());
        token
    }

    pub(crate) fn eat(&mut self, token: &str) -> bool {
        self.peek(0) == token && self.take() == token
    }

    pub(crate) fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(crate) fn name(&mut self) -> Result<&'a str, Error> {
        if is_name(self.peek(0)) { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    /// Reads a decimal `int`, which may be negative.
    pub(crate) fn integer(&mut self) -> Result<i32, Error> {
        let (start, sign) = (self.span(), if self.eat("-") { "-" } else { "" });
        if !is_number(self.peek(0)) {
            return Err(self.expected("a number"));
        }
        let digits = self.take();
        let is_octal = digits.len() > 1 && digits.starts_with('0');
        let number = format!("{sign}{digits}").parse().ok().filter(|_| !is_octal);
        let message = "a number must fit an int, and be plain decimal with no leading zero";
        number.ok_or_else(|| Error::new(&self.since(&start), message))
    }

    /// Reads items that are separated by commas and enclosed in brackets.
    pub(crate) fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.expect(open)?;
        let mut items = Vec::new();
        while self.peek(0) != close && (items.is_empty() || self.eat(",")) {
            items.push(item(self)?);
        }
        self.expect(close).map(|()| items)
    }

    pub(crate) fn expected(&self, what: &str) -> Error {
        let message = match self.peek(0) {
            "" => format!("expected {what}, but the file ends"),
            "\u{FFFD}" => "this is not UTF-8".into(),
            "\"" | "'" => self.only_java("strings and characters are"),
            "[" => self.only_java("arrays are"),
            found
                if is_among(OTHER_JAVA_KEYWORDS, found)
                    || is_among(OTHER_JAVA_OPERATORS, found) =>
            {
                let instead = ALTERNATIVES.iter().find(|(words, _)| is_among(words, found));
                let instead = instead.filter(|_| self.language == Language::Java);
                self.only_java(&format!("`{found}` is")) + instead.map_or("", |(_, it)| it)
            }
            found => format!("expected {what}, but found `{found}`"),
        };
        Error::new(&self.span(), message)
    }

    /// Says that a feature exists only in Java. `subject` includes its verb, as in "arrays are".
    pub(crate) fn only_java(&self, subject: &str) -> String {
        let language = if self.language == Language::Java { "µJava" } else { "µJVM code" };
        format!("{subject} Java, but not {language}")
    }
}

pub(crate) fn is_name(token: &str) -> bool {
    let is_reserved = is_among(KEYWORDS, token) || is_among(OTHER_JAVA_KEYWORDS, token);
    token.starts_with(is_in_word) && !is_number(token) && !is_reserved
}

pub(crate) fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

pub(crate) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

fn is_among(words: &str, token: &str) -> bool {
    words.split(' ').any(|word| word == token)
}
