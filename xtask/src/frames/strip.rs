//! Taking the frames out of jars, and counting those that are there.

use std::path::PathBuf;
use std::{fmt, fs};

use anyhow::{Context, Result};
use libdeflater::{CompressionLvl, Compressor};
use rayon::prelude::*;

use crate::class_file::{Body, ClassFile};
use crate::jar::{self, Entry};
use crate::{corpus, workspace};

/// The directory of the corpus without its frames, and so without its signatures.
pub(super) fn corpus() -> Result<PathBuf> {
    let jars = corpus::jars()?;
    workspace::cached_directory("corpus/stripped", |directory| {
        jars.par_iter().try_for_each(|path| {
            let mut compressor = Compressor::new(CompressionLvl::default());
            let mut entries = jar::read(&fs::read(path)?)?;
            entries.retain(|entry| {
                ![".SF", ".DSA", ".RSA", ".EC"].iter().any(|end| entry.path.ends_with(end))
            });
            for entry in entries.iter_mut().filter(|entry| is_class(entry)) {
                let (bytes, _) = without_frames(&entry.contents()?)?;
                *entry = Entry::deflated(&entry.path, &bytes, &mut compressor);
            }
            Ok(fs::write(
                directory.join(path.file_name().unwrap_or_default()),
                jar::write(&entries)?,
            )?)
        })
    })
}

fn is_class(entry: &Entry) -> bool {
    entry.path.ends_with(".class") && !entry.path.ends_with("module-info.class")
}

/// Returns a class without its frames, and the number of attributes that were removed.
fn without_frames(bytes: &[u8]) -> Result<(Vec<u8>, usize)> {
    let mut class = ClassFile::read(bytes).context("a class is malformed")?;
    let codes = class.methods.iter_mut().filter_map(|method| method.code_mut());
    let gone = codes
        .map(|code| code.attributes.extract_if(.., |it| matches!(it.body, Body::Frames(_))).count())
        .sum();
    Ok((class.write(), gone))
}

#[derive(Default)]
pub(super) struct FrameStatistics {
    pub(super) classes: usize,
    below_50: usize,
    bytes: usize,
    /// The size of the `StackMapTable` attributes, without the six bytes that start each.
    frame_bytes: usize,
}

pub(super) fn statistics(jars: &[PathBuf]) -> Result<FrameStatistics> {
    let mut statistics = FrameStatistics::default();
    for path in jars {
        let sizes = |entry: &Entry| {
            let bytes = entry.contents()?;
            let (bare, attributes) = without_frames(&bytes)?;
            Ok((bytes.len(), bare.len() + 6 * attributes, bytes[7] < 50))
        };
        let entries = jar::read(&fs::read(path)?)?;
        let sizes: Result<Vec<_>> =
            entries.par_iter().filter(|it| is_class(it)).map(sizes).collect();
        for (whole, bare, is_old) in sizes? {
            statistics.classes += 1;
            statistics.below_50 += usize::from(is_old);
            statistics.bytes += whole;
            statistics.frame_bytes += whole - bare;
        }
    }
    Ok(statistics)
}

impl fmt::Display for FrameStatistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { classes, below_50, bytes, frame_bytes } = self;
        write!(
            f,
            "{classes} class files, {below_50} below version 50, have {frame_bytes} bytes of frames in {bytes}"
        )
    }
}
