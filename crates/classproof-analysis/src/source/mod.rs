//! Where classes come from: files, directories, archives and JDK images.
//!
//! Opening a source only lists it. A [`ClassReader`] fetches the bytes of a class when they are
//! wanted, so memory holds names and not code.

mod address;
mod archive;
mod budget;
mod builtin;
mod class_path;
mod comparison;
mod container;
mod declaration;
mod deployment;
mod directory;
mod end_record;
mod error;
mod headers;
mod image_compression;
mod jar_index;
mod jdk;
mod jimage;
mod layout;
mod manifest;
mod module_path;
mod open;
mod platform;
mod reader;
mod referral;
mod root_modules;
mod runtime;
mod storage;
mod symbols;
mod unpacked;
mod url;
mod wildcard;

pub(crate) use address::{Address, Kind};
pub(crate) use archive::LONGEST_RECORD;
pub(crate) use class_path::open_class_path;
pub(crate) use comparison::{Comparer, Likeness};
pub(crate) use container::{Container, Entry, Span, Visibility};
pub(crate) use declaration::Declaration;
pub(crate) use deployment::DefiningLoader;
pub(crate) use end_record::EndRecord;
pub(crate) use error::SourceError;
pub use error::{DamagedJar, Problem};
pub(crate) use headers::MainSection;
pub(crate) use jdk::{Jdk, JdkError};
pub(crate) use jimage::Image;
pub use layout::is_named_as;
pub(crate) use layout::{CLASS_ROOTS, is_manifest};
pub(crate) use manifest::Manifest;
pub(crate) use module_path::{ModuleListing, ModulePath, ObservableModules};
pub use module_path::{ModuleOptions, ModulePatch, split_module_path};
pub(crate) use open::{Listing, Purpose, open};
pub(crate) use platform::Platform;
pub(crate) use reader::{ClassReader, admit_class};
pub(crate) use referral::AbsentElement;
pub(crate) use root_modules::{UnknownModule, keep_resolved_modules};
pub(crate) use wildcard::append_class_path;
pub use wildcard::{Wildcard, split_class_path};
