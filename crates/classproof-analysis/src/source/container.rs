//! A listed source: the classes in it, and where the bytes of each are.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use classproof_core::classfile::ModuleInfo;
use classproof_core::fault::Fault;
use classproof_core::mutf8;

use super::image_compression::ImageStrings;
use super::storage::Storage;
use super::{Address, DefiningLoader};

/// An archive, a directory, a module of a JDK image, or a single class file.
#[derive(Clone, Debug)]
pub struct Container {
    /// With the path of an entry after it, this tells the user where a class is.
    pub(super) prefix: String,
    pub(super) storage: Option<Storage>,
    /// Where the container is on disk, if it is an archive.
    pub(super) address: Option<Box<Address>>,
    pub(crate) loader: DefiningLoader,
    /// The module of its classes, unless that is the unnamed one.
    pub(crate) module: Option<Arc<ModuleInfo>>,
    pub(crate) visibility: Visibility,
    /// Which wildcard has brought it onto the class path, if any has.
    pub(crate) place: Option<WildcardPlace>,
    /// Whether it has the classes that a multi-release jar keeps for other releases.
    pub(crate) is_out_of_view: bool,
    /// Whether its one entry is no class, but stands for a fault of a module.
    pub(crate) is_module_fault: bool,
    /// Why the JVM refuses to open it, if it is an archive that can be read all the same.
    pub(crate) defect: Option<String>,
    /// Whether its classes have no code.
    pub(crate) holds_stubs: bool,
    pub(crate) entries: Vec<Entry>,
    /// The entries that are no classes, and may say something of them: the manifest, for instance.
    pub(crate) files: Vec<Entry>,
    /// The paths and class names of the entries.
    text: Vec<u8>,
}

/// Who finds the classes of a container.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    /// They patch a module, so they win over its own.
    SearchedFirst,
    Searched,
    /// The application may or may not use them, so they lose to all others.
    SearchedLast,
    /// They are in the archive of this name, which another holds as data. The application does not
    /// see them.
    Resource(Arc<str>),
}

#[derive(Clone, Debug)]
pub(crate) struct WildcardPlace {
    pub(crate) wildcard: Arc<Path>,
    /// The position on the class path of the wildcard's jar that it is, or that refers to it.
    pub(crate) jar: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    path: Span,
    /// The name of its class. It is empty if no class loader could ask for this entry.
    pub(crate) name: Span,
    pub(super) content: Content,
}

/// A part of the text of a container.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    /// The offset is that of the local header.
    Zip(Extent, Compression),
    /// The offset is that of the data.
    Image(Extent),
    CompressedImage(Box<(Extent, ImageStrings)>),
    File(Box<PathBuf>),
    Memory(Box<Box<[u8]>>),
    /// It will not be read, for this reason.
    Refused(Fault),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) offset: u64,
    /// Both sizes saturate, at a size that is past every limit.
    pub(super) stored_size: u32,
    pub(super) size: u32,
}

impl Extent {
    pub(super) fn new(offset: u64, stored_size: u64, size: u64) -> Self {
        let saturate = |size: u64| size.try_into().unwrap_or(u32::MAX);
        Self { offset, stored_size: saturate(stored_size), size: saturate(size) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    Deflate,
    Unsupported,
}

impl Content {
    /// Where it is in the storage of its container, if that is where it is.
    pub(super) fn extent(&self) -> Option<Extent> {
        match self {
            Self::Zip(extent, _) | Self::Image(extent) => Some(*extent),
            Self::CompressedImage(resource) => Some(resource.0),
            Self::File(_) | Self::Memory(_) | Self::Refused(_) => None,
        }
    }

    /// The size that the listing claims for it, inflated.
    pub(super) fn claimed_size(&self) -> u64 {
        self.extent().map_or(0, |extent| extent.size.into())
    }
}

impl Container {
    pub(super) fn new(prefix: String, storage: Option<Storage>) -> Self {
        Self {
            prefix,
            storage,
            address: None,
            loader: DefiningLoader::Application,
            module: None,
            visibility: Visibility::Searched,
            place: None,
            is_out_of_view: false,
            is_module_fault: false,
            defect: None,
            holds_stubs: false,
            entries: Vec::new(),
            files: Vec::new(),
            text: Vec::new(),
        }
    }

    /// A container that stands for a whole source, with one nameless entry that has this fault.
    pub(crate) fn refused(name: String, fault: Fault) -> Self {
        let mut container = Self::new(name, None);
        container.push_named(b"", b"", Content::Refused(fault));
        container
    }

    /// An input that stands for a fault of a module.
    pub(crate) fn of_module_fault(location: String, fault: Fault) -> Self {
        Self { is_module_fault: true, ..Self::refused(location, fault) }
    }

    /// Whether a class is for the loader of a war or of Spring Boot, and not for that of the class path.
    pub(crate) fn is_for_framework(&self, entry: &Entry) -> bool {
        let (prefix, path) = self.source(entry);
        let is_nested = prefix.matches("!/").nth(1).is_some();
        let is_in = |directory: &str| prefix.contains(directory) || path.contains(directory);
        is_nested || is_in("BOOT-INF/") || is_in("WEB-INF/")
    }

    /// A container for classes that are in memory.
    pub(crate) fn in_memory(prefix: String) -> Self {
        Self::new(prefix, None)
    }

    /// A container for declarations without code that are in memory.
    pub(crate) fn of_stubs(prefix: String) -> Self {
        Self { holds_stubs: true, ..Self::new(prefix, None) }
    }

    /// Adds the bytes of a class, or a class that fails to load with this fault.
    pub(crate) fn push_in_memory(
        &mut self,
        path: &str,
        name: &[u8],
        class: Result<Vec<u8>, Fault>,
    ) {
        let content =
            class.map_or_else(Content::Refused, |it| Content::Memory(Box::new(it.into())));
        self.push_named(path.as_bytes(), name, content);
    }

    pub(crate) fn name(&self) -> &str {
        self.prefix.strip_suffix("!/").or(self.prefix.strip_suffix('/')).unwrap_or(&self.prefix)
    }

    /// Adds an entry whose class is named by a part of its path.
    pub(super) fn push(&mut self, path: &[u8], name: Range<usize>, content: Content) {
        if path.is_ascii() {
            let path = self.store(path);
            let name =
                Span { start: path.start + name.start as u32, end: path.start + name.end as u32 };
            self.entries.push(Entry { path, name, content });
        } else {
            let name = String::from_utf8_lossy(&path[name]);
            self.push_named(path, &mutf8::encode(&name), content);
        }
    }

    pub(super) fn push_named(&mut self, path: &[u8], name: &[u8], content: Content) {
        let (path, name) = (self.store(path), self.store(name));
        self.entries.push(Entry { path, name, content });
    }

    pub(super) fn push_file(&mut self, path: &[u8], content: Content) {
        let (path, name) = (self.store(path), self.store(b""));
        self.files.push(Entry { path, name, content });
    }

    /// Makes its classes those of a module of the JDK.
    pub(super) fn join_platform(&mut self, module: Arc<ModuleInfo>) {
        (self.loader, self.module) = (DefiningLoader::Platform, Some(module));
    }

    /// Takes its classes out of their module, unless that is the platform's.
    pub(crate) fn join_class_path(&mut self) {
        if !self.is_of_platform() {
            (self.module, self.visibility) = (None, Visibility::Searched);
        }
    }

    pub(crate) fn is_of_platform(&self) -> bool {
        self.loader == DefiningLoader::Platform
    }

    /// Whether it belongs to what runs the application: the platform, or a server.
    pub(crate) fn is_of_host(&self) -> bool {
        matches!(self.loader, DefiningLoader::Platform | DefiningLoader::Server)
    }

    pub(crate) fn is_resource(&self) -> bool {
        matches!(self.visibility, Visibility::Resource(_))
    }

    /// Makes it no more visible than an archive that it lies in.
    pub(super) fn confine(&mut self, outer: &Visibility) {
        self.visibility = match (&self.visibility, outer) {
            (Visibility::Resource(_), _) | (_, Visibility::Searched) => return,
            // A module takes the place of the JDK's, so it must still be found.
            _ if self.is_of_platform() => Visibility::SearchedLast,
            _ => outer.clone(),
        };
    }

    /// Its storage, with the parts of that in which its entries lie.
    pub(super) fn used_storage(&mut self) -> Option<(&mut Storage, Vec<Range<u64>>)> {
        /// A local header has a name and an extra field, each with a length of two bytes.
        const LONGEST_HEADER: u64 = 30 + 2 * u16::MAX as u64;
        let extents =
            self.entries.iter().chain(&self.files).filter_map(|entry| entry.content.extent());
        let ranges = extents.map(|it| {
            it.offset..it.offset.saturating_add(LONGEST_HEADER + u64::from(it.stored_size))
        });
        Some((self.storage.as_mut()?, ranges.collect()))
    }

    /// Keeps the classes whose names are `wanted`, and counts the others.
    pub(super) fn retain(&mut self, wanted: impl Fn(&[u8]) -> bool) -> usize {
        let mut entries = std::mem::take(&mut self.entries);
        let dropped = entries.extract_if(.., |entry| !wanted(self.class_name(entry))).count();
        self.entries = entries;
        dropped
    }

    /// Moves the entries whose paths are `wanted` to a container of their own, if there are any.
    pub(super) fn split_off(&mut self, wanted: impl Fn(&[u8]) -> bool) -> Option<Self> {
        let mut entries = std::mem::take(&mut self.entries);
        let moved: Vec<Entry> = entries.extract_if(.., |entry| wanted(self.path(entry))).collect();
        let other = (!moved.is_empty()).then(|| self.with_entries(moved));
        self.entries = entries;
        other
    }

    /// A container for some entries that have been taken from this one, which keeps the files.
    pub(super) fn with_entries(&self, entries: Vec<Entry>) -> Self {
        Self { entries, files: Vec::new(), ..self.clone() }
    }

    fn store(&mut self, text: &[u8]) -> Span {
        let start = self.text.len() as u32;
        self.text.extend_from_slice(text);
        Span { start, end: self.text.len() as u32 }
    }

    pub(crate) fn text(&self, span: Span) -> &[u8] {
        &self.text[span.start as usize..span.end as usize]
    }

    pub(crate) fn path(&self, entry: &Entry) -> &[u8] {
        self.text(entry.path)
    }

    /// The name by which a class loader finds the entry. Empty if there is none.
    pub(crate) fn class_name(&self, entry: &Entry) -> &[u8] {
        self.text(entry.name)
    }

    /// Where the entry is on disk, and whether it is deflated there.
    pub(crate) fn address(&self, entry: &Entry) -> Option<(Address, bool)> {
        match &entry.content {
            Content::File(path) => {
                Some((Address { file: (**path).clone(), entries: Vec::new() }, false))
            }
            Content::Zip(extent, compression) => {
                let mut address = self.address.as_deref()?.clone();
                address.entries.push(extent.offset);
                Some((address, *compression == Compression::Deflate))
            }
            _ => None,
        }
    }

    /// Where the entry is, in two parts to be written one after the other.
    pub(crate) fn source(&self, entry: &Entry) -> (&str, Cow<'_, str>) {
        (&self.prefix, String::from_utf8_lossy(self.path(entry)))
    }
}
