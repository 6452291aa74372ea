//! Taking `Class-Path` out of a jar. In Debian's jars it would bring a removed jar back.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::archive;

const MANIFEST: &str = "META-INF/MANIFEST.MF";

/// Copies a jar without its `Class-Path`, and returns the existing jars that it named.
pub(super) fn copy_without_class_path(from: &Path, to: &Path) -> Result<Vec<PathBuf>> {
    let mut jar = archive::open(from)?;
    let manifest = archive::contents(&mut jar, MANIFEST).unwrap_or_default();
    let (class_path, rest) = split_off_class_path(&String::from_utf8_lossy(&manifest));
    if class_path.is_empty() {
        fs::copy(from, to)?;
    } else {
        let manifest = [(MANIFEST.to_owned(), rest.into_bytes())];
        archive::rewrite(&mut jar, |entry| entry != MANIFEST, &manifest, to)?;
    }
    // The JVM follows links before it resolves a relative entry.
    let real = fs::canonicalize(from)?;
    let named = class_path.split_whitespace().map(|entry| real.with_file_name("").join(entry));
    Ok(named.filter(|jar| jar.is_file()).collect())
}

/// The value of `Class-Path`, and the manifest without that attribute.
fn split_off_class_path(manifest: &str) -> (String, String) {
    let (mut class_path, mut rest) = (String::new(), String::new());
    let mut is_in_attribute = false;
    for line in manifest.split_inclusive('\n') {
        let continued = line.strip_prefix(' ').filter(|_| is_in_attribute);
        let value = line.strip_prefix("Class-Path: ").or(continued);
        is_in_attribute = value.is_some();
        match value {
            Some(value) => class_path += value.trim_end_matches(['\r', '\n']),
            None => rest += line,
        }
    }
    (class_path, rest)
}

#[test]
fn the_attribute_goes_with_its_continuation_lines() {
    let manifest = "A: 1\r\n 2\r\nClass-Path: a.jar b.j\r\n ar \r\n c.jar\r\nB: 3\r\n 4\r\n\r\n";
    let (class_path, rest) = split_off_class_path(manifest);
    assert_eq!(class_path, "a.jar b.jar c.jar");
    assert_eq!(rest, "A: 1\r\n 2\r\nB: 3\r\n 4\r\n\r\n");
}
