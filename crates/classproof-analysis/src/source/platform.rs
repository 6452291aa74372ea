//! The classes of a JDK.

use std::path::{Path, PathBuf};

use classproof_core::classfile::{ModuleInfo, OBJECT, Version, package_of};
use foldhash::HashSet;

use super::jimage::Package;
use super::storage::Storage;
use super::{ClassReader, Container, Image, Problem, Purpose, SourceError, open, symbols};

/// The classes of a JDK, which are in an image, or else in jmods or jars.
#[derive(Clone, Debug, Default)]
pub(crate) struct Platform {
    pub(crate) image: Option<Image>,
    pub(crate) containers: Vec<Container>,
}

impl Platform {
    pub(super) fn open(paths: &[PathBuf]) -> Result<Self, Problem> {
        let mut platform = Self::default();
        for path in paths {
            if path.ends_with("lib/modules") {
                let name = path.display().to_string();
                platform.image =
                    Some(open_image(path, &name).map_err(|error| Problem::new(name, error))?);
                continue;
            }
            let mut listing = open(path, Purpose::ClassPath, 0);
            listing.problems.pop().map_or(Ok(()), Err)?;
            platform.containers.append(&mut listing.containers);
        }
        // Before Java 9 there are no modules, and nothing is hidden.
        for container in &mut platform.containers {
            container.join_platform(container.module.clone().unwrap_or_default());
        }
        Ok(platform)
    }

    /// Puts the API of an earlier release in the place of this JDK's, if `symbols` has it. It has
    /// no internal packages, so for those this JDK's own are the best guess.
    pub(super) fn go_back_to(&mut self, release: u16, symbols: &Path) -> Result<bool, Problem> {
        let Some(image) = self.image.as_mut().filter(|_| symbols.is_file()) else {
            return Ok(false);
        };
        let name = symbols.display().to_string();
        let api = symbols::list(symbols, release).map_err(|error| Problem::new(name, error))?;
        if !api.iter().any(|module| module.entries.iter().any(|it| module.class_name(it) == OBJECT))
        {
            return Ok(false);
        }
        let names = api.iter().flat_map(|it| it.entries.iter().map(|entry| it.class_name(entry)));
        let covered: HashSet<&[u8]> = names.map(package_of).collect();
        image.modules.clear();
        image.packages.retain(|Package { name, module, .. }| {
            let is_api = module.exports.iter().any(|it| it.package == *name && it.to.is_empty());
            // Java 8 has these too, though javac does not offer them for it.
            let is_beside_api =
                release <= 8 && (name.starts_with(b"sun/") || name.starts_with(b"com/sun/"));
            !is_api || is_beside_api && !covered.contains(&**name)
        });
        self.containers = api;
        Ok(true)
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = &ModuleInfo> {
        let listed = self.containers.iter().filter_map(|container| container.module.as_deref());
        listed.chain(self.image.iter().flat_map(|image| &image.modules).map(|module| &**module))
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&ModuleInfo) -> bool) {
        self.containers.retain(|container| container.module.as_deref().is_some_and(&keep));
        if let Some(image) = &mut self.image {
            image.packages.retain(|package| keep(&package.module));
        }
    }

    /// The release is read off `java/lang/Object`, which every runtime has, unlike a `release` file.
    pub(super) fn release(&self) -> Option<u16> {
        let java_lang = self.image.as_ref().and_then(|image| {
            Some(image.list(image.packages.iter().find(|it| *it.name == *package_of(OBJECT))?))
        });
        let (container, object) =
            java_lang.iter().chain(&self.containers).find_map(|container| {
                Some((
                    container,
                    container.entries.iter().find(|it| container.class_name(it) == OBJECT)?,
                ))
            })?;
        let bytes = ClassReader::default().read(container, object).ok()?;
        Some(
            Version { major: u16::from_be_bytes(*bytes.get(6..)?.first_chunk()?), minor: 0 }
                .release(),
        )
    }
}

fn open_image(path: &Path, name: &str) -> Result<Image, SourceError> {
    Image::open(name, Storage::file(path, path.metadata()?.len()), &mut ClassReader::default())
}
