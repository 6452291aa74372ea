//! Changes to a class file that leave every other byte as it is.

use alloc::vec::Vec;
use core::ops::Range;

use crate::classfile::ClassFile;
use crate::classfile::writer::{PoolWriter, Writer};
use crate::fault;
use crate::fault::Fault;

const POOL_COUNT_OFFSET: usize = 8;

/// Ranges that do not overlap, and what takes the place of each.
#[derive(Debug, Default)]
pub(super) struct Splice(Vec<(Range<usize>, Vec<u8>)>);

impl Splice {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn replace(&mut self, range: Range<usize>, bytes: Vec<u8>) {
        self.0.push((range, bytes));
    }

    pub(super) fn set_word(&mut self, offset: usize, word: u16) {
        self.replace(offset..offset + 2, word.to_be_bytes().into());
    }

    /// Appends the new constants to the pool, so that no index changes.
    pub(super) fn extend_pool(&mut self, class: &ClassFile, pool: &PoolWriter<'_>) {
        self.set_word(POOL_COUNT_OFFSET, pool.count());
        self.replace(class.flags_offset()..class.flags_offset(), pool.added().into());
    }

    pub(super) fn apply(mut self, original: &[u8]) -> Vec<u8> {
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let added: usize = self.0.iter().map(|(_, bytes)| bytes.len()).sum();
        let (mut result, mut copied) = (Vec::with_capacity(original.len() + added), 0);
        for (range, bytes) in &self.0 {
            result.extend_from_slice(&original[copied..range.start]);
            result.extend_from_slice(bytes);
            copied = range.end;
        }
        result.extend_from_slice(&original[copied..]);
        result
    }
}

/// Returns the class with this attribute instead of any of the same name. Empty `content` only
/// removes them.
pub fn with_attribute(class: &ClassFile, name: &[u8], content: &[u8]) -> Result<Vec<u8>, Fault> {
    let (mut splice, mut pool) = (Splice::default(), PoolWriter::extending(class));
    let mut count = class.attributes().count();
    for (_, extent) in class.attributes().filter(|&(it, _)| it == name) {
        splice.replace(extent, Vec::new());
        count -= 1;
    }
    if !content.is_empty() {
        let index = pool.utf8(name).filter(|_| count < u16::MAX.into());
        let index =
            index.ok_or_else(|| fault!(TooLarge, "the class has no room for an attribute"))?;
        let mut attribute = Writer::default();
        attribute.attribute(index, |out| out.bytes(content));
        splice.replace(class.bytes().len()..class.bytes().len(), attribute.0);
        count += 1;
    }
    splice.set_word(class.attributes_offset(), count as u16);
    splice.extend_pool(class, &pool);
    Ok(splice.apply(class.bytes()))
}
