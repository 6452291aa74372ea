//! Listing a JDK's `lib/modules`.
//!
//! The file is a header, two tables of one word for each resource, the attributes of the
//! resources, their strings, and then their bytes. Words are in the byte order of the JDK's machine.

use std::sync::Arc;

use classproof_core::classfile::ModuleInfo;
use classproof_core::mutf8::Text;
use foldhash::HashMap;

use super::SourceError::{self, Image as Damaged};
use super::budget::Limit;
use super::container::{Container, Content, Extent};
use super::image_compression::ImageStrings;
use super::reader::ClassReader;
use super::storage::Storage;

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_WORDS: usize = 7;

pub(super) fn is_image(start: &[u8]) -> bool {
    start.starts_with(&MAGIC.to_le_bytes()) || start.starts_with(&MAGIC.to_be_bytes())
}

/// An image whose index has been read, and whose packages can be listed one by one.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    name: String,
    storage: Storage,
    index: Index,
    /// The packages are sorted by module, and then by name.
    pub(crate) packages: Vec<Package>,
    pub(crate) modules: Vec<Arc<ModuleInfo>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Package {
    pub(crate) name: Box<[u8]>,
    pub(crate) module: Arc<ModuleInfo>,
    /// Where the attributes of each of its classes start.
    classes: Vec<u32>,
}

impl Package {
    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }
}

impl Image {
    pub(super) fn open(
        name: &str,
        storage: Storage,
        reader: &mut ClassReader,
    ) -> Result<Self, SourceError> {
        let index = Index::read(&storage, reader)?;
        // Both by the offsets of their strings, which an image holds once.
        let mut classes: HashMap<(u64, u64), Vec<u32>> = HashMap::default();
        let mut modules: HashMap<u64, Arc<ModuleInfo>> = HashMap::default();
        let mut list_of_java_8 = None;
        for start in index.resources() {
            let resource = index.resource(start).ok_or(BAD_RESOURCE)?;
            if !index.strings.starting_at(resource.extension).starts_with(b"class\0") {
                if index.strings.starting_at(resource.base).starts_with(b"jdk8_packages\0") {
                    list_of_java_8 = Some(index.content(&resource));
                }
                continue;
            }
            if !index.strings.starting_at(resource.package).starts_with(b"\0") {
                classes.entry((resource.module, resource.package)).or_default().push(start);
            } else if index.string(resource.base) == b"module-info" {
                let bytes = reader.content(
                    Some(&storage),
                    &index.content(&resource),
                    Limit::MODULE_INFO,
                )?;
                let module = ModuleInfo::parse(&bytes)
                    .map_err(|_| Damaged("a module descriptor is malformed"))?;
                if modules.insert(resource.module, module.into()).is_some() {
                    return Err(Damaged("a module has two descriptors"));
                }
                Limit::IMAGE_MODULES.admit(modules.len() as u64)?;
            }
        }
        if let Some(list) = list_of_java_8 {
            let packages =
                listed_packages(&reader.content(Some(&storage), &list, Limit::MODULE_INFO)?);
            for module in modules.values_mut().filter_map(Arc::get_mut) {
                module.packages_of_java_8 = Some(packages.clone());
            }
        }
        // What has no descriptor is the image's own table of packages, or of modules.
        let package = |((module, name), classes): ((u64, u64), Vec<u32>)| {
            Some(Package {
                name: index.string(name).into(),
                module: modules.get(&module)?.clone(),
                classes,
            })
        };
        let mut packages: Vec<Package> = classes.into_iter().filter_map(package).collect();
        packages.sort_unstable_by(|a, b| {
            (&a.module.name, &a.name, &a.classes).cmp(&(&b.module.name, &b.name, &b.classes))
        });
        Ok(Self {
            name: name.into(),
            storage,
            index,
            packages,
            modules: modules.into_values().collect(),
        })
    }

    /// Lists the classes of a package, in order of name.
    pub(crate) fn list(&self, package: &Package) -> Container {
        let prefix = format!("{}!/{}/", self.name, Text(&package.module.name));
        let mut container = Container::new(prefix, Some(self.storage.clone()));
        container.join_platform(package.module.clone());
        let resources = package.classes.iter().filter_map(|&start| self.index.resource(start));
        let mut classes: Vec<_> = resources.map(|it| (self.index.string(it.base), it)).collect();
        classes.sort_by_key(|&(base, _)| base);
        for (base, resource) in classes {
            let path = [&*package.name, b"/", base, b".class"].concat();
            container.push(
                &path,
                0..package.name.len() + 1 + base.len(),
                self.index.content(&resource),
            );
        }
        container
    }
}

/// The packages in a text that has one on each line, and comments after `#`.
fn listed_packages(text: &[u8]) -> Arc<[Box<[u8]>]> {
    let text = String::from_utf8_lossy(text);
    let names = text.lines().filter(|line| !line.starts_with('#'));
    let mut packages: Vec<Box<[u8]>> =
        names.map(|it| it.replace('.', "/").into_bytes().into()).collect();
    packages.sort_unstable();
    packages.into()
}

#[derive(Clone, Debug)]
struct Index {
    word: fn([u8; 4]) -> u32,
    /// The table of where each resource's attributes start, then the attributes.
    bytes: Vec<u8>,
    attributes: usize,
    strings: ImageStrings,
    /// The offset of the first resource in the file.
    end: u64,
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

impl Index {
    fn read(storage: &Storage, reader: &mut ClassReader) -> Result<Self, SourceError> {
        let mut bytes = Vec::new();
        let opened = reader.files.open(storage)?;
        let header = opened.read_up_to(0, 4 * HEADER_WORDS as u64, &mut bytes)?.as_chunks().0;
        let header: [[u8; 4]; HEADER_WORDS] = header.try_into().map_err(|_| CUT_SHORT)?;
        let word =
            if header[0] == MAGIC.to_le_bytes() { u32::from_le_bytes } else { u32::from_be_bytes };
        let [_, version, _, _, count, attributes, strings] = header.map(|at| u64::from(word(at)));
        if version >> 16 != 1 {
            return Err(Damaged("its format version is unknown"));
        }
        let start = 4 * (HEADER_WORDS as u64 + count);
        let length = 4 * count + attributes + strings;
        Limit::IMAGE_INDEX.admit(length)?;
        let read = |start: u64, length: u64| {
            let mut bytes = Vec::new();
            let is_whole = opened.read_up_to(start, length, &mut bytes)?.len() as u64 == length;
            if is_whole { Ok(bytes) } else { Err(CUT_SHORT) }
        };
        let bytes = read(start, length - strings)?;
        let strings = ImageStrings(read(start + length - strings, strings)?.into());
        Ok(Self { word, bytes, attributes: 4 * count as usize, strings, end: start + length })
    }

    fn resources(&self) -> impl Iterator<Item = u32> {
        self.bytes[..self.attributes].as_chunks().0.iter().copied().map(self.word)
    }

    /// Each attribute is a byte of kind and length, then a big-endian value. Kind zero ends them.
    fn resource(&self, start: u32) -> Option<Resource> {
        let (attributes, mut at) = (&self.bytes[self.attributes..], start as usize);
        let mut values = [0; 7];
        for _ in 0..=values.len() {
            let &head = attributes.get(at)?;
            let (kind, length) = (usize::from(head >> 3), usize::from(head & 7) + 1);
            if kind == 0 {
                break;
            }
            let bytes = attributes.get(at + 1..)?.get(..length)?;
            if let Some(value) = values.get_mut(kind - 1) {
                *value = bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
            }
            at += 1 + length;
        }
        let [module, package, base, extension, offset, compressed_size, size] = values;
        Some(Resource { module, package, base, extension, offset, compressed_size, size })
    }

    fn string(&self, offset: u64) -> &[u8] {
        self.strings.get(offset, LONGEST_STRING)
    }

    fn content(&self, resource: &Resource) -> Content {
        let extent =
            |stored| Extent::new(self.end.saturating_add(resource.offset), stored, resource.size);
        match resource.compressed_size {
            0 => Content::Image(extent(resource.size)),
            size => Content::CompressedImage(Box::new((extent(size), self.strings.clone()))),
        }
    }
}

/// Far more than a file name can have. It keeps a forged index from multiplying one long string.
const LONGEST_STRING: usize = 512;
const CUT_SHORT: SourceError = Damaged("it ends inside its index");
const BAD_RESOURCE: SourceError = Damaged("a resource's attributes point outside the index");
