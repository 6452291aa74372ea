//! The main section of `META-INF/MANIFEST.MF`.

use crate::system::System;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Manifest {
    pub(super) is_multi_release: bool,
    /// Paths, relative to the directory of the archive unless they are absolute.
    pub(super) class_path: Vec<String>,
    /// Something that the JVM treats otherwise than its author may expect.
    pub(super) oddity: Option<&'static str>,
}

impl Manifest {
    pub(super) fn parse(bytes: &[u8]) -> Self {
        let text = crate::text::decode(&unfold(main_section(bytes)));
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut manifest = Self::default();
        if crate::text::has_byte_order_mark(bytes) {
            manifest.oddity = Some("it starts with a byte-order mark, which the JVM refuses");
        }
        for line in text.split_inclusive('\n').take_while(|&line| line != "\n") {
            let Some(line) = line.strip_suffix('\n') else {
                manifest
                    .oddity
                    .get_or_insert("its last line has no line end, so the JVM ignores it");
                break;
            };
            let Some((name, value)) = line.split_once(':') else { continue };
            if name.eq_ignore_ascii_case("Multi-Release") {
                manifest.is_multi_release = value.trim_start().eq_ignore_ascii_case("true");
                if !manifest.is_multi_release && value.trim().eq_ignore_ascii_case("true") {
                    manifest.oddity =
                        Some("white space follows Multi-Release: true, so the JVM ignores it");
                }
            } else if name.eq_ignore_ascii_case("Class-Path") {
                let urls = value.split_whitespace();
                manifest.class_path =
                    urls.filter_map(|url| local_path(url, System::HOST)).collect();
            }
        }
        manifest
    }
}

/// Cuts off what surely is not needed: a signed jar has a section for each entry.
fn main_section(bytes: &[u8]) -> &[u8] {
    let blank_line = |at: &usize| matches!(bytes[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]);
    memchr::memchr_iter(b'\n', bytes).find(blank_line).map_or(bytes, |end| &bytes[..=end])
}

/// Joins continued lines before decoding, since a line may be broken inside a character.
fn unfold(mut bytes: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(bytes.len());
    while let [first, after @ ..] = bytes {
        bytes = match bytes {
            [b'\r', b'\n', b' ', rest @ ..] | [b'\n' | b'\r', b' ', rest @ ..] => rest,
            _ => {
                joined.push(*first);
                after
            }
        };
    }
    joined
}

/// The path in a relative or `file:` URL. The JVM follows no other kind from a local jar.
fn local_path(url: &str, system: System) -> Option<String> {
    let path = match url.split_once(':') {
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => {
            path.strip_prefix("//").unwrap_or(path)
        }
        Some((scheme, _)) if !scheme.contains('/') => return None,
        _ => url,
    };
    let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    Some(path.strip_prefix('/').filter(|it| system.starts_with_drive(it)).unwrap_or(&path).into())
}

#[test]
fn a_url_has_a_slash_before_a_drive() {
    for url in ["file:/C:/a%20b/c.jar", "file:///C:/a%20b/c.jar", "/C%3A/a%20b/c.jar"] {
        assert_eq!(local_path(url, System::Windows).unwrap(), "C:/a b/c.jar");
        assert_eq!(local_path(url, System::Unix).unwrap(), "/C:/a b/c.jar");
    }
    assert_eq!(local_path("/lib/c.jar", System::Windows).unwrap(), "/lib/c.jar");
}
