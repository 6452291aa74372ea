//! The packages of the resolved modules. The loader of the class path hands any name in one of
//! them to that module, and never looks for it itself.

use std::sync::Arc;

use classproof_core::classfile::{ModuleInfo, package_of};
use foldhash::HashMap;

use crate::source::{Container, Entry, Image};

#[derive(Debug, Default)]
pub(super) struct ModulePackages(HashMap<Box<[u8]>, Arc<ModuleInfo>>);

impl ModulePackages {
    /// Containers that are no modules add nothing.
    pub(super) fn new(containers: &[Container], image: Option<&Image>) -> Self {
        let mut packages = HashMap::default();
        for container in containers {
            let Some(module) = container.module.as_ref().filter(|it| !it.name.is_empty()) else {
                continue;
            };
            let of_classes =
                container.entries.iter().map(|it| package_of(container.class_name(it)));
            // Resources alone can make a package of a module.
            let listed = module.packages.iter().flatten().filter(|_| !container.is_of_platform());
            for package in of_classes.chain(listed.map(|package| &**package)) {
                if !package.is_empty() && !packages.contains_key(package) {
                    packages.insert(package.into(), module.clone());
                }
            }
        }
        let in_image = image.iter().flat_map(|image| &image.packages);
        packages.extend(in_image.map(|package| (package.name.clone(), package.module.clone())));
        Self(packages)
    }

    /// The module that has the package of a class on the class path, and so hides it. The loaders of
    /// wars and of Spring Boot find such a class all the same.
    pub(super) fn hiding(&self, container: &Container, entry: &Entry) -> Option<&Arc<ModuleInfo>> {
        let package =
            container.module.is_none().then(|| package_of(container.class_name(entry)))?;
        self.0.get(package).filter(|_| !container.is_for_framework(entry))
    }
}
