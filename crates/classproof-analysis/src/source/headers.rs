//! The syntax of a manifest: "Name-Value pairs and Sections" in the JAR File Specification.
//!
//! The JVM accepts more than the specification does, such as lines of more than 72 bytes. Only what
//! it refuses is a defect here.

use std::iter;

use crate::text;

/// The JVM reads a line into this many bytes, which must hold the line's end too.
const LINE_BUFFER: usize = 512;
const LONGEST_NAME: usize = 70;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum ManifestDefect {
    #[error("the manifest starts with a byte-order mark")]
    ByteOrderMark,
    #[error("line {0} of the manifest is too long (the specification allows 72 bytes)")]
    LongLine(usize),
    #[error("line {0} of the manifest has no colon and space after the name of a header")]
    NoSeparator(usize),
    #[error("the name in line {0} of the manifest is not 1 to 70 letters, digits, `-` and `_`")]
    BadName(usize),
    #[error("line {0} of the manifest starts with a space, but has no header to continue")]
    StrayContinuation(usize),
    #[error("line {0} of the manifest follows a blank line, but does not start with `Name: `")]
    NamelessSection(usize),
}

/// The headers before the first blank line, and what is wrong anywhere in the manifest.
#[derive(Debug, Default)]
pub(crate) struct MainSection {
    headers: Vec<(Vec<u8>, Vec<u8>)>,
    /// The first reason for the JVM to refuse the manifest. The headers are read as they were meant.
    pub(super) defect: Option<ManifestDefect>,
    /// Whether the section ends in a line without a line end, whose header the JVM ignores.
    pub(super) is_cut_short: bool,
}

impl MainSection {
    pub(crate) fn parse(bytes: &[u8]) -> Self {
        let mut section = Self::default();
        if text::has_byte_order_mark(bytes) {
            section.defect = Some(ManifestDefect::ByteOrderMark);
            section.read(text::decode(bytes).as_bytes());
        } else {
            section.read(bytes);
        }
        section
    }

    /// The value of the last header of this name, in any case.
    pub(crate) fn value(&self, name: &str) -> Option<String> {
        let (_, value) =
            self.headers.iter().rfind(|it| it.0.eq_ignore_ascii_case(name.as_bytes()))?;
        Some(String::from_utf8_lossy(value).into_owned())
    }

    fn read(&mut self, bytes: &[u8]) {
        let (mut is_main, mut blank) = (true, None);
        let mut lines = lines(bytes).peekable();
        while let Some(first) = lines.next() {
            if first.text.is_empty() {
                (is_main, blank) = (false, Some(first));
                continue;
            }
            self.note(first.length_defect());
            if first.is_ended {
                self.note(first.start_defect(blank.take()));
            }
            let (name, value) = first.name_and_value();
            let (mut value, mut last) = (is_main.then(|| value.to_vec()), first);
            while let Some(more) = lines.next_if(|it| it.text.starts_with(b" ")) {
                self.note(more.length_defect());
                value.iter_mut().for_each(|value| value.extend(&more.text[1..]));
                last = more;
            }
            if last.is_ended {
                self.note((!is_name(name)).then_some(ManifestDefect::BadName(first.number)));
                self.headers.extend(value.map(|value| (name.into(), value)));
            } else {
                // DOS ends a file with this character.
                self.is_cut_short = is_main && first.text != b"\x1A";
            }
        }
    }

    fn note(&mut self, defect: Option<ManifestDefect>) {
        self.defect = self.defect.or(defect);
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a [u8],
    is_ended: bool,
    /// Whether it is only the LF of a CR LF that did not fit the buffer, which passes for a blank line.
    is_overflow: bool,
}

impl<'a> Line<'a> {
    fn name_and_value(self) -> (&'a [u8], &'a [u8]) {
        let colon = memchr::memchr(b':', self.text).unwrap_or(self.text.len());
        let value = self.text.get(colon + 1..).unwrap_or_default();
        (&self.text[..colon], value.strip_prefix(b" ").unwrap_or(value))
    }

    fn length_defect(self) -> Option<ManifestDefect> {
        (self.text.len() >= LINE_BUFFER).then_some(ManifestDefect::LongLine(self.number))
    }

    /// What is wrong with this line as the first of a header, which may follow a blank line.
    fn start_defect(self, blank: Option<Self>) -> Option<ManifestDefect> {
        let (name, _) = self.name_and_value();
        let has_separator = self.text[name.len()..].starts_with(b": ");
        Some(match blank {
            Some(_) if has_separator && name.eq_ignore_ascii_case(b"Name") => return None,
            Some(blank) if blank.is_overflow => ManifestDefect::LongLine(blank.number),
            _ if self.text.starts_with(b" ") => ManifestDefect::StrayContinuation(self.number),
            Some(_) => ManifestDefect::NamelessSection(self.number),
            None if has_separator => return None,
            None => ManifestDefect::NoSeparator(self.number),
        })
    }
}

/// A line ends in CR LF, LF or CR.
fn lines(mut rest: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let (mut number, mut overflows) = (0, false);
    iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (text, end) = rest.split_at(memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len()));
        let (is_overflow, has_pair) = (overflows, end.starts_with(b"\r\n"));
        overflows = has_pair && text.len() + 1 == LINE_BUFFER;
        rest = end.get(if has_pair && !overflows { 2 } else { 1 }..).unwrap_or_default();
        number += usize::from(!is_overflow);
        Some(Line { number, text, is_ended: !end.is_empty(), is_overflow })
    })
}

fn is_name(name: &[u8]) -> bool {
    (1..=LONGEST_NAME).contains(&name.len())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

/// Java 11, 17, 21 and 25 agree on all of these.
#[cfg(test)]
mod tests {
    use super::ManifestDefect::*;
    use super::*;

    fn defect(text: impl AsRef<[u8]>) -> Option<ManifestDefect> {
        MainSection::parse(text.as_ref()).defect
    }

    #[test]
    fn the_jvm_accepts_more_than_the_specification() {
        for text in [
            &b""[..],
            b"-a: x\r_: \rFrom: x\r",
            b"a: \xE9\0\n \na: again\n",
            b"a: b\n\n\n\nname: x\n y\nc: d\n",
            b"a: b\nno header",
            b"a: b\n\nc: d",
            b"a.b: c\n d",
        ] {
            assert_eq!(defect(text), None, "{}", text.escape_ascii());
        }
    }

    #[test]
    fn a_defect_has_its_line_in_any_section() {
        for (text, expected) in [
            ("a: b\r\nc:d\r\n", NoSeparator(2)),
            ("a:\n b\n", NoSeparator(1)),
            ("# comment\n", NoSeparator(1)),
            ("a: b\n\tc\n", NoSeparator(2)),
            (": b\n", BadName(1)),
            ("a : b\n", BadName(1)),
            ("\nName: x\na.b: c\n", BadName(3)),
            (" a: b\n", StrayContinuation(1)),
            ("a: b\n\n \n", StrayContinuation(3)),
            ("a: b\r\r\nc: d\r\r\n", NamelessSection(3)),
            ("\nc: d\nName: x\n", NamelessSection(2)),
            ("\u{FEFF}a: b\n", ByteOrderMark),
        ] {
            assert_eq!(defect(text), Some(expected), "{text:?}");
        }
        assert_eq!(defect("a".repeat(70) + ": b\n"), None);
        assert_eq!(defect("a".repeat(71) + ": b\n"), Some(BadName(1)));
    }

    #[test]
    fn a_line_must_fit_the_buffer_with_its_end() {
        let line =
            |length: usize, rest: &str| defect(format!("a: {}{rest}", "x".repeat(length - 3)));
        assert_eq!(line(511, "\nb: c\n"), None);
        assert_eq!(line(510, "\r\nb: c\r\n"), None);
        assert_eq!(line(511, "\r\n"), None);
        assert_eq!(line(511, "\r\nb: c\r\n"), Some(LongLine(1)));
        assert_eq!(line(512, "\n"), Some(LongLine(1)));
        assert_eq!(line(512, ""), Some(LongLine(1)));
    }

    #[test]
    fn a_value_is_that_of_the_last_whole_header_in_the_main_section() {
        let value = |text: &[u8]| MainSection::parse(text).value("Key");
        assert_eq!(value(b"key: a\nKEY:  \xC3\n \xA9 \n\nName: x\nKey: c\n").unwrap(), " é ");
        assert_eq!(value(b"Key: a\nKey: b\n c").unwrap(), "a");
        assert_eq!(value(b"Key: a"), None);
    }
}
