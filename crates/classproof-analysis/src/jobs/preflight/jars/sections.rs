//! A manifest or a signature file, section by section.

use foldhash::HashMap;

use crate::source::MainSection;

#[derive(Debug, Default)]
pub(super) struct Sections<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) main: Section<'a>,
    named: HashMap<String, Section<'a>>,
}

#[derive(Debug, Default)]
pub(super) struct Section<'a> {
    /// With the one blank line that ends it, since a digest covers that too.
    pub(super) bytes: &'a [u8],
    pub(super) headers: MainSection,
    /// Whether an earlier section has the same name.
    pub(super) is_repeated: bool,
}

impl<'a> Sections<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Self {
        let mut all = split(bytes).map(|bytes| Section {
            bytes,
            headers: MainSection::parse(bytes),
            is_repeated: false,
        });
        let mut sections = Self { bytes, main: all.next().unwrap_or_default(), ..Self::default() };
        for section in all {
            if let Some(name) = section.headers.value("Name") {
                let is_repeated = sections.named.contains_key(&name);
                sections.named.insert(name, Section { is_repeated, ..section });
            }
        }
        sections
    }

    pub(super) fn named(&self, name: &str) -> Option<&Section<'a>> {
        self.named.get(name)
    }

    /// The sections after the main one, in no order.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, &Section<'a>)> {
        self.named.iter().map(|(name, section)| (name.as_str(), section))
    }

    /// Why the JVM refuses the file.
    pub(super) fn defect(&self) -> Option<String> {
        MainSection::parse(self.bytes).defect.map(|defect| defect.to_string())
    }
}

/// Splits after each blank line.
fn split(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let mut length = 0;
        for line in rest.chunk_by(|&last, &next| last != b'\n' && (last != b'\r' || next == b'\n'))
        {
            length += line.len();
            if matches!(line[0], b'\r' | b'\n') {
                break;
            }
        }
        rest.split_off(..length).filter(|section| !section.is_empty())
    })
}

#[test]
fn a_section_ends_with_one_blank_line() {
    let sections = Sections::parse(b"A: b\r\n\r\n\r\nName: p\n /\nC: d\n\nName: q\r");
    assert_eq!(sections.main.bytes, b"A: b\r\n\r\n");
    assert_eq!(sections.named("p/").unwrap().bytes, b"Name: p\n /\nC: d\n\n");
    assert_eq!(sections.named("q").unwrap().bytes, b"Name: q\r");
}
