//! A small archive of each kind that classproof reads.

use anyhow::Result;
use classproof_asm::AssembledClass;
use libdeflater::Compressor;

use super::seeds::Seed;
use crate::jar::{self, Entry};

/// `modular` is `classes` with a module descriptor.
pub(super) fn of_every_kind(
    classes: &[AssembledClass],
    modular: &[AssembledClass],
) -> Result<Vec<Seed>> {
    let plain = stored_jar(classes)?;
    Ok(vec![
        Seed::named("deflated.jar", deflated(classes)?),
        Seed::named("multi-release.jar", multi_release(classes)?),
        Seed::named("nested.jar", nested(&plain)?),
        Seed::named("spring-boot.jar", spring_boot(classes, &plain)?),
        Seed::named("module.jmod", jmod(modular)?),
        Seed::named("zip64.jar", zip64(&plain)),
        Seed::named("script.jar", [b"#!/bin/sh\nexec java -jar \"$0\"\n", &plain[..]].concat()),
    ])
}

/// Writes a jar without compression, so that a mutation of the jar is a mutation of a class.
pub(super) fn stored_jar(classes: &[AssembledClass]) -> Result<Vec<u8>> {
    jar::write(&under("", classes))
}

fn under(prefix: &str, classes: &[AssembledClass]) -> Vec<Entry> {
    let entry = |class: &AssembledClass| {
        Entry::stored(&format!("{prefix}{}.class", class.name), &class.bytes)
    };
    classes.iter().map(entry).collect()
}

fn deflated(classes: &[AssembledClass]) -> Result<Vec<u8>> {
    let mut compressor = Compressor::default();
    let entry = |class: &AssembledClass| {
        Entry::deflated(&format!("{}.class", class.name), &class.bytes, &mut compressor)
    };
    jar::write(&classes.iter().map(entry).collect::<Vec<_>>())
}

fn multi_release(classes: &[AssembledClass]) -> Result<Vec<u8>> {
    let manifest =
        b"Manifest-Version: 1.0\r\nMulti-Release: true\r\nClass-Path: a.jar\r\n  b.jar\r\n\r\n";
    let mut entries = vec![Entry::stored("META-INF/MANIFEST.MF", manifest)];
    for prefix in ["", "META-INF/versions/11/", "META-INF/versions/99/"] {
        entries.extend(under(prefix, classes));
    }
    jar::write(&entries)
}

fn nested(library: &[u8]) -> Result<Vec<u8>> {
    jar::write(&[
        Entry::stored("lib/stored.jar", library),
        Entry::deflated("lib/deflated.jar", library, &mut Compressor::default()),
    ])
}

fn spring_boot(classes: &[AssembledClass], library: &[u8]) -> Result<Vec<u8>> {
    let index = b"- \"BOOT-INF/lib/b.jar\"\n- \"BOOT-INF/lib/a.jar\"\n";
    let mut entries = under("BOOT-INF/classes/", classes);
    entries.push(Entry::stored("BOOT-INF/classpath.idx", index));
    entries.extend(
        ["BOOT-INF/lib/a.jar", "BOOT-INF/lib/b.jar"].map(|path| Entry::stored(path, library)),
    );
    jar::write(&entries)
}

fn jmod(classes: &[AssembledClass]) -> Result<Vec<u8>> {
    Ok([&b"JM\x01\x00"[..], &jar::write(&under("classes/", classes))?].concat())
}

/// Moves the figures of a jar's end record into a zip64 end record (APPNOTE 4.3.14 to 4.3.16).
fn zip64(jar: &[u8]) -> Vec<u8> {
    let (body, end) = jar.split_last_chunk::<22>().expect("a jar has an end record");
    let widened = |field: &[u8]| [field, &[0; 8][field.len()..]].concat();
    let [entries, size, offset] = [&end[10..12], &end[12..16], &end[16..20]].map(widened);
    let (rest_of_record, versions, disks) = (44u64.to_le_bytes(), [45, 0, 45, 0], [0; 8]);
    let record =
        [b"PK\x06\x06", &rest_of_record[..], &versions, &disks, &entries, &entries, &size, &offset];
    let locator: [&[u8]; _] =
        [b"PK\x06\x07", &[0; 4], &(body.len() as u64).to_le_bytes(), &1u32.to_le_bytes()];
    let saturated_end: [&[u8]; _] = [b"PK\x05\x06", &[0; 4], &[0xFF; 12], &[0; 2]];
    [body, &record.concat(), &locator.concat(), &saturated_end.concat()].concat()
}
