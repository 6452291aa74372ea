//! Writing the parts of a class file.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Tag;

/// Big-endian bytes.
#[derive(Clone, Debug, Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub fn u16(&mut self, word: u16) {
        self.bytes(&word.to_be_bytes());
    }

    pub fn words(&mut self, words: &[u16]) {
        words.iter().for_each(|&word| self.u16(word));
    }

    /// An attribute, whose length is that of what `body` writes.
    pub fn attribute<T>(&mut self, name: u16, body: impl FnOnce(&mut Self) -> T) -> T {
        self.words(&[name, 0, 0]);
        let start = self.0.len();
        let outcome = body(self);
        let length = (self.0.len() - start) as u32;
        self.0[start - 4..start].copy_from_slice(&length.to_be_bytes());
        outcome
    }
}

/// A constant pool that grows. Each method gives an index, or `None` if there is no room.
#[derive(Debug, Default)]
pub struct PoolWriter {
    constants: Writer,
    /// By the bytes of a constant.
    indices: BTreeMap<Vec<u8>, u16>,
}

impl PoolWriter {
    pub fn utf8(&mut self, text: &[u8]) -> Option<u16> {
        self.add(Tag::Utf8, text.len().try_into().ok()?, text)
    }

    pub fn class(&mut self, name: &[u8]) -> Option<u16> {
        let name = self.utf8(name)?;
        self.add(Tag::Class, name, b"")
    }

    /// The count, then the constants.
    pub fn write(&self, out: &mut Writer) {
        out.u16(self.indices.len() as u16 + 1);
        out.bytes(&self.constants.0);
    }

    fn add(&mut self, tag: Tag, first: u16, rest: &[u8]) -> Option<u16> {
        let constant = [&[tag as u8][..], &first.to_be_bytes(), rest].concat();
        if let Some(&known) = self.indices.get(&constant) {
            return Some(known);
        }
        let index = u16::try_from(self.indices.len() + 1).ok().filter(|&it| it < u16::MAX)?;
        self.constants.bytes(&constant);
        self.indices.insert(constant, index);
        Some(index)
    }
}
