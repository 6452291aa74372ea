//! Reading and writing whole jars in memory.

use std::io::Write;

use anyhow::{Result, bail};
use libdeflater::{Compressor, Decompressor};
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchive, ZipArchiveWriter};

/// A file in a jar.
#[derive(Clone)]
pub struct Entry {
    pub path: String,
    method: CompressionMethod,
    /// The bytes as the jar stores them, which may be compressed.
    data: Vec<u8>,
    size: u64,
    crc: u32,
}

impl Entry {
    pub fn stored(path: &str, contents: &[u8]) -> Self {
        Self::new(path, contents, CompressionMethod::STORE, contents.to_vec())
    }

    pub fn deflated(path: &str, contents: &[u8], compressor: &mut Compressor) -> Self {
        let mut data = vec![0; compressor.deflate_compress_bound(contents.len())];
        let length = compressor.deflate_compress(contents, &mut data).expect("the bound holds");
        Self::new(path, contents, CompressionMethod::DEFLATE, data[..length].to_vec())
    }

    fn new(path: &str, contents: &[u8], method: CompressionMethod, data: Vec<u8>) -> Self {
        let (size, crc) = (contents.len() as u64, libdeflater::crc32(contents));
        Self { path: path.to_owned(), method, data, size, crc }
    }

    pub fn is_stored(&self) -> bool {
        self.method == CompressionMethod::STORE
    }

    pub fn contents(&self) -> Result<Vec<u8>> {
        match self.method {
            CompressionMethod::STORE => Ok(self.data.clone()),
            CompressionMethod::DEFLATE => {
                let mut contents = vec![0; self.size.try_into()?];
                Decompressor::new().deflate_decompress(&self.data, &mut contents)?;
                Ok(contents)
            }
            method => bail!("unsupported compression: {method:?}"),
        }
    }
}

/// The files of a jar, without its directories.
pub fn read(bytes: &[u8]) -> Result<Vec<Entry>> {
    let jar = ZipArchive::from_slice(bytes)?;
    let mut entries = Vec::new();
    let mut records = jar.entries();
    while let Some(record) = records.next_entry()? {
        if !record.is_dir() {
            entries.push(Entry {
                path: String::from_utf8_lossy(record.file_path().as_ref()).into_owned(),
                method: record.compression_method(),
                data: jar.get_entry(record.wayfinder())?.data().to_vec(),
                size: record.uncompressed_size_hint(),
                crc: record.crc32(),
            });
        }
    }
    Ok(entries)
}

pub fn write<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Result<Vec<u8>> {
    let mut jar = ZipArchiveWriter::new(Vec::new());
    for Entry { path, method, data, size, crc } in entries {
        let (mut file, _) = jar.new_file(path.as_str()).compression_method(*method).start()?;
        file.write_all(data)?;
        file.finish(DataDescriptorOutput::new(*crc, *size))?;
    }
    Ok(jar.finish()?)
}
