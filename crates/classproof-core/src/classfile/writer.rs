//! Writing the parts of a class file.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{ClassFile, Pool, PoolIndex, Tag};

/// A buffer to which big-endian values are appended.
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

    /// Writes seven bits in each byte, low ones first. The top bit says that more follow.
    pub fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    /// Writes the length of `bytes` as a [number](Self::number), and then the bytes.
    pub fn counted(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u32);
        self.bytes(bytes);
    }

    /// Writes a count, and then the rows.
    pub(crate) fn table<const WIDTH: usize>(&mut self, rows: &[[u8; WIDTH]]) {
        self.u16(rows.len() as u16);
        self.bytes(rows.as_flattened());
    }

    /// Writes what `content` writes, with its length in four bytes before it.
    pub fn measured(&mut self, content: impl FnOnce(&mut Self)) {
        self.bytes(&[0; 4]);
        let start = self.0.len();
        content(self);
        let length = (self.0.len() - start) as u32;
        self.0[start - 4..start].copy_from_slice(&length.to_be_bytes());
    }

    pub fn attribute(&mut self, name: u16, content: impl FnOnce(&mut Self)) {
        self.u16(name);
        self.measured(content);
    }
}

/// A constant pool that grows. Each method gives an index, or `None` if there is no room.
#[derive(Debug, Default)]
pub struct PoolWriter<'a> {
    /// The pool that is being extended, if there is one.
    base: Option<Pool<'a>>,
    added: Writer,
    added_count: usize,
    /// The index of each constant that has been asked for, by its bytes.
    indices: BTreeMap<Vec<u8>, u16>,
}

impl<'a> PoolWriter<'a> {
    pub(crate) fn extending(class: &'a ClassFile) -> Self {
        Self { base: Some(class.pool()), ..Self::default() }
    }

    pub fn utf8(&mut self, text: &[u8]) -> Option<u16> {
        let length = text.len().try_into().ok()?;
        self.find_or_add(Tag::Utf8, length, text, |pool, index| pool.utf8(index) == text)
    }

    pub fn class(&mut self, name: &[u8]) -> Option<u16> {
        self.find_in_base(Tag::Class, |pool, index| pool.class_name(index) == name).or_else(|| {
            let name = self.utf8(name)?;
            self.find_or_add(Tag::Class, name, b"", |_, _| false)
        })
    }

    pub fn integer(&mut self, value: i32) -> Option<u16> {
        self.add_pair(Tag::Integer, (value >> 16) as u16, value as u16)
    }

    pub fn string(&mut self, text: &[u8]) -> Option<u16> {
        let text = self.utf8(text)?;
        self.find_or_add(Tag::String, text, b"", |_, _| false)
    }

    /// Adds a `Fieldref` or a `Methodref`, whichever fits `descriptor`.
    pub fn member(&mut self, class: &[u8], name: &[u8], descriptor: &[u8]) -> Option<u16> {
        let tag = if descriptor.starts_with(b"(") { Tag::Methodref } else { Tag::Fieldref };
        let (class, name, descriptor) =
            (self.class(class)?, self.utf8(name)?, self.utf8(descriptor)?);
        let name_and_type = self.add_pair(Tag::NameAndType, name, descriptor)?;
        self.add_pair(tag, class, name_and_type)
    }

    /// One more than the highest index.
    pub fn count(&self) -> u16 {
        (self.base.map_or(1, Pool::count) + self.added_count) as u16
    }

    pub fn added(&self) -> &[u8] {
        &self.added.0
    }

    fn add_pair(&mut self, tag: Tag, first: u16, second: u16) -> Option<u16> {
        self.find_or_add(tag, first, &second.to_be_bytes(), |_, _| false)
    }

    fn find_or_add(
        &mut self,
        tag: Tag,
        first: u16,
        rest: &[u8],
        is_same: impl Fn(Pool<'a>, PoolIndex) -> bool,
    ) -> Option<u16> {
        let constant = [&[tag as u8][..], &first.to_be_bytes(), rest].concat();
        if let Some(&known) = self.indices.get(&constant) {
            return Some(known);
        }
        let index = self.find_in_base(tag, is_same).or_else(|| {
            let index = Some(self.count()).filter(|&it| it < u16::MAX)?;
            self.added.bytes(&constant);
            self.added_count += 1;
            Some(index)
        })?;
        Some(*self.indices.entry(constant).or_insert(index))
    }

    fn find_in_base(&self, tag: Tag, is_same: impl Fn(Pool<'a>, PoolIndex) -> bool) -> Option<u16> {
        let pool = self.base?;
        pool.indices_of(tag).find(|&it| is_same(pool, it)).map(|it| it.0)
    }
}
