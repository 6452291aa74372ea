//! Reading the constants of the pool (JVMS 4.4).

use core::fmt;

use super::{Padded, attributes_at};
#[cfg(feature = "alloc")]
use crate::{fault, fault::Fault};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PoolIndex(pub(crate) u16);

impl PoolIndex {
    pub(crate) fn non_zero(self) -> Option<Self> {
        (self.0 != 0).then_some(self)
    }

    pub(crate) fn as_usize(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for PoolIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// The kinds of constant, named as in the JVMS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Utf8 = 1,
    Integer = 3,
    Float = 4,
    Long = 5,
    Double = 6,
    Class = 7,
    String = 8,
    Fieldref = 9,
    Methodref = 10,
    InterfaceMethodref = 11,
    NameAndType = 12,
    MethodHandle = 15,
    MethodType = 16,
    Dynamic = 17,
    InvokeDynamic = 18,
    Module = 19,
    Package = 20,
}

/// Each kind of constant, its size without the text of a `Utf8`, and the version that introduced
/// it.
pub(crate) const KINDS: [(Tag, u8, u16); 17] = [
    (Tag::Utf8, 3, 0),
    (Tag::Integer, 5, 0),
    (Tag::Float, 5, 0),
    (Tag::Long, 9, 0),
    (Tag::Double, 9, 0),
    (Tag::Class, 3, 0),
    (Tag::String, 3, 0),
    (Tag::Fieldref, 5, 0),
    (Tag::Methodref, 5, 0),
    (Tag::InterfaceMethodref, 5, 0),
    (Tag::NameAndType, 5, 0),
    (Tag::MethodHandle, 4, 51),
    (Tag::MethodType, 3, 51),
    (Tag::Dynamic, 5, 55),
    (Tag::InvokeDynamic, 5, 51),
    (Tag::Module, 3, 53),
    (Tag::Package, 3, 53),
];

/// A field, a method or a dynamic call site or constant. The last two have no `class`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberRef {
    pub(crate) class: PoolIndex,
    pub(crate) name: PoolIndex,
    pub(crate) descriptor: PoolIndex,
}

/// The tag and the operands of a constant, in one word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constant {
    /// The tag is `None` at index zero, and after a `Long` or a `Double`.
    pub(crate) tag: Option<Tag>,
    /// The first sixteen bits after the tag.
    pub(crate) first: u16,
    /// The second sixteen bits after the tag. For a `Utf8` it is the file offset of the text, and
    /// for a number that of its end.
    pub(crate) second: u32,
}

impl Constant {
    pub(crate) const NONE: Self = Self { tag: None, first: 0, second: 0 };
}

/// A view of the constant pool. Its readers expect an index whose tag has been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pool<'a> {
    bytes: &'a [u8],
    constants: &'a [Constant],
}

impl<'a> Pool<'a> {
    pub(crate) fn new(bytes: &'a [u8], constants: &'a [Constant]) -> Self {
        Self { bytes, constants }
    }

    pub(super) fn file(self) -> &'a [u8] {
        self.bytes
    }

    /// One more than the highest index.
    pub(crate) fn count(self) -> usize {
        self.constants.len()
    }

    #[inline(always)]
    pub(crate) fn tag(self, index: PoolIndex) -> Option<Tag> {
        self.constants.get(index.as_usize())?.tag
    }

    pub(crate) fn indices_of(self, tag: Tag) -> impl Iterator<Item = PoolIndex> {
        (1..self.count() as u16).map(PoolIndex).filter(move |&it| self.tag(it) == Some(tag))
    }

    /// Says what is at an index, such as "#3 is of kind Class".
    pub(crate) fn describe(self, index: PoolIndex) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.tag(index) {
            Some(tag) => write!(f, "{index} is of kind {tag:?}"),
            None => write!(f, "there is no constant {index}"),
        })
    }

    #[inline(always)]
    pub(crate) fn first(self, index: PoolIndex) -> PoolIndex {
        PoolIndex(self.constants[index.as_usize()].first)
    }

    #[inline(always)]
    pub(crate) fn second(self, index: PoolIndex) -> PoolIndex {
        PoolIndex(self.constants[index.as_usize()].second as u16)
    }

    #[inline(always)]
    pub(crate) fn utf8(self, index: PoolIndex) -> &'a [u8] {
        let Constant { first: length, second: start, .. } = self.constants[index.as_usize()];
        &self.bytes[start as usize..start as usize + usize::from(length)]
    }

    /// The text of a `Utf8`, with the bytes after it so that it can be searched quickly.
    #[inline(always)]
    pub(crate) fn padded(self, index: PoolIndex) -> Padded<'a> {
        let Constant { first: length, second: start, .. } = self.constants[index.as_usize()];
        Padded::new(&self.bytes[start as usize..], length.into())
    }

    #[inline(always)]
    pub(crate) fn class_name(self, index: PoolIndex) -> &'a [u8] {
        self.utf8(self.first(index))
    }

    #[inline(always)]
    pub(crate) fn padded_class_name(self, index: PoolIndex) -> Padded<'a> {
        self.padded(self.first(index))
    }

    /// The text of a `String` or a `MethodType`.
    pub(crate) fn text_of(self, index: PoolIndex) -> &'a [u8] {
        self.utf8(self.first(index))
    }

    /// The content of the first attribute of this name, among those whose count is at `offset`.
    pub(crate) fn attribute(self, offset: usize, name: &[u8]) -> Option<&'a [u8]> {
        let is_it = |index| self.tag(index) == Some(Tag::Utf8) && self.utf8(index) == name;
        attributes_at(self.bytes, offset).find(|it| is_it(it.name)).map(|it| it.content)
    }

    /// The bits of an `Integer`, `Float`, `Long` or `Double`.
    pub(crate) fn bits(self, index: PoolIndex) -> u64 {
        let size = if matches!(self.tag(index), Some(Tag::Long | Tag::Double)) { 8 } else { 4 };
        let start = self.constants[index.as_usize()].second as usize - size;
        self.bytes[start..start + size].iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
    }

    /// The class that a field or method reference names.
    #[inline(always)]
    pub(crate) fn owner(self, reference: PoolIndex) -> PoolIndex {
        self.first(reference)
    }

    #[inline(always)]
    pub(crate) fn member(self, index: PoolIndex) -> MemberRef {
        let name_and_type = self.second(index);
        MemberRef {
            class: self.first(index),
            name: self.first(name_and_type),
            descriptor: self.second(name_and_type),
        }
    }

    /// The reference kind of a `MethodHandle`, and what it refers to.
    pub(crate) fn method_handle(self, index: PoolIndex) -> (u8, PoolIndex) {
        let ([kind, high], [low, _]) =
            (self.first(index).0.to_be_bytes(), self.second(index).0.to_be_bytes());
        (kind, PoolIndex(u16::from_be_bytes([high, low])))
    }
}

#[cfg(feature = "alloc")]
impl<'a> Pool<'a> {
    /// Requires that `index` holds a constant of this kind.
    #[inline(always)]
    pub(crate) fn expect(self, index: PoolIndex, tag: Tag) -> Result<PoolIndex, Fault> {
        if self.tag(index) == Some(tag) { Ok(index) } else { Err(self.unexpected(index, tag)) }
    }

    #[cold]
    fn unexpected(self, index: PoolIndex, expected: Tag) -> Fault {
        let found = self.describe(index);
        fault!(ConstantReference, "expected a constant of kind {expected:?}, but {found}")
    }

    #[inline(always)]
    pub(super) fn checked_utf8(self, index: PoolIndex) -> Result<&'a [u8], Fault> {
        Ok(self.utf8(self.expect(index, Tag::Utf8)?))
    }

    /// The name in a `Class`, `Module` or `Package` constant that nothing has checked yet.
    pub(super) fn checked_name(self, index: PoolIndex, tag: Tag) -> Result<&'a [u8], Fault> {
        self.checked_utf8(self.first(self.expect(index, tag)?))
    }
}
