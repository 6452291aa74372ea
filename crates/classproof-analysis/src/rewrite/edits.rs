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
pub(super) struct Replacement {
    pub(super) stored: Vec<u8>,
    pub(super) size: usize,
    pub(super) crc: u32,
}

impl Replacement {
    pub(super) fn new(content: Vec<u8>, is_deflated: bool) -> Self {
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
    /// Each entry is known by the offset of its local header, since two may have one name.
    Archive(BTreeMap<u64, Edit>),
}

/// The new bytes of a class, ready to be written.
#[derive(Debug)]
pub(crate) struct NewClass {
    /// `None` for a class that is not on disk.
    address: Option<Address>,
    replacement: Replacement,
}

impl NewClass {
    /// `old` tells where the class is now, and whether it is deflated there.
    pub(crate) fn new(bytes: Vec<u8>, old: Option<(Address, bool)>) -> Self {
        let (address, is_deflated) = old.unzip();
        Self { address, replacement: Replacement::new(bytes, is_deflated == Some(true)) }
    }
}

/// The new classes of an input.
#[derive(Debug, Default)]
pub struct Edits {
    pub(super) files: BTreeMap<PathBuf, Edit>,
    /// The new bytes of an input that was given as bytes.
    pub in_memory: Option<Vec<u8>>,
}

impl Extend<NewClass> for Edits {
    fn extend<T: IntoIterator<Item = NewClass>>(&mut self, classes: T) {
        for NewClass { address, replacement } in classes {
            match address {
                Some(address) => self.insert(address, replacement),
                None => self.in_memory = Some(replacement.stored),
            }
        }
    }
}

impl Edits {
    fn insert(&mut self, Address { file, entries }: Address, class: Replacement) {
        let empty = || Edit::Archive(BTreeMap::new());
        let mut edit = self.files.entry(file).or_insert_with(empty);
        for offset in entries {
            // Entries can be made to overlap, so that one is both a class and an archive.
            let Edit::Archive(inner) = edit else { return };
            edit = inner.entry(offset).or_insert_with(empty);
        }
        *edit = Edit::Class(class);
    }
}
