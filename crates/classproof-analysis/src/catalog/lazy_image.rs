//! The classes of the JDK's image. A run needs few of its packages, so each is listed only when a
//! name in it is first asked for.

use std::sync::OnceLock;

use classproof_core::classfile::package_of;
use foldhash::HashMap;

use crate::source::{Container, Entry, Image};

/// Its classes are numbered from zero, package by package.
#[derive(Debug)]
pub(super) struct LazyImage {
    image: Image,
    packages: Vec<LazyPackage>,
    by_name: HashMap<Box<[u8]>, u32>,
    /// For each class, the number of its package.
    package_of_class: Vec<u32>,
}

#[derive(Debug)]
struct LazyPackage {
    first_class: u32,
    listed: OnceLock<Box<ListedPackage>>,
}

#[derive(Debug)]
struct ListedPackage {
    container: Container,
    by_name: HashMap<Box<[u8]>, u32>,
}

impl LazyImage {
    pub(super) fn new(image: Image) -> Self {
        let (mut packages, mut by_name, mut package_of_class) =
            (Vec::new(), HashMap::default(), Vec::new());
        for (package, number) in image.packages.iter().zip(0..) {
            packages.push(LazyPackage {
                first_class: package_of_class.len() as u32,
                listed: OnceLock::new(),
            });
            package_of_class.resize(package_of_class.len() + package.len(), number);
            by_name.entry(package.name.clone()).or_insert(number);
        }
        Self { image, packages, by_name, package_of_class }
    }

    pub(super) fn len(&self) -> usize {
        self.package_of_class.len()
    }

    pub(super) fn find(&self, name: &[u8]) -> Option<u32> {
        let (first_class, listed) = self.listed(*self.by_name.get(package_of(name))?);
        listed.by_name.get(name).map(|entry| first_class + entry)
    }

    pub(super) fn entry(&self, class: u32) -> (&Container, &Entry) {
        let (first_class, ListedPackage { container, .. }) =
            self.listed(self.package_of_class[class as usize]);
        (container, &container.entries[(class - first_class) as usize])
    }

    fn listed(&self, number: u32) -> (u32, &ListedPackage) {
        let package = &self.packages[number as usize];
        let listed = package.listed.get_or_init(|| {
            let container = self.image.list(&self.image.packages[number as usize]);
            let names = container.entries.iter().map(|entry| container.class_name(entry).into());
            Box::new(ListedPackage { by_name: names.zip(0..).collect(), container })
        });
        (package.first_class, listed)
    }
}
