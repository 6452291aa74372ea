//! Listing and editing jars. An edit keeps directory entries, which Spring's scanning needs.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Cursor, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

pub(super) type OpenJar = ZipArchive<Cursor<Vec<u8>>>;

/// The checksum of each class, by its internal name.
pub(super) type Checksums = BTreeMap<String, u32>;

pub(super) fn open(path: &Path) -> Result<OpenJar> {
    let open = || parse(fs::read(path)?);
    open().with_context(|| format!("cannot read {}", path.display()))
}

pub(super) fn parse(bytes: Vec<u8>) -> Result<OpenJar> {
    Ok(ZipArchive::new(Cursor::new(bytes))?)
}

pub(super) fn entries(jar: &OpenJar) -> Result<Vec<String>> {
    jar.file_names().map(|name| Ok(name?.into_owned())).collect()
}

pub(super) fn contents(jar: &mut OpenJar, entry: &str) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    jar.by_name(entry).with_context(|| format!("no {entry}"))?.read_to_end(&mut contents)?;
    Ok(contents)
}

pub(super) fn classes(jar: &mut OpenJar) -> Result<Checksums> {
    let mut classes = Checksums::new();
    for (index, entry) in entries(jar)?.iter().enumerate() {
        if let Some(class) = class_name(entry) {
            classes.insert(class.to_owned(), jar.by_index_raw(index)?.crc32());
        }
    }
    Ok(classes)
}

/// The class that an entry holds, for whichever release of a multi-release jar.
pub(super) fn class_name(entry: &str) -> Option<&str> {
    let versioned = entry.strip_prefix("META-INF/versions/").and_then(|it| it.split_once('/'));
    let name = versioned.map_or(entry, |(_, rest)| rest).strip_suffix(".class")?;
    (!name.ends_with("module-info") && !name.ends_with("package-info")).then_some(name)
}

/// Writes the entries that `keep` accepts, and then `added`.
pub(super) fn rewrite(
    jar: &mut OpenJar,
    keep: impl Fn(&str) -> bool,
    added: &[(String, Vec<u8>)],
    to: &Path,
) -> Result<()> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (index, entry) in entries(jar)?.iter().enumerate() {
        if keep(entry) {
            writer.raw_copy_file(jar.by_index_raw(index)?)?;
        }
    }
    // Spring Boot cannot read a nested jar that is compressed.
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (entry, contents) in added {
        writer.start_file(entry, stored)?;
        writer.write_all(contents)?;
    }
    // An existing file may be a link to the healthy application's, so it must not be written.
    let mut file =
        File::create_new(to).with_context(|| format!("cannot create {}", to.display()))?;
    Ok(file.write_all(writer.finish()?.get_ref())?)
}
