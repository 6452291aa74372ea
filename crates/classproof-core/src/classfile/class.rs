//! A class file that has been parsed.

use alloc::vec::Vec;
use core::ops::Range;

use super::members::MemberInfo;
use super::{
    Constant, Flags, Malformed, Member, Pool, PoolIndex, Tag, Version, attributes_at, parser,
};
use crate::policy::{Jvm, Leniency, Release};

/// A class file that has passed the format checks: its bytes, and where things are in them.
#[derive(Debug)]
pub struct ClassFile {
    bytes: Vec<u8>,
    constants: Vec<Constant>,
    pub(super) layout: ClassLayout,
}

#[derive(Debug, Default)]
pub(super) struct ClassLayout {
    pub(super) version: Version,
    pub(super) release: Release,
    pub(super) flags: Flags,
    /// The offset of `access_flags`, which is where the constant pool ends.
    pub(super) flags_offset: usize,
    pub(super) attributes_offset: usize,
    pub(super) inner_classes: Option<Range<usize>>,
    pub(super) this_class: PoolIndex,
    pub(super) super_class: Option<PoolIndex>,
    pub(super) interfaces: Vec<PoolIndex>,
    pub(super) fields: Vec<MemberInfo>,
    pub(super) methods: Vec<MemberInfo>,
    pub(super) permitted_subclasses: Option<Vec<PoolIndex>>,
    pub(super) source_file: Option<PoolIndex>,
    pub(super) nest_host: Option<PoolIndex>,
    pub(super) nest_members: Vec<PoolIndex>,
    /// Where each row of `BootstrapMethods` starts in the file.
    pub(super) bootstrap_methods: Vec<u32>,
}

impl ClassFile {
    pub fn parse(bytes: Vec<u8>, jvm: Jvm) -> Result<Self, Malformed> {
        Self::parse_with(bytes, jvm, Leniency::None)
    }

    pub fn parse_with(bytes: Vec<u8>, jvm: Jvm, leniency: Leniency) -> Result<Self, Malformed> {
        let (constants, layout) = parser::parse(&bytes, jvm, leniency)?;
        Ok(Self { bytes, constants, layout })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Whether the class passed the format checks only because of [`Leniency::Repair`].
    pub fn is_malformed(&self) -> bool {
        self.methods().filter_map(Member::code).any(|code| code.is_malformed())
    }

    pub fn version(&self) -> Version {
        self.layout.version
    }

    /// The release of the JVM whose rules apply to this class.
    pub fn release(&self) -> Release {
        self.layout.release
    }

    pub fn flags(&self) -> Flags {
        self.layout.flags
    }

    pub fn name(&self) -> &[u8] {
        self.pool().class_name(self.layout.this_class)
    }

    pub fn super_name(&self) -> Option<&[u8]> {
        self.layout.super_class.map(|index| self.pool().class_name(index))
    }

    pub fn interface_names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.class_names(&self.layout.interfaces)
    }

    pub fn interface_name(&self, number: usize) -> Option<&[u8]> {
        self.layout.interfaces.get(number).map(|&index| self.pool().class_name(index))
    }

    /// The classes that may extend this one, if it is sealed.
    pub fn permitted_subclasses(&self) -> Option<impl Iterator<Item = &[u8]>> {
        self.layout.permitted_subclasses.as_deref().map(|indices| self.class_names(indices))
    }

    pub fn nest_host(&self) -> Option<&[u8]> {
        self.layout.nest_host.map(|index| self.pool().class_name(index))
    }

    pub fn nest_members(&self) -> impl Iterator<Item = &[u8]> {
        self.class_names(&self.layout.nest_members)
    }

    /// The classes that are named as members of this one, such as `A$B` for `A`.
    pub fn member_classes(&self) -> impl Iterator<Item = &[u8]> {
        let (pool, own) = (self.pool(), self.name());
        pool.indices_of(Tag::Class).map(move |it| pool.class_name(it)).filter(move |name| {
            let simple = name.strip_prefix(own).and_then(|it| it.strip_prefix(b"$"));
            simple
                .is_some_and(|it| !it.contains(&b'$') && !it.first().is_none_or(u8::is_ascii_digit))
        })
    }

    /// The name of the source file, without a directory.
    pub fn source_file(&self) -> Option<&[u8]> {
        self.layout.source_file.map(|index| self.pool().utf8(index))
    }

    /// The text of each `String` constant.
    pub fn strings(&self) -> impl Iterator<Item = &[u8]> {
        let pool = self.pool();
        pool.indices_of(Tag::String).map(move |index| pool.utf8(pool.first(index)))
    }

    pub fn fields(&self) -> impl ExactSizeIterator<Item = Member<'_>> {
        self.layout.fields.iter().map(|info| Member::new(self.pool(), info))
    }

    pub fn methods(&self) -> impl Iterator<Item = Member<'_>> {
        self.layout.methods.iter().map(|info| Member::new(self.pool(), info))
    }

    pub(crate) fn flags_offset(&self) -> usize {
        self.layout.flags_offset
    }

    /// The offset of the class's `attributes_count`.
    pub(crate) fn attributes_offset(&self) -> usize {
        self.layout.attributes_offset
    }

    /// The name of each attribute of the class, and its range in the file.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&[u8], Range<usize>)> {
        let attributes = attributes_at(&self.bytes, self.attributes_offset());
        attributes.map(|it| (self.pool().utf8(it.name), it.extent))
    }

    /// The content of the class's first attribute of this name.
    pub fn attribute(&self, name: &[u8]) -> Option<&[u8]> {
        self.pool().attribute(self.attributes_offset(), name)
    }

    /// Where the content of `InnerClasses` is in the file.
    pub(crate) fn inner_classes_extent(&self) -> Option<Range<usize>> {
        self.layout.inner_classes.clone()
    }

    pub(crate) fn this_class(&self) -> PoolIndex {
        self.layout.this_class
    }

    /// The constants that name the superclass and the interfaces.
    pub(crate) fn supertype_constants(&self) -> impl Iterator<Item = PoolIndex> {
        self.layout.super_class.iter().chain(&self.layout.interfaces).copied()
    }

    pub(crate) fn pool(&self) -> Pool<'_> {
        Pool::new(&self.bytes, &self.constants)
    }

    /// The handle and the arguments in the row that a dynamic constant or call site names.
    pub(crate) fn bootstrap_method(
        &self,
        row: PoolIndex,
    ) -> (PoolIndex, impl Iterator<Item = PoolIndex>) {
        let start = self.layout.bootstrap_methods[row.as_usize()] as usize;
        let words = self.bytes[start..].as_chunks().0.iter().copied().map(u16::from_be_bytes);
        let mut words = words.map(PoolIndex);
        let [handle, count] = [(); 2].map(|()| words.next().unwrap_or_default());
        (handle, words.take(count.as_usize()))
    }

    /// Whether the instruction at `pc` in the method of this number is `invokedynamic`.
    pub fn is_call_site(&self, method: u16, pc: u32) -> bool {
        const INVOKEDYNAMIC: u8 = 0xBA;
        let method = self.layout.methods.get(usize::from(method));
        let code = method.and_then(|info| Member::new(self.pool(), info).code());
        code.is_some_and(|code| code.bytecode.get(pc as usize) == Some(&INVOKEDYNAMIC))
    }

    fn class_names<'a>(&'a self, list: &'a [PoolIndex]) -> impl ExactSizeIterator<Item = &'a [u8]> {
        list.iter().map(|&index| self.pool().class_name(index))
    }
}
