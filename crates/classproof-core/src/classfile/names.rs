//! The grammar of names (JVMS 4.2). Before version 49 they are Java identifiers.

use unicode_properties::{GeneralCategory as Category, UnicodeGeneralCategory};
use wide::i8x16;

use super::scan::{Lanes, is};
use super::{CLASS_INITIALIZER, CONSTRUCTOR, Padded, Version};
use crate::mutf8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grammar {
    Identifiers,
    Unqualified,
    /// Like `Unqualified`, but a class name may have empty parts.
    EmptyParts,
}

impl Grammar {
    pub(crate) fn of(version: Version) -> Self {
        if version.major < 49 { Self::Identifiers } else { Self::Unqualified }
    }

    #[inline(always)]
    pub(super) fn is_field_name(self, name: Padded<'_>) -> bool {
        match self {
            Self::Identifiers => is_identifier(name.bytes(), false),
            Self::Unqualified | Self::EmptyParts => {
                name.get(0).is_some() && !name.has::<2>(|it| is_separator(it.bytes))
            }
        }
    }

    #[inline(always)]
    pub(super) fn is_method_name(self, name: Padded<'_>) -> bool {
        let is_ordinary = match self {
            Self::Identifiers => is_identifier(name.bytes(), false),
            Self::Unqualified | Self::EmptyParts => {
                let is_reserved =
                    |bytes: i8x16| is_separator(bytes) | is(bytes, b'<') | is(bytes, b'>');
                name.get(0).is_some() && !name.has::<2>(|lanes| is_reserved(lanes.bytes))
            }
        };
        is_ordinary || name.bytes() == CONSTRUCTOR || name.bytes() == CLASS_INITIALIZER
    }

    /// The length of the name of a class or interface that `text` starts with, if it does.
    #[inline(always)]
    pub(super) fn class_name_length(self, text: Padded<'_>) -> Option<usize> {
        if self != Self::Unqualified {
            let name = text.first(text.find::<4>(|lanes| is(lanes.bytes, b';'))).bytes();
            let is_legal = match self {
                Self::Identifiers => is_identifier(name, true),
                _ => !text.first(name.len()).has::<4>(|it| is(it.bytes, b'[') | is(it.bytes, b'.')),
            };
            return is_legal.then_some(name.len());
        }
        let length = text.find::<4>(|Lanes { bytes, next }| {
            is(bytes, b';') | is(bytes, b'[') | is(bytes, b'.') | is(bytes, b'/') & is(next, b'/')
        });
        (text.get(length.checked_sub(1)?)? != b'/' && text.get(0)? != b'/').then_some(length)
    }
}

#[inline(always)]
fn is_separator(bytes: i8x16) -> i8x16 {
    is(bytes, b'.') | is(bytes, b';') | is(bytes, b'[') | is(bytes, b'/')
}

/// Whether `name` is a Java identifier. Only its very first character must be one that starts an
/// identifier, even if it has slashes.
#[inline(never)]
pub(super) fn is_identifier(name: &[u8], with_slashes: bool) -> bool {
    let mut at = 0;
    while let Some(&byte) = name.get(at) {
        let (allowed, length) = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => (true, 1),
            b'0'..=b'9' => (at > 0, 1),
            b'/' => (with_slashes && name.get(at + 1) != Some(&b'/'), 1),
            0x80.. => {
                let (c, length) = mutf8::first_char(&name[at..]);
                (starts_identifier(c) || at > 0 && continues_identifier(c), length)
            }
            _ => (false, 1),
        };
        if !allowed {
            return false;
        }
        at += length;
    }
    at > 0
}

/// The same test as Java's `Character.isJavaIdentifierStart`.
fn starts_identifier(c: char) -> bool {
    matches!(
        c.general_category(),
        Category::UppercaseLetter
            | Category::LowercaseLetter
            | Category::TitlecaseLetter
            | Category::ModifierLetter
            | Category::OtherLetter
            | Category::LetterNumber
            | Category::CurrencySymbol
            | Category::ConnectorPunctuation
    )
}

/// Whether `Character.isJavaIdentifierPart` allows a character that cannot start an identifier.
fn continues_identifier(c: char) -> bool {
    matches!(c, '\0'..='\x08' | '\x0E'..='\x1B' | '\x7F'..='\u{9F}')
        || matches!(
            c.general_category(),
            Category::DecimalNumber
                | Category::SpacingMark
                | Category::NonspacingMark
                | Category::Format
        )
}
