//! Between modified UTF-8 and the strings of Rust.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};

use super::first_char;

/// Version 1 of the stored formats never has these noncharacters as they are, and a name must
/// match what a baseline holds.
fn is_reserved(c: char) -> bool {
    matches!(c, '\u{FDD0}'..='\u{FDD3}')
}

/// Shows a string from a class file. What is no character shows as U+FFFD.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a>(pub &'a [u8]);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match core::str::from_utf8(self.0) {
            Ok(text) if text.is_ascii() => f.write_str(text),
            Ok(text) => write_chars(f, text.chars()),
            Err(_) => write_chars(f, chars(self.0)),
        }
    }
}

fn write_chars(f: &mut fmt::Formatter<'_>, mut chars: impl Iterator<Item = char>) -> fmt::Result {
    chars.try_for_each(|c| {
        f.write_char(if is_reserved(c) { char::REPLACEMENT_CHARACTER } else { c })
    })
}

impl From<Text<'_>> for String {
    fn from(text: Text<'_>) -> Self {
        text.to_string()
    }
}

/// Encodes text, such as a file name, as a class file would.
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    if text.bytes().all(|byte| byte != 0 && byte < 0xF0) {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::new();
    text.encode_utf16().for_each(|unit| push_unit(&mut bytes, unit));
    Cow::Owned(bytes)
}

/// Appends a UTF-16 code unit in its shortest form.
pub(crate) fn push_unit(bytes: &mut Vec<u8>, unit: u16) {
    let tail = |shift: u16| 0x80 | (unit >> shift) as u8 & 0x3F;
    match unit {
        1..0x80 => bytes.push(unit as u8),
        0 | 0x80..0x800 => bytes.extend([0xC0 | (unit >> 6) as u8, tail(0)]),
        _ => bytes.extend([0xE0 | (unit >> 12) as u8, tail(6), tail(0)]),
    }
}

/// A name as text from which [`unescape`] gets the same bytes back. No name holds a dot, so a byte
/// that is part of no proper character is written as a dot and two hexadecimal digits.
pub fn escape(mut bytes: &[u8]) -> String {
    // Nearly every name is plain ASCII, and linking escapes millions of them.
    if let Ok(plain) = core::str::from_utf8(bytes)
        && plain.is_ascii()
        && !bytes.contains(&b'.')
    {
        return plain.into();
    }
    let mut text = String::with_capacity(bytes.len());
    while let [first, ..] = bytes {
        let (c, length) =
            if first.is_ascii() { (char::from(*first), 1) } else { first_char(bytes) };
        let (head, rest) = bytes.split_at(length);
        let is_proper = first.is_ascii() || *encode(c.encode_utf8(&mut [0; 4])) == *head;
        if is_proper && c != '.' && !is_reserved(c) {
            text.push(c);
        } else {
            head.iter().for_each(|byte| _ = write!(text, ".{byte:02X}"));
        }
        bytes = rest;
    }
    text
}

pub fn unescape(text: &str) -> Cow<'_, [u8]> {
    let mut parts = text.split('.');
    let mut bytes = encode(parts.next().unwrap_or_default());
    for part in parts {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.to_mut().push(byte.unwrap_or(b'.'));
        bytes.to_mut().extend_from_slice(&encode(if byte.is_some() { &part[2..] } else { part }));
    }
    bytes
}

fn chars(mut bytes: &[u8]) -> impl Iterator<Item = char> {
    core::iter::from_fn(move || {
        let (c, length) = (!bytes.is_empty()).then(|| first_char(bytes))?;
        bytes = &bytes[length..];
        Some(c)
    })
}
