//! The grammar of names (JVMS 4.2). Before version 49 they are Java identifiers.

use unicode_properties::{GeneralCategory as Category, UnicodeGeneralCategory};

use super::{CLASS_INITIALIZER, CONSTRUCTOR, Version, mutf8};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grammar {
    Identifiers,
    Unqualified,
}

impl Grammar {
    pub(super) fn of(version: Version) -> Self {
        if version.major < 49 { Self::Identifiers } else { Self::Unqualified }
    }

    pub(super) fn is_field_name(self, name: &[u8]) -> bool {
        match self {
            Self::Identifiers => is_identifier(name, false),
            Self::Unqualified => {
                !name.is_empty() && !name.iter().any(|byte| b".;[/".contains(byte))
            }
        }
    }

    pub(super) fn is_method_name(self, name: &[u8]) -> bool {
        name == CONSTRUCTOR
            || name == CLASS_INITIALIZER
            || self.is_field_name(name) && !name.iter().any(|byte| b"<>".contains(byte))
    }

    /// Whether this names a class or an interface. An array type is no such name.
    pub(super) fn is_class_name(self, name: &[u8]) -> bool {
        match self {
            Self::Identifiers => is_identifier(name, true),
            Self::Unqualified => {
                name.split(|&byte| byte == b'/').all(|part| self.is_field_name(part))
            }
        }
    }
}

/// Only the very first character must be one that starts an identifier, even with slashes.
fn is_identifier(name: &[u8], with_slashes: bool) -> bool {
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

/// `Character.isJavaIdentifierStart`.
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

/// What `Character.isJavaIdentifierPart` adds to that.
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
