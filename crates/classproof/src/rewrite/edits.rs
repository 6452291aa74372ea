//! Which classes of an input get new bytes, by where they are.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

use libdeflater::{CompressionLvl, Compressor};

use crate::source::Address;

/// The quickest level that compresses. The usual one takes longer than all the rest of the work.
const QUICKEST: CompressionLvl = match CompressionLvl::new(1) {
    Ok(level) => level,
    Err(_) => unreachable!(),
};

/// The bytes of an entry, as they lie in its file or archive.
#[derive(Debug)]
pub(crate) struct Replacement {
    pub(super) stored: Vec<u8>,
    pub(super) size: usize,
    pub(super) crc: u32,
}

impl Replacement {
    pub(crate) fn new(content: Vec<u8>, is_deflated: bool) -> Self {
        thread_local! {
            static COMPRESSOR: RefCell<Compressor> = RefCell::new(Compressor::new(QUICKEST));
        }
        let (size, crc) = (content.len(), libdeflater::crc32(&content));
        let deflate = |compressor: &mut Compressor| {
            let mut deflated = vec![0; compressor.deflate_compress_bound(size)];
            let length =
                compressor.deflate_compress(&content, &mut deflated).expect("the bound holds");
            deflated[..length].to_vec()
        };
        let stored = if is_deflated { COMPRESSOR.with_borrow_mut(deflate) } else { content };
        Self { stored, size, crc }
    }
}

/// What happens to a file, or to an entry of an archive.
#[derive(Debug)]
pub(super) enum Edit {
    Class(Replacement),
    /// By the offset of each entry's local header, which tells even two of one name apart.
    Archive(BTreeMap<u64, Edit>),
}

/// By file.
#[derive(Debug, Default)]
pub(crate) struct Edits(pub(super) BTreeMap<PathBuf, Edit>);

impl Edits {
    pub(crate) fn insert(&mut self, Address { file, entries }: Address, class: Replacement) {
        let empty = || Edit::Archive(BTreeMap::new());
        let mut edit = self.0.entry(file).or_insert_with(empty);
        for offset in entries {
            // Entries can be made to overlap, so that one is both a class and an archive.
            let Edit::Archive(inner) = edit else { return };
            edit = inner.entry(offset).or_insert_with(empty);
        }
        *edit = Edit::Class(class);
    }
}
