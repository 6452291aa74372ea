//! Text to tokens.

use std::borrow::Cow;

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A run of characters that are neither spaces nor separators, or a single brace.
    Word,
    /// The text between double quotes, with its escapes still in place. It is never a keyword.
    Quoted,
    /// A comma or the end of a line.
    Separator,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'t> {
    pub(crate) kind: Kind,
    pub(crate) text: &'t str,
    pub(crate) line: usize,
}

pub(crate) fn tokenize(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::with_capacity(text.len() / 4);
    for (line, source) in (1..).zip(text.lines()) {
        let mut rest = source.trim_ascii();
        while !(rest.is_empty() || rest == "\\" || rest.starts_with("//")) {
            let (kind, text, after) =
                first_token(rest).ok_or_else(|| Error::new(line, "unclosed string"))?;
            tokens.push(Token { kind, text, line });
            rest = after.trim_ascii_start();
        }
        if rest != "\\" {
            tokens.push(Token { kind: Kind::Separator, text: "", line });
        }
    }
    Ok(tokens)
}

/// Splits a token off non-empty `text`. Fails only on an unclosed string.
fn first_token(text: &str) -> Option<(Kind, &str, &str)> {
    if let Some(rest) = text.strip_prefix(',') {
        return Some((Kind::Separator, "", rest));
    }
    if let Some(rest) = text.strip_prefix('"') {
        let mut escaped = false;
        let end = rest.bytes().position(|byte| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        })?;
        return Some((Kind::Quoted, &rest[..end], &rest[end + 1..]));
    }
    let ends_word = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b',' | b'{' | b'}');
    let end = text.bytes().position(ends_word).unwrap_or(text.len()).max(1);
    Some((Kind::Word, &text[..end], &text[end..]))
}

impl<'t> Token<'t> {
    /// The text in modified UTF-8 (JVMS 4.4.7), with escapes applied.
    pub(crate) fn encode(&self) -> Result<Cow<'t, [u8]>> {
        if self.text.bytes().all(|byte| matches!(byte, 1..=0x7f) && byte != b'\\') {
            return Ok(self.text.as_bytes().into());
        }
        let mut out = Vec::new();
        let mut rest = self.text;
        while let Some((plain, escape)) = rest.split_once('\\') {
            put_modified_utf8(plain, &mut out);
            let (byte, after) =
                unescape(escape).ok_or_else(|| Error::new(self.line, "unknown escape"))?;
            out.push(byte);
            rest = after;
        }
        put_modified_utf8(rest, &mut out);
        Ok(out.into())
    }
}

/// Reads what follows a backslash.
fn unescape(text: &str) -> Option<(u8, &str)> {
    match text.split_at_checked(1)? {
        ("\\", rest) => Some((b'\\', rest)),
        ("\"", rest) => Some((b'"', rest)),
        ("x", rest) => {
            let (digits, rest) = rest.split_at_checked(2)?;
            Some((u8::from_str_radix(digits, 16).ok()?, rest))
        }
        _ => None,
    }
}

fn put_modified_utf8(text: &str, out: &mut Vec<u8>) {
    let continuation = |bits: u16| 0x80 | (bits & 0x3f) as u8;
    for unit in text.encode_utf16() {
        match unit {
            1..=0x7f => out.push(unit as u8),
            0 | 0x80..=0x7ff => out.extend([0xc0 | (unit >> 6) as u8, continuation(unit)]),
            _ => {
                out.extend([
                    0xe0 | (unit >> 12) as u8,
                    continuation(unit >> 6),
                    continuation(unit),
                ]);
            }
        }
    }
}
