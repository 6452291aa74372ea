//! The files that name classes for a framework to instantiate.

mod elements;
mod lines;

mod description;
mod kind;

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use classproof_core::classfile::package_of;
use classproof_core::hierarchy::ClassId;
use classproof_link::LoaderId;

pub(crate) use description::{Description, DescriptorId, Listed};
pub(crate) use kind::DescriptorKind;

use super::files;
use super::names::{InternalName, LONGEST_NAME};
use crate::catalog::Catalog;
use crate::source::{CLASS_ROOTS, Container, Entry};
use crate::text;

/// The constants from which frameworks build paths, each with a pattern for those paths.
const COMPLETED: [(&str, &str); 5] = [
    ("META-INF/spring/%s.imports", "META-INF/spring/*.imports"),
    ("META-INF/sisu/", "META-INF/sisu/*"),
    ("META-INF/plexus", "META-INF/plexus/components.xml"),
    ("META-INF/hk2-locator/", "META-INF/hk2-locator/*"),
    ("META-INF/dubbo/internal/", "META-INF/dubbo/internal/*"),
];
const SCHEMES: [&str; 2] = ["classpath:", "classpath*:"];
/// A longer file without a known format is data, and no table of classes.
const LONGEST_TABLE: usize = 128 << 10;
/// How many paths one pattern is compared with, and how many paths of one file are looked up.
const MOST_PATHS: usize = 1 << 10;

#[derive(Debug)]
pub(crate) struct Descriptors<'a> {
    catalog: &'a Catalog,
    all: Vec<Descriptor<'a>>,
    by_path: BTreeMap<&'a str, Vec<DescriptorId>>,
    by_service: BTreeMap<InternalName, Vec<DescriptorId>>,
    at_start: Vec<DescriptorId>,
}

#[derive(Debug)]
struct Descriptor<'a> {
    container: usize,
    file: &'a Entry,
    /// The name by which a class loader finds it.
    path: &'a str,
    kind: DescriptorKind,
}

impl<'a> Descriptors<'a> {
    /// This reads no file.
    pub(crate) fn new(catalog: &'a Catalog) -> Self {
        let (all, by_path, by_service, at_start) = Default::default();
        let mut descriptors = Self { catalog, all, by_path, by_service, at_start };
        for (position, container) in files::searched_containers(catalog) {
            descriptors.add_files(position, container);
        }
        descriptors
    }

    fn add_files(&mut self, position: usize, container: &'a Container) {
        let deployment = container.loader.deployment();
        // Only what lies below `WEB-INF/classes` is on the class path of a war.
        let is_deployed = deployment.is_some_and(|it| **it == *container.name());
        // An explicit module has `provides` clauses, and its files do not count.
        let has_services = container.module.as_ref().is_none_or(|it| it.is_automatic());
        let root = class_root(container);
        for file in &container.files {
            let below_root = root.and_then(|root| container.path(file).strip_prefix(root));
            let Ok(path) = str::from_utf8(below_root.unwrap_or(container.path(file))) else {
                continue;
            };
            let Some(kind) = DescriptorKind::of(path) else { continue };
            let id = DescriptorId(self.all.len() as u32);
            if let DescriptorKind::Services { service } = &kind {
                if !has_services || is_deployed && below_root.is_none() {
                    continue;
                }
                self.by_service.entry(service.clone()).or_default().push(id);
            }
            self.at_start.extend((deployment.is_some() && kind.is_read_by_server()).then_some(id));
            self.by_path.entry(path).or_default().push(id);
            self.all.push(Descriptor { container: position, file, path, kind });
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = DescriptorId> + use<> {
        (0..self.all.len() as u32).map(DescriptorId)
    }

    /// Those that a server reads when it deploys a war or an ear.
    pub(crate) fn at_start(&self) -> &[DescriptorId] {
        &self.at_start
    }

    /// The provider-configuration files of a service, for all loaders.
    pub(crate) fn of_service(&self, service: &[u8]) -> &[DescriptorId] {
        self.by_service.get(service).map_or(&[], Vec::as_slice)
    }

    /// The files that a string constant of `user` names, for all loaders: a framework mostly asks the
    /// context class loader, and not its own.
    pub(crate) fn named_by(
        &self,
        text: &[u8],
        user: ClassId,
    ) -> impl Iterator<Item = DescriptorId> + use<> {
        let resolve = |text: &str| {
            let package = str::from_utf8(package_of(self.catalog.name(user))).ok()?;
            let completed = COMPLETED.iter().find(|it| it.0 == text);
            Some(self.resolve(completed.map_or(text, |it| it.1), package))
        };
        let text = may_be_path(text).then(|| str::from_utf8(text).ok()).flatten();
        text.and_then(resolve).unwrap_or_default().into_iter()
    }

    /// The files at a location, which is taken both as absolute and as relative to `directory`.
    fn resolve(&self, location: &str, directory: &str) -> Vec<DescriptorId> {
        let path = SCHEMES.iter().find_map(|it| location.strip_prefix(it)).unwrap_or(location);
        let mut found = self.matching(path.trim_start_matches('/'));
        if path == location && !path.starts_with(['/', '*']) && !directory.is_empty() {
            found.extend(self.matching(&format!("{directory}/{path}")));
        }
        found
    }

    /// A pattern may have wildcards in one stretch. It must start with something else, since `*.xml`
    /// is a filter for any files.
    fn matching(&self, pattern: &str) -> Vec<DescriptorId> {
        let Some((prefix, rest)) = pattern.split_once('*') else {
            return self.by_path.get(pattern).cloned().unwrap_or_default();
        };
        let suffix = rest.trim_start_matches("*/").trim_start_matches('*');
        let is_match =
            |name: &str| name.ends_with(suffix) && (rest.contains('/') || !name.contains('/'));
        let candidates =
            self.by_path.range(prefix..).take(MOST_PATHS).filter(|_| !prefix.is_empty());
        let names = candidates.map_while(|(path, ids)| Some((path.strip_prefix(prefix)?, ids)));
        names.filter(|(name, _)| is_match(name)).flat_map(|(_, ids)| ids).copied().collect()
    }

    /// Such as `app.jar!/META-INF/services/x.Y`.
    pub(crate) fn location(&self, id: DescriptorId) -> String {
        let (prefix, path) =
            self.catalog.containers()[self.container(id)].source(self.get(id).file);
        [prefix, &path].concat()
    }

    pub(crate) fn loader(&self, id: DescriptorId) -> LoaderId {
        self.catalog.loader_of_container(self.container(id))
    }

    pub(crate) fn container(&self, id: DescriptorId) -> usize {
        self.get(id).container
    }

    pub(crate) fn kind(&self, id: DescriptorId) -> &DescriptorKind {
        &self.get(id).kind
    }

    /// Whether the format of a file can say that a class is required.
    pub(crate) fn may_require(&self, id: DescriptorId) -> bool {
        let Descriptor { path, kind, .. } = self.get(id);
        *kind != DescriptorKind::Other || path.ends_with(".xml")
    }

    /// Reads and parses the file anew.
    pub(crate) fn read(&self, id: DescriptorId) -> Description {
        let Descriptor { container, file, path, kind } = self.get(id);
        let bytes = files::read(&self.catalog.containers()[*container], file);
        let text = text::decode(&bytes);
        let (listed, illegal_line) = match kind {
            DescriptorKind::Services { .. } => match lines::providers(&bytes) {
                Ok(providers) => (providers, None),
                Err(illegal) => (lines::words(&text), Some(illegal)),
            },
            DescriptorKind::SpringFactories => (lines::spring_factories(&text), None),
            DescriptorKind::AutoConfiguration { annotation } => {
                (lines::imports(&text, annotation), None)
            }
            _ if text.trim_start().starts_with('<') => return self.read_xml(&text, path),
            _ if text.len() > LONGEST_TABLE || text.contains('\0') => {
                return Description::default();
            }
            _ => (lines::words(&text), None),
        };
        Description { listed, illegal_line, ..Description::default() }
    }

    fn read_xml(&self, text: &str, path: &str) -> Description {
        let (description, paths) = elements::read(text);
        let directory = path.rsplit_once('/').map_or("", |it| it.0);
        let named = paths.iter().take(MOST_PATHS).flat_map(|it| self.resolve(it, directory));
        let imported: BTreeSet<DescriptorId> = named.collect();
        Description { imported: imported.into_iter().collect(), ..description }
    }

    fn get(&self, id: DescriptorId) -> &Descriptor<'a> {
        &self.all[id.0 as usize]
    }
}

/// Whether a string could name a file that containers list.
fn may_be_path(text: &[u8]) -> bool {
    let is_metadata = || text.contains(&b'-') && memchr::memmem::find(text, b"META-INF/").is_some();
    text.len() <= LONGEST_NAME
        && (text.ends_with(b".xml") || text.ends_with(b".properties") || is_metadata())
}

/// The directory in which a framework's loader finds the resources of a container. On the plain class
/// path there is none, which shows in the names of its classes.
fn class_root(container: &Container) -> Option<&'static [u8]> {
    let has_files =
        |root: &&[u8]| container.files.iter().any(|it| container.path(it).starts_with(root));
    let root = CLASS_ROOTS.into_iter().find(has_files)?;
    (!container.entries.iter().any(|it| container.class_name(it).starts_with(root))).then_some(root)
}
