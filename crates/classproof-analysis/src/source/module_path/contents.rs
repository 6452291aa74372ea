//! The files of a jar or a directory, as the module system sees them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use classproof_core::classfile::{is_java_name, package_of};
use classproof_core::mutf8;

use crate::source::budget::{InputBudget, Limit};
use crate::source::container::Content;
use crate::source::layout::{is_manifest, split_version};
use crate::source::manifest::Manifest;
use crate::source::storage::Storage;
use crate::source::{ClassReader, SourceError, archive, directory};

pub(super) const DESCRIPTOR: &str = "module-info.class";

#[derive(Default)]
pub(super) struct ModuleContents {
    storage: Option<Storage>,
    reader: ClassReader,
    /// By their paths. In a multi-release jar, these are the files that the release sees.
    files: BTreeMap<Vec<u8>, Content>,
    pub(super) manifest: Vec<u8>,
}

impl ModuleContents {
    pub(super) fn list(path: &Path, release: u16) -> Result<Self, SourceError> {
        let metadata = path.metadata()?;
        if metadata.is_dir() {
            Self::of_directory(path)
        } else if metadata.is_file() {
            Self::of_jar(Storage::file(path, metadata.len()), release)
        } else {
            Err(SourceError::Special)
        }
    }

    /// Hidden files do not count.
    fn of_directory(path: &Path) -> Result<Self, SourceError> {
        let (mut contents, mut budget) = (Self::default(), InputBudget::default());
        // What cannot be read is reported when the classes are listed.
        directory::list(path, &mut Vec::new(), |path, content| {
            if !path.rsplit(|&byte| byte == b'/').next().is_some_and(|it| it.starts_with(b".")) {
                contents.files.insert(path.into(), content);
            }
            budget.entry(path, 0)
        })?;
        Ok(contents)
    }

    fn of_jar(storage: Storage, release: u16) -> Result<Self, SourceError> {
        let (mut contents, mut budget) = (Self::default(), InputBudget::default());
        let (mut manifest, mut versioned) = (None, Vec::new());
        let opened = contents.reader.files.open(&storage)?;
        let defect = archive::list(opened, storage.len(), |path, content| {
            budget.entry(path, 0)?;
            match split_version(path) {
                _ if path.ends_with(b"/") => {}
                _ if is_manifest(path) => manifest = Some(content),
                Some((0, _)) => _ = contents.files.insert(path.into(), content),
                Some((version, path)) if version <= release && !path.starts_with(b"META-INF/") => {
                    versioned.push((version, path.to_vec(), content));
                }
                _ => {}
            }
            Ok(())
        })?;
        if let Some(defect) = defect.filter(|defect| defect.first_release() <= release) {
            return Err(SourceError::Refused(defect.to_string()));
        }
        if let Some(manifest) = manifest {
            contents.manifest =
                contents.reader.content(Some(&storage), &manifest, Limit::MANIFEST)?;
        }
        if Manifest::parse(&contents.manifest).is_multi_release {
            versioned.sort_by_key(|&(version, ..)| version);
            contents.files.extend(versioned.into_iter().map(|(_, path, content)| (path, content)));
        }
        Ok(Self { storage: Some(storage), ..contents })
    }

    /// The bytes of a descriptor or of a service file, or `None` if there is no such file.
    pub(super) fn read(&mut self, path: &[u8]) -> Result<Option<Vec<u8>>, SourceError> {
        let read =
            |content| self.reader.content(self.storage.as_ref(), content, Limit::MODULE_INFO);
        self.files.get(path).map(read).transpose()
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &[u8]> {
        self.files.keys().map(Vec::as_slice)
    }

    /// A class file that is in no package, which a module may not have.
    pub(super) fn top_level_class(&self) -> Option<&[u8]> {
        let classes = self.paths().filter(|path| path.ends_with(b".class"));
        classes.filter(|path| !path.contains(&b'/')).find(|&path| path != DESCRIPTOR.as_bytes())
    }

    /// The directories that have a file and the name of a package. Any file makes a package of an
    /// explicit module, but only a class makes one of an automatic module.
    pub(super) fn packages(&self, is_automatic: bool) -> BTreeSet<Box<[u8]>> {
        let files = self.paths().filter(|path| !is_automatic || path.ends_with(b".class"));
        let directories: BTreeSet<&[u8]> = files.map(package_of).collect();
        let package = |directory: &[u8]| -> Box<[u8]> {
            let text = String::from_utf8_lossy(directory).replace('.', "/");
            mutf8::encode(&text).into()
        };
        directories.into_iter().map(package).filter(|name| is_java_name(name, b'/')).collect()
    }
}
