//! The class file format and its checks (JVMS 4.1 to 4.8), as HotSpot applies them.

mod attributes;
mod class_attributes;
mod code;
mod debug_info;
pub(crate) mod descriptor;
mod fingerprint;
mod flags;
mod inner_classes;
mod members;
mod module_info;
pub mod mutf8;
mod names;
mod parser;
mod pool;
mod pool_check;
mod pool_index;
mod reader;
mod scan;
mod sites;
mod version;
pub mod writer;

use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use code::{Code, Handler};
pub(crate) use debug_info::{SourceLines, variable_name};
pub(crate) use fingerprint::fingerprint;
pub use flags::Flags;
pub use members::{Member, MemberKey};
pub use module_info::{Export, ModuleInfo};
pub use parser::{Malformed, declared_name};
pub(crate) use pool::{MemberRef, Pool, PoolIndex, Tag};
pub(crate) use reader::{Reader, column};
pub(crate) use scan::Padded;
pub use sites::{CodePoint, Sites};
pub use version::Version;

use crate::policy::{Jvm, Leniency};
use members::MemberInfo;

pub const MAGIC: [u8; 4] = [0xCA, 0xFE, 0xBA, 0xBE];
pub const OBJECT: &[u8] = b"java/lang/Object";
pub const CONSTRUCTOR: &[u8] = b"<init>";
pub const CLASS_INITIALIZER: &[u8] = b"<clinit>";
pub(crate) const STACK_MAP_TABLE: &[u8] = b"StackMapTable";
/// The attribute in which the KVM has its frames.
pub(crate) const STACK_MAP: &[u8] = b"StackMap";

/// A class file that has passed the format checks: its bytes, and where things are in them.
#[derive(Debug)]
pub struct ClassFile {
    bytes: Vec<u8>,
    constants: Vec<pool::Constant>,
    layout: Layout,
}

#[derive(Debug, Default)]
struct Layout {
    version: Version,
    release: u16,
    flags: Flags,
    /// Where the pool ends.
    flags_offset: usize,
    attributes_offset: usize,
    inner_classes: Option<Range<usize>>,
    this_class: PoolIndex,
    super_class: Option<PoolIndex>,
    interfaces: Vec<PoolIndex>,
    fields: Vec<MemberInfo>,
    methods: Vec<MemberInfo>,
    permitted_subclasses: Option<Vec<PoolIndex>>,
    source_file: Option<PoolIndex>,
    nest_host: Option<PoolIndex>,
    nest_members: Vec<PoolIndex>,
    /// Where each row of `BootstrapMethods` starts in the file.
    bootstrap_methods: Vec<u32>,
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

    /// Whether it has passed only under [`Leniency::Repair`].
    pub fn is_malformed(&self) -> bool {
        self.methods().filter_map(Member::code).any(|code| code.is_malformed())
    }

    pub fn version(&self) -> Version {
        self.layout.version
    }

    /// The release of the JVM whose rules apply to this class.
    pub fn release(&self) -> u16 {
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

    /// The name of the file that it was compiled from, without a directory.
    pub fn source_file(&self) -> Option<&[u8]> {
        self.layout.source_file.map(|index| self.pool().utf8(index))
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

    /// Where the count of the class's own attributes is.
    pub(crate) fn attributes_offset(&self) -> usize {
        self.layout.attributes_offset
    }

    /// The name of each, and where it is in the file.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&[u8], Range<usize>)> {
        let start = self.attributes_offset();
        let mut reader = Reader::new(&self.bytes[start..]);
        (0..reader.u16().unwrap_or(0)).map_while(move |_| {
            let (before, name, length) =
                (reader.offset(), reader.index().ok()?, reader.u32().ok()?);
            reader.bytes(length as usize).ok()?;
            Some((self.pool().utf8(name), start + before..start + reader.offset()))
        })
    }

    /// Where the content of `InnerClasses` is in the file.
    pub(crate) fn inner_classes_extent(&self) -> Option<Range<usize>> {
        self.layout.inner_classes.clone()
    }

    pub(crate) fn this_class(&self) -> PoolIndex {
        self.layout.this_class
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

    fn class_names<'a>(&'a self, list: &'a [PoolIndex]) -> impl ExactSizeIterator<Item = &'a [u8]> {
        list.iter().map(|&index| self.pool().class_name(index))
    }
}

/// The package of a class, in internal form. Empty for the unnamed package.
pub fn package_of(class_name: &[u8]) -> &[u8] {
    &class_name[..class_name.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
}
