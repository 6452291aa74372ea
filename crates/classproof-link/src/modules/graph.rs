//! What access checks ask of the boot layer.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::str::FromStr;

use classproof_core::classfile::ModuleInfo;
use classproof_core::dataflow::BitSet;
use classproof_core::mutf8::{self, Text};
use hashbrown::HashMap;

use super::finder::{ModuleId, SearchPath};
use super::readability::Readability;
use super::resolution::Resolution;

/// The launcher's name for the modules of the class path and of other loaders.
pub(crate) const ALL_UNNAMED: &str = "ALL-UNNAMED";

/// The launcher's `--add-reads MODULE=TARGET,...`.
#[derive(Clone, Debug)]
pub struct AddedReads {
    module: String,
    targets: Vec<String>,
}

impl AddedReads {
    /// The named modules that it mentions.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        named_modules(&self.module, &self.targets)
    }
}

impl FromStr for AddedReads {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (module, targets) = text.split_once('=').unwrap_or_default();
        let added = Self { module: module.into(), targets: targets_of(targets) };
        let is_whole = !module.is_empty() && !added.targets.is_empty();
        is_whole.then_some(added).ok_or("expected MODULE=TARGET, or MODULE=ALL-UNNAMED")
    }
}

/// The modules in a list with commas.
pub(crate) fn targets_of(list: &str) -> Vec<String> {
    list.split(',').filter(|target| !target.is_empty()).map(String::from).collect()
}

/// The module that an option changes, and those of its targets that have a name.
pub(crate) fn named_modules<'a>(
    module: &'a str,
    targets: &'a [String],
) -> impl Iterator<Item = &'a str> {
    let targets = targets.iter().map(String::as_str).filter(|&target| target != ALL_UNNAMED);
    [module].into_iter().chain(targets)
}

/// A module that is there, but not in the boot layer.
#[derive(Debug)]
pub(crate) struct UnresolvedModule {
    pub(crate) name: Box<[u8]>,
    /// Its jar or directory, or its name if it is the JDK's.
    pub(crate) supplier: String,
}

/// The readability graph of the boot layer, with the edges that the launcher adds.
#[derive(Debug)]
pub struct ModuleGraph {
    resolved: HashMap<Box<[u8]>, ModuleId>,
    readability: Readability,
    reads_unnamed: BitSet,
    /// The packages that only unresolved modules have, each with the first of those.
    unresolved_packages: HashMap<Box<[u8]>, Arc<UnresolvedModule>>,
}

impl ModuleGraph {
    pub(super) fn new(
        resolution: &Resolution<'_>,
        mut readability: Readability,
        added: &[AddedReads],
    ) -> Self {
        let finder = resolution.finder;
        let named = |name: &String| resolution.module_named(&mutf8::encode(name));
        let mut reads_unnamed = BitSet::default();
        // The launcher only warns of a module that is not resolved.
        for AddedReads { module, targets } in added {
            let Some(reader) = named(module) else { continue };
            targets.iter().filter_map(named).for_each(|target| readability.add(reader, target));
            if targets.iter().any(|target| target == ALL_UNNAMED) {
                reads_unnamed.insert(reader);
            }
        }

        let mut unresolved_packages = HashMap::new();
        for module in finder.find_all().filter(|&it| !resolution.contains(it)).map(|it| &finder[it])
        {
            let supplier = match module.path {
                SearchPath::System => Text(module.name()).into(),
                _ => module.location.clone(),
            };
            let unresolved = Arc::new(UnresolvedModule { name: module.name().into(), supplier });
            for package in &module.packages {
                unresolved_packages.entry(package.clone()).or_insert_with(|| unresolved.clone());
            }
        }
        for package in resolution.modules.iter().flat_map(|&module| &finder[module].packages) {
            unresolved_packages.remove(package);
        }
        let resolved =
            resolution.modules.iter().map(|&it| (finder[it].name().into(), it)).collect();
        Self { resolved, readability, reads_unnamed, unresolved_packages }
    }

    /// Whether a named module reads another, or with `None` the unnamed ones.
    pub(crate) fn reads(&self, reader: &ModuleInfo, module: Option<&ModuleInfo>) -> bool {
        let id = |module: &ModuleInfo| self.resolved.get(&module.name).copied();
        match (id(reader), module.map(id)) {
            (Some(reader), Some(Some(module))) => self.readability.reads(reader, module),
            (Some(id), None) => reader.is_automatic() || self.reads_unnamed.contains(id),
            // Such a module is only the JDK's stand-in for the internals of an earlier release.
            (None, _) | (_, Some(None)) => true,
        }
    }

    /// A module that has this package and is not resolved.
    pub(crate) fn unresolved_module_of(&self, package: &[u8]) -> Option<&UnresolvedModule> {
        self.unresolved_packages.get(package).map(|module| &**module)
    }
}
