//! The class file format and its checks (JVMS 4.1 to 4.8), as HotSpot applies them.

mod bytes;
pub(crate) mod descriptor;
mod fingerprint;
mod location;
mod method_body;
mod names;
mod pool;
mod scan;

pub use bytes::Bytes;
pub(crate) use bytes::{attributes_at, column};

pub(crate) use fingerprint::fingerprint;
pub use location::Location;
pub(crate) use location::Pc;
pub(crate) use method_body::{Handler, MethodBody};
pub(crate) use names::Grammar;
pub(crate) use pool::{Constant, KINDS, MemberRef, Pool, PoolIndex, Tag};
pub(crate) use scan::Padded;

pub use crate::version::Version;

#[cfg(feature = "alloc")]
mod annotations;
#[cfg(feature = "alloc")]
mod attributes;
#[cfg(feature = "alloc")]
mod characters;
#[cfg(feature = "alloc")]
mod class;
#[cfg(feature = "alloc")]
mod class_attributes;
#[cfg(feature = "alloc")]
mod code;
#[cfg(feature = "alloc")]
mod debug_info;
#[cfg(feature = "alloc")]
mod flags;
#[cfg(feature = "alloc")]
mod inner_classes;
#[cfg(feature = "alloc")]
mod java_names;
#[cfg(feature = "alloc")]
mod members;
#[cfg(feature = "alloc")]
mod module_check;
#[cfg(feature = "alloc")]
mod module_info;

#[cfg(feature = "alloc")]
mod parser;
#[cfg(feature = "alloc")]
mod pool_check;
#[cfg(feature = "alloc")]
mod pool_scan;
#[cfg(feature = "alloc")]
mod reader;
#[cfg(feature = "alloc")]
mod sites;
#[cfg(feature = "alloc")]
pub mod writer;

#[cfg(feature = "alloc")]
use class::ClassLayout;
#[cfg(feature = "alloc")]
pub use {
    annotations::{Annotation, ElementArray, ElementValue},
    class::ClassFile,
    descriptor::classes_in,
    flags::Flags,
    java_names::is_java_name,
    members::{Member, MemberKey},
    module_info::{Export, ModuleInfo, ModuleKind, Provides, Requires},
    parser::{Malformed, declared_name},
    sites::Sites,
};
#[cfg(feature = "alloc")]
pub(crate) use {
    attributes::first_read_at,
    code::{Code, VariableRow, variable_identity, variable_scope},
    debug_info::{SourceLines, variable_name},
    reader::Reader,
};

pub const MAGIC: [u8; 4] = [0xCA, 0xFE, 0xBA, 0xBE];
pub const OBJECT: &[u8] = b"java/lang/Object";
pub const CONSTRUCTOR: &[u8] = b"<init>";
pub const CLASS_INITIALIZER: &[u8] = b"<clinit>";
pub(crate) const STACK_MAP_TABLE: &[u8] = b"StackMapTable";
/// The attribute in which the KVM has its frames.
pub(crate) const STACK_MAP: &[u8] = b"StackMap";

/// The package of a class, in internal form. Empty for the unnamed package.
pub fn package_of(class_name: &[u8]) -> &[u8] {
    &class_name[..class_name.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
}
