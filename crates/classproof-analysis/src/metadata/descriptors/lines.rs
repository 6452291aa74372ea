//! The formats that have one entry on a line: provider-configuration files and properties.

use std::iter;

use classproof_core::classfile::is_java_name;
use classproof_core::mutf8;

use super::description::{IllegalLine, Listed};
use crate::metadata::names::{internal_name, is_binary_name, spring_class};
use crate::text;

/// The providers in a file of `META-INF/services`. `ServiceLoader` reads UTF-8 only, and takes a
/// byte-order mark for a part of the first line.
pub(super) fn providers(bytes: &[u8]) -> Result<Vec<Listed>, IllegalLine> {
    let provider = |(name, line): (&str, u32)| match is_provider_name(name) {
        true => Ok(Listed::required(internal_name(name), line)),
        false => Err(IllegalLine { line, text: text::abridged(name.into(), 80) }),
    };
    uncommented(&String::from_utf8_lossy(bytes)).map(provider).collect()
}

/// Less than a binary name will do: `a..1` is looked for, and not found.
fn is_provider_name(name: &str) -> bool {
    let is_identifier = |text: String| is_java_name(&mutf8::encode(&text), b'.');
    let is_part = |c: char| {
        let is_ignorable = matches!(c, '\0'..='\x08' | '\x0E'..='\x1B' | '\x7F'..='\u{9F}');
        c.is_ascii_alphanumeric() || c == '.' || is_ignorable || is_identifier(format!("${c}"))
    };
    let mut characters = name.chars();
    characters.next().is_some_and(|c| is_identifier(format!("{c}$"))) && characters.all(is_part)
}

/// The classes in one of Spring Boot's `.imports` files, which is named after an annotation.
pub(super) fn imports(text: &str, annotation: &[u8]) -> Vec<Listed> {
    let listed = |(name, line): (&str, u32)| {
        // Such a class may be absent.
        let optional = name.strip_prefix("optional:");
        let name = Some(optional.unwrap_or(name)).filter(|it| is_binary_name(it))?;
        let (class, key) = (spring_class(name), Some(annotation.into()));
        Some(Listed { class, line, is_required: optional.is_none(), key })
    };
    uncommented(text).filter_map(listed).collect()
}

/// The classes in `spring.factories`, each with the line on which its entry starts.
pub(super) fn spring_factories(text: &str) -> Vec<Listed> {
    let mut listed = Vec::new();
    for Property { key, value, line } in properties(text).filter(|it| is_binary_name(&it.key)) {
        let names = value.split(',').map(str::trim).filter(|it| is_binary_name(it));
        listed.extend(names.map(|name| Listed {
            key: Some(internal_name(&key)),
            ..Listed::required(spring_class(name), line)
        }));
    }
    listed
}

/// The keys and values that look like classes. A plain list reads as keys without values.
pub(super) fn words(text: &str) -> Vec<Listed> {
    let mut listed = Vec::new();
    for Property { key, value, line } in properties(text) {
        listed.extend(Listed::words(&key, line).chain(Listed::words(&value, line)));
    }
    listed
}

/// Each line with its number. A line ends in CR LF, LF or CR.
fn numbered(text: &str) -> impl Iterator<Item = (&str, u32)> {
    text.lines().flat_map(|line| line.split('\r')).zip(1..)
}

fn uncommented(text: &str) -> impl Iterator<Item = (&str, u32)> {
    numbered(text).filter_map(|(line, number)| {
        let content = line.split('#').next()?.trim_matches(|c| c <= ' ');
        (!content.is_empty()).then_some((content, number))
    })
}

struct Property {
    key: String,
    value: String,
    line: u32,
}

/// The entries as `Properties.load` divides them. Escapes stay, since class names need none.
fn properties(text: &str) -> impl Iterator<Item = Property> {
    let mut lines = numbered(text).map(|(line, number)| (line.trim_start(), number));
    iter::from_fn(move || {
        let is_entry = |line: &str| !line.is_empty() && !line.starts_with(['#', '!']);
        let (mut part, line) = lines.find(|it| is_entry(it.0))?;
        let mut entry = String::new();
        while part.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            entry += &part[..part.len() - 1];
            part = lines.next().map_or("", |it| it.0);
        }
        entry += part;
        Some(Property::split(&entry, line))
    })
}

impl Property {
    fn split(entry: &str, line: u32) -> Self {
        let mut is_escaped = false;
        let ends_key = |c: char| {
            let ends = !is_escaped && matches!(c, '=' | ':' | ' ' | '\t' | '\x0C');
            is_escaped = !is_escaped && c == '\\';
            ends
        };
        let (key, rest) = entry.split_at(entry.find(ends_key).unwrap_or(entry.len()));
        let rest = rest.trim_start();
        Self { key: key.into(), value: rest.strip_prefix(['=', ':']).unwrap_or(rest).into(), line }
    }
}
