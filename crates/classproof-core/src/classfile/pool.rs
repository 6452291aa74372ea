//! Finding and reading the constants of the pool (JVMS 4.4).

use alloc::vec::Vec;
use core::fmt;

use super::{Reader, Version, mutf8};
use crate::fault::Fault;
use crate::{fault, require};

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

impl Tag {
    #[inline]
    fn from_byte(byte: u8) -> Option<Self> {
        Some(match byte {
            1 => Self::Utf8,
            3 => Self::Integer,
            4 => Self::Float,
            5 => Self::Long,
            6 => Self::Double,
            7 => Self::Class,
            8 => Self::String,
            9 => Self::Fieldref,
            10 => Self::Methodref,
            11 => Self::InterfaceMethodref,
            12 => Self::NameAndType,
            15 => Self::MethodHandle,
            16 => Self::MethodType,
            17 => Self::Dynamic,
            18 => Self::InvokeDynamic,
            19 => Self::Module,
            20 => Self::Package,
            _ => return None,
        })
    }

    /// The class file version that introduced it.
    fn since(self) -> u16 {
        match self {
            Self::MethodHandle | Self::MethodType | Self::InvokeDynamic => 51,
            Self::Module | Self::Package => 53,
            Self::Dynamic => 55,
            _ => 0,
        }
    }
}

/// A field, a method or a dynamic call site or constant. The last two have no `class`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberRef {
    pub(crate) class: PoolIndex,
    pub(crate) name: PoolIndex,
    pub(crate) descriptor: PoolIndex,
}

/// A view of the constant pool. Its readers expect an index whose tag has been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pool<'a> {
    bytes: &'a [u8],
    offsets: &'a [u32],
}

/// The offset of an index that holds no constant. The magic number there is no tag.
const NO_CONSTANT: u32 = 0;

impl<'a> Pool<'a> {
    pub(super) fn new(bytes: &'a [u8], offsets: &'a [u32]) -> Self {
        Self { bytes, offsets }
    }

    /// Reads past the pool, noting where each constant is.
    pub(super) fn index(
        reader: &mut Reader<'_>,
        version: Version,
        offsets: &mut Vec<u32>,
    ) -> Result<(), Fault> {
        let count = usize::from(reader.u16()?);
        require!(count > 0, ConstantTag, "the constant pool's count is 0");
        offsets.resize(count, NO_CONSTANT);
        let mut index = 1;
        while index < count {
            offsets[index] = reader.offset() as u32;
            let byte = reader.u8()?;
            let Some(tag) = Tag::from_byte(byte) else {
                return Err(fault!(ConstantTag, "constant #{index} has the unknown tag {byte}"));
            };
            let since = tag.since();
            require!(
                version.major >= since,
                ConstantTag,
                "constant #{index} is a {tag:?}, which needs version {since}, not {version}"
            );
            let size = match tag {
                Tag::Utf8 => {
                    let length = reader.u16()?;
                    let text = reader.bytes(length.into())?;
                    require!(
                        mutf8::is_valid(text, version.major <= 47),
                        MalformedUtf8,
                        "constant #{index} is not modified UTF-8"
                    );
                    0
                }
                Tag::Class | Tag::String | Tag::MethodType | Tag::Module | Tag::Package => 2,
                Tag::MethodHandle => 3,
                Tag::Long | Tag::Double => {
                    index += 1;
                    require!(index < count, ConstantTag, "the last constant needs two indices");
                    8
                }
                _ => 4,
            };
            reader.bytes(size)?;
            index += 1;
        }
        Ok(())
    }

    pub(super) fn file(self) -> &'a [u8] {
        self.bytes
    }

    /// One more than the highest index.
    pub(crate) fn count(self) -> usize {
        self.offsets.len()
    }

    pub(super) fn entries(self) -> impl Iterator<Item = (PoolIndex, Tag)> {
        (1..self.count() as u16).map(PoolIndex).filter_map(move |at| Some((at, self.tag(at)?)))
    }

    #[inline]
    pub(crate) fn tag(self, index: PoolIndex) -> Option<Tag> {
        Tag::from_byte(self.bytes[*self.offsets.get(index.as_usize())? as usize])
    }

    /// Requires that `index` holds a constant of this kind.
    #[inline]
    pub(crate) fn expect(self, index: PoolIndex, tag: Tag) -> Result<PoolIndex, Fault> {
        if self.tag(index) == Some(tag) { Ok(index) } else { Err(self.unexpected(index, tag)) }
    }

    #[cold]
    fn unexpected(self, index: PoolIndex, expected: Tag) -> Fault {
        let found = self.describe(index);
        fault!(ConstantReference, "expected a constant of kind {expected:?}, but {found}")
    }

    /// Says what is at an index, such as "#3 is of kind Class".
    pub(crate) fn describe(self, index: PoolIndex) -> impl fmt::Display {
        Described(index, self.tag(index))
    }

    /// The sixteen bits that lie `skip` bytes after a constant's tag.
    #[inline]
    pub(super) fn operand(self, index: PoolIndex, skip: usize) -> PoolIndex {
        let at = self.offsets[index.as_usize()] as usize + 1 + skip;
        let bytes = &self.bytes[at..at + 2];
        PoolIndex(u16::from_be_bytes([bytes[0], bytes[1]]))
    }

    #[inline]
    pub(crate) fn utf8(self, index: PoolIndex) -> &'a [u8] {
        let start = self.offsets[index.as_usize()] as usize + 3;
        &self.bytes[start..start + self.operand(index, 0).as_usize()]
    }

    #[inline]
    pub(super) fn checked_utf8(self, index: PoolIndex) -> Result<&'a [u8], Fault> {
        Ok(self.utf8(self.expect(index, Tag::Utf8)?))
    }

    /// The name in a `Class`, `Module` or `Package` constant that nothing has checked yet.
    pub(super) fn checked_name(self, index: PoolIndex, tag: Tag) -> Result<&'a [u8], Fault> {
        self.checked_utf8(self.operand(self.expect(index, tag)?, 0))
    }

    #[inline]
    pub(crate) fn class_name(self, index: PoolIndex) -> &'a [u8] {
        self.utf8(self.operand(index, 0))
    }

    #[inline]
    pub(crate) fn member(self, index: PoolIndex) -> MemberRef {
        let name_and_type = self.operand(index, 2);
        MemberRef {
            class: self.operand(index, 0),
            name: self.operand(name_and_type, 0),
            descriptor: self.operand(name_and_type, 2),
        }
    }

    /// The reference kind of a `MethodHandle`, and what it refers to.
    pub(super) fn method_handle(self, index: PoolIndex) -> (u8, PoolIndex) {
        (self.bytes[self.offsets[index.as_usize()] as usize + 1], self.operand(index, 1))
    }
}

struct Described(PoolIndex, Option<Tag>);

impl fmt::Display for Described {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(index, Some(tag)) => write!(f, "{index} is of kind {tag:?}"),
            Self(index, None) => write!(f, "there is no constant {index}"),
        }
    }
}
