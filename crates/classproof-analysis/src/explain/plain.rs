//! Undoing what loggers, terminals and editors do to text.

use std::borrow::Cow;

use crate::text;

/// How syslog writes a line break, and XML test reports what they must escape.
const ENTITIES: [(&str, &str); 7] = [
    ("#012", "\n"),
    ("&#10;", "\n"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&apos;", "'"),
    ("&#39;", "'"),
    ("&quot;", "\""),
];

/// The log without colours, escapes or empty lines, and with `\n` at the end of each line.
pub(super) fn plain_text(log: &[u8]) -> String {
    let mut plain = String::new();
    for line in decode(log).lines() {
        let line = without_colours(&without_entities(unescaped(line)));
        for line in line.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty()) {
            plain.extend(line.chars().map(harmless).chain(['\n']));
        }
    }
    plain
}

/// A log is mostly ASCII, so UTF-16 without a byte-order mark shows by where its zeros are.
fn decode(log: &[u8]) -> String {
    let units = &log[..log.len().min(4096)].as_chunks::<2>().0;
    let is_high_byte = |side: usize| {
        2 * units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count() > units.len()
    };
    let mark: &[u8] = match (is_high_byte(0), is_high_byte(1)) {
        _ if text::has_byte_order_mark(log) => return text::decode(log),
        (true, _) => &[0xFE, 0xFF],
        (_, true) => &[0xFF, 0xFE],
        _ => return text::decode(log),
    };
    text::decode(&[mark, log].concat())
}

/// Undoes JSON's escapes, however often they were applied, in a line that seems to have some.
fn unescaped(line: &str) -> Cow<'_, str> {
    if !line.contains("\\n") && !line.contains("\\u00") {
        return line.into();
    }
    let mut stretches = line.split('\\');
    let mut text = String::from(stretches.next().unwrap_or_default());
    for stretch in stretches {
        let unicode = || {
            let digits = stretch.strip_prefix('u')?.get(..4)?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        };
        let (escaped, length) = match stretch.as_bytes() {
            [b'n' | b'r', ..] => (Some('\n'), 1),
            [b't', ..] => (Some('\t'), 1),
            _ => unicode().map_or((None, 0), |c| (Some(c), 5)),
        };
        text.extend(escaped);
        text.push_str(&stretch[length..]);
    }
    text.into()
}

fn without_entities(line: Cow<'_, str>) -> Cow<'_, str> {
    ENTITIES.iter().fold(line, |line, (entity, meaning)| {
        if line.contains(entity) { line.replace(entity, meaning).into() } else { line }
    })
}

/// Drops control sequences such as `ESC [ 1 ; 31 m`.
fn without_colours(line: &str) -> String {
    let mut stretches = line.split("\x1b[");
    let first = stretches.next();
    let after_sequences = stretches.map(|stretch| {
        let last = stretch.trim_start_matches(|c| matches!(c, '0'..='?'));
        last.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(last)
    });
    first.into_iter().chain(after_sequences).collect()
}

/// Web pages paste no-break spaces, and noncharacters are no text.
fn harmless(c: char) -> char {
    match c {
        '\t' | '\u{A0}' => ' ',
        '\u{FDD0}'..='\u{FDEF}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
