//! Which packages and which artifacts the application has.

use std::sync::OnceLock;

use classproof_core::classfile::package_of;
use foldhash::HashMap;

use super::affinity::{Affinity, PackageWords};
use super::declared::Coordinates;
use super::jar::JarMetadata;
use crate::catalog::Catalog;
use crate::metadata::files;

/// Containers are given by their positions in the catalog.
#[derive(Debug, Default)]
pub(super) struct Presence<'a> {
    by_package: HashMap<&'a [u8], Vec<usize>>,
    packages: HashMap<usize, JarPackages<'a>>,
    by_base_name: HashMap<&'a str, Vec<usize>>,
    /// For the name of an artifact, each container that embeds it, and its position there.
    embedded: HashMap<&'a str, Vec<(usize, usize)>>,
}

#[derive(Debug)]
struct JarPackages<'a> {
    names: Vec<&'a [u8]>,
    words: OnceLock<Vec<PackageWords>>,
}

impl<'a> Presence<'a> {
    pub(super) fn new(catalog: &'a Catalog, jars: &[JarMetadata<'a>]) -> Self {
        let mut presence = Self::default();
        for (position, container) in files::searched_containers(catalog) {
            let mut packages: Vec<&[u8]> =
                container.entries.iter().map(|it| package_of(container.class_name(it))).collect();
            packages.dedup();
            packages.sort_unstable();
            packages.dedup();
            for package in &packages {
                presence.by_package.entry(package).or_default().push(position);
            }
            presence
                .packages
                .insert(position, JarPackages { names: packages, words: OnceLock::new() });
            presence.by_base_name.entry(jars[position].base_name()).or_default().push(position);
            for (number, artifact) in jars[position].artifacts.iter().enumerate() {
                presence.embedded.entry(artifact.name).or_default().push((position, number));
            }
        }
        presence
    }

    pub(super) fn of_package(&self, package: &str) -> &[usize] {
        self.by_package.get(package.as_bytes()).map_or(&[], Vec::as_slice)
    }

    /// The containers that are named after an artifact, or have its pom and some package of it. A pom
    /// alone shows nothing, since it stays when the classes are relocated or left out.
    pub(super) fn of_artifact(&self, wanted: &Coordinates, jars: &[JarMetadata<'_>]) -> Vec<usize> {
        // The version of Scala is mostly a property of the parent.
        let named = match wanted.artifact.split_once("${") {
            Some((start, _)) if start.ends_with('_') => {
                let named = self.by_base_name.iter().filter(|(name, _)| name.starts_with(start));
                named.flat_map(|it| it.1).copied().collect()
            }
            _ => self.by_base_name.get(&*wanted.artifact).cloned().unwrap_or_default(),
        };
        let has_classes = |&&(container, number): &&(usize, usize)| {
            let artifact = &jars[container].artifacts[number];
            let is_of_artifact = |package| {
                artifact.words.strict_affinity(package).is_some_and(Affinity::is_complete)
            };
            !named.contains(&container)
                && artifact.group == wanted.group
                && self.package_words(container).iter().any(is_of_artifact)
        };
        let embedding = self.embedded.get(&*wanted.artifact).into_iter().flatten();
        embedding.filter(has_classes).map(|it| it.0).chain(named.iter().copied()).collect()
    }

    fn package_words(&self, container: usize) -> &[PackageWords] {
        let JarPackages { names, words } = &self.packages[&container];
        let split = |name: &&[u8]| PackageWords::new(&String::from_utf8_lossy(name));
        words.get_or_init(|| names.iter().map(split).collect())
    }
}
