//! Listing a JDK's `lib/modules`.
//!
//! The file is a header, two tables of one word for each resource, the attributes of the
//! resources, their strings, and then their bytes. Words are in the byte order of the JDK's machine.

use std::collections::BTreeMap;

use classproof_core::classfile::ModuleInfo;
use classproof_core::limits::IMAGE_INDEX_BYTES;

use super::SourceError::{self, Image};
use super::container::{Compression, Container, Content, Extent};
use super::reader::{ClassReader, SizeLimit};
use super::storage::Storage;

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_WORDS: usize = 7;
const INDEX_LIMIT: SizeLimit =
    SizeLimit { bytes: IMAGE_INDEX_BYTES, what: "bytes for an image's index" };

pub(super) fn is_image(start: &[u8]) -> bool {
    start.starts_with(&MAGIC.to_le_bytes()) || start.starts_with(&MAGIC.to_be_bytes())
}

/// One container for each module, in order of name.
pub(super) fn list(
    name: &str,
    storage: &Storage,
    reader: &mut ClassReader,
) -> Result<Vec<Container>, SourceError> {
    let mut bytes = Vec::new();
    let index = Index::read(storage, reader, &mut bytes)?;
    let mut modules: BTreeMap<u64, (Container, Option<Content>)> = BTreeMap::new();
    let mut path = Vec::new();
    for resource in index.resources() {
        let resource = resource?;
        if index.string(resource.extension)? != b"class" {
            continue;
        }
        let module = index.string(resource.module)?;
        let (container, descriptor) = modules.entry(resource.module).or_insert_with(|| {
            let prefix = format!("{name}!/{}/", String::from_utf8_lossy(module));
            (Container::new(prefix, Some(storage.clone())), None)
        });
        path.clear();
        path.extend_from_slice(index.string(resource.package)?);
        path.extend((!path.is_empty()).then_some(b'/'));
        path.extend_from_slice(index.string(resource.base)?);
        if path == b"module-info" {
            *descriptor = Some(index.content(&resource));
        } else {
            let name = 0..path.len();
            path.extend_from_slice(b".class");
            container.push(&path, name, index.content(&resource));
        }
    }

    let mut containers = Vec::new();
    for (mut container, descriptor) in modules.into_values() {
        // What has no descriptor is the image's own table of packages, or of modules.
        let Some(descriptor) = descriptor else { continue };
        let descriptor = reader.content(Some(storage), &descriptor, SizeLimit::CLASS)?;
        let module = ModuleInfo::parse(&descriptor);
        container.module = Some(module.map_err(|_| Image("a module descriptor is malformed"))?);
        containers.push(container);
    }
    containers.sort_by(|a, b| a.prefix.cmp(&b.prefix));
    Ok(containers)
}

struct Index<'a> {
    word: fn([u8; 4]) -> u32,
    /// For each resource, where its attributes start.
    offsets: &'a [[u8; 4]],
    attributes: &'a [u8],
    strings: &'a [u8],
    size: u64,
}

/// The first four are offsets of strings.
struct Resource {
    module: u64,
    package: u64,
    base: u64,
    extension: u64,
    offset: u64,
    compressed_size: u64,
    size: u64,
}

impl<'a> Index<'a> {
    fn read(
        storage: &Storage,
        reader: &mut ClassReader,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Self, SourceError> {
        let opened = reader.files.open(storage)?;
        let header = opened.read_up_to(0, 4 * HEADER_WORDS as u64, buffer)?.as_chunks().0;
        let header: [[u8; 4]; HEADER_WORDS] = header.try_into().map_err(|_| CUT_SHORT)?;
        let word =
            if header[0] == MAGIC.to_le_bytes() { u32::from_le_bytes } else { u32::from_be_bytes };
        let [_, version, _, _, count, attributes, strings] = header.map(|at| u64::from(word(at)));
        if version >> 16 != 1 {
            return Err(Image("its format version is unknown"));
        }
        let start = 4 * (HEADER_WORDS as u64 + count);
        let length = 4 * count + attributes + strings;
        INDEX_LIMIT.admit(length)?;
        let bytes = opened.read_up_to(start, length, buffer)?;
        if (bytes.len() as u64) < length {
            return Err(CUT_SHORT);
        }
        let (offsets, rest) = bytes.split_at(4 * count as usize);
        let (attributes, strings) = rest.split_at(attributes as usize);
        Ok(Self { word, offsets: offsets.as_chunks().0, attributes, strings, size: start + length })
    }

    /// In the order of their attributes, which is the order in which they were added.
    fn resources(&self) -> impl Iterator<Item = Result<Resource, SourceError>> {
        let mut offsets: Vec<u32> = self.offsets.iter().copied().map(self.word).collect();
        offsets.sort_unstable();
        offsets.dedup();
        offsets.into_iter().map(|offset| self.resource(offset as usize).ok_or(BAD_RESOURCE))
    }

    /// Each attribute is a byte of kind and length, then a big-endian value. Kind zero ends them.
    fn resource(&self, mut at: usize) -> Option<Resource> {
        let mut values = [0; 7];
        for _ in 0..=values.len() {
            let &head = self.attributes.get(at)?;
            let (kind, length) = (usize::from(head >> 3), usize::from(head & 7) + 1);
            if kind == 0 {
                break;
            }
            let bytes = self.attributes.get(at + 1..)?.get(..length)?;
            if let Some(value) = values.get_mut(kind - 1) {
                *value = bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
            }
            at += 1 + length;
        }
        let [module, package, base, extension, offset, compressed_size, size] = values;
        Some(Resource { module, package, base, extension, offset, compressed_size, size })
    }

    fn string(&self, offset: u64) -> Result<&'a [u8], SourceError> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.strings.get(offset..));
        let rest = rest.ok_or(BAD_RESOURCE)?;
        let length = memchr::memchr(0, &rest[..rest.len().min(LONGEST_STRING)]);
        Ok(&rest[..length.ok_or(BAD_RESOURCE)?])
    }

    fn content(&self, resource: &Resource) -> Content {
        let (stored_size, compression) = match resource.compressed_size {
            0 => (resource.size, Compression::None),
            size => (size, Compression::Deflate),
        };
        let offset = self.size.saturating_add(resource.offset);
        Content::Image(Extent::new(offset, stored_size, resource.size), compression)
    }
}

/// Far more than a file name can have. It keeps a forged index from multiplying one long string.
const LONGEST_STRING: usize = 512;
const CUT_SHORT: SourceError = Image("it ends inside its index");
const BAD_RESOURCE: SourceError = Image("a resource's attributes point outside the index");
