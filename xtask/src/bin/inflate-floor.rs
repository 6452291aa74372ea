//! The yardstick for speed: inflate every class in some jars, on all cores, and do nothing else.
//!
//! No verifier can do less, so this takes every honest shortcut. It reads no other entries, reads
//! neighbouring classes in one system call, reuses its buffers and checks no CRCs.

use std::cell::RefCell;
use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Parser;
use libdeflater::Decompressor;
use rawzip::{CompressionMethod, FileReader, RECOMMENDED_BUFFER_SIZE, ReaderAt, ZipArchive};
use rayon::prelude::*;

/// Classes that start in the same block of a jar are read together, and stay in the CPU's cache.
const BLOCK_SIZE: u64 = 128 * 1024;

/// Inflate every .class entry on all cores and do nothing else: the floor for any verifier's time
#[derive(Parser)]
struct Args {
    #[arg(value_name = "JAR", required = true)]
    jars: Vec<PathBuf>,
}

struct ClassEntry {
    is_class: bool,
    /// The bytes of the jar from this entry's local header up to the next entry.
    extent: Range<u64>,
    method: CompressionMethod,
    size: usize,
}

#[derive(Default)]
struct Inflater {
    decompressor: Decompressor,
    input: Vec<u8>,
    output: Vec<u8>,
}

thread_local! {
    static INFLATER: RefCell<Inflater> = RefCell::default();
}

fn main() -> Result<()> {
    let jars = Args::parse().jars;
    let (classes, bytes) = jars
        .par_iter()
        .map(|jar| inflate_jar(jar).with_context(|| format!("cannot read {}", jar.display())))
        .try_reduce(|| (0, 0), |a, b| Ok((a.0 + b.0, a.1 + b.1)))?;
    println!("{classes} classes, {bytes} bytes");
    Ok(())
}

/// Returns the number of classes and their inflated size.
fn inflate_jar(path: &Path) -> Result<(usize, usize)> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let jar = ZipArchive::from_file(File::open(path)?, &mut buffer)?;
    let classes = class_entries(&jar, &mut buffer)?;
    classes
        .par_chunk_by(|a, b| a.extent.start / BLOCK_SIZE == b.extent.start / BLOCK_SIZE)
        .try_for_each(|run| INFLATER.with_borrow_mut(|it| it.inflate_run(jar.get_ref(), run)))?;
    Ok((classes.len(), classes.iter().map(|class| class.size).sum()))
}

/// The classes in the order in which they lie in the file.
fn class_entries(jar: &ZipArchive<FileReader>, buffer: &mut [u8]) -> Result<Vec<ClassEntry>> {
    let mut entries = Vec::new();
    let mut records = jar.entries(buffer);
    while let Some(record) = records.next_entry()? {
        entries.push(ClassEntry {
            is_class: record.file_path().as_ref().ends_with(b".class"),
            extent: record.local_header_offset()..jar.directory_offset(),
            method: record.compression_method(),
            size: record.uncompressed_size_hint().try_into()?,
        });
    }
    entries.sort_unstable_by_key(|entry| entry.extent.start);
    for next in 1..entries.len() {
        entries[next - 1].extent.end = entries[next].extent.start;
    }
    entries.retain(|entry| entry.is_class);
    Ok(entries)
}

impl Inflater {
    fn inflate_run(&mut self, jar: &FileReader, run: &[ClassEntry]) -> Result<()> {
        let (start, end) = (run[0].extent.start, run[run.len() - 1].extent.end);
        let input = prefix(&mut self.input, (end - start) as usize);
        jar.read_exact_at(input, start)?;
        for entry in run {
            let data = skip_local_header(&input[(entry.extent.start - start) as usize..])
                .context("an entry is cut short")?;
            match entry.method {
                CompressionMethod::DEFLATE => {
                    let output = prefix(&mut self.output, entry.size);
                    self.decompressor.deflate_decompress(data, output)?;
                }
                CompressionMethod::STORE => {}
                method => bail!("unsupported compression: {method:?}"),
            }
        }
        Ok(())
    }
}

/// The first `length` bytes of a buffer that only ever grows, so that it is zeroed only once.
fn prefix(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    buffer.resize(buffer.len().max(length), 0);
    &mut buffer[..length]
}

/// A local header is 30 bytes, ending in the lengths of the name and extra field that follow it.
fn skip_local_header(entry: &[u8]) -> Option<&[u8]> {
    let (&[.., n0, n1, e0, e1], rest) = entry.split_first_chunk::<30>()?;
    let [name, extra] = [[n0, n1], [e0, e1]].map(|bytes| usize::from(u16::from_le_bytes(bytes)));
    rest.get(name + extra..)
}
