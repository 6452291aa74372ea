//! From the modules that have been located to the classes of those that are resolved.

use std::collections::BTreeSet;
use std::path::PathBuf;

use classproof_core::classfile::{Provides, package_of};
use classproof_core::markup::Class;
use classproof_core::mutf8::Text;
use classproof_core::{fault, markup};
use classproof_link::{
    BootLayer, LaunchOptions, LayerFault, ModuleFinder, ModuleId, ModuleReference, SearchPath,
};
use foldhash::HashSet;
use rayon::prelude::*;

use super::located::{LocatedPatch, ModulePath};
use super::scan::{Element, LocatedModule};
use crate::source::root_modules::{SystemModules, retain_resolved};
use crate::source::{
    Container, DefiningLoader, Listing, Platform, Problem, Purpose, Visibility, open,
};
use crate::text::counted;

/// Every observable module, and the jars and directories that have the classes of those outside the
/// JDK.
pub(crate) struct ObservableModules {
    pub(crate) finder: ModuleFinder,
    pub(super) parts: Vec<ModulePart>,
    /// The JDK's modules that inputs stand in for.
    given: Vec<ModuleId>,
    pub(crate) problems: Vec<Problem>,
}

/// The jar or directory of a module, or of a patch.
pub(super) struct ModulePart {
    pub(super) file: PathBuf,
    /// The position of the input that it is, or lies in.
    input: Option<usize>,
    pub(super) name: Box<[u8]>,
    /// A patch has none, since it is for whichever module its name finds.
    module: Option<ModuleId>,
}

/// The classes of one jar or directory of a module.
pub(crate) struct ModuleListing {
    /// The position of the input that it is, or lies in.
    pub(crate) input: Option<usize>,
    /// If the module is not resolved, or loses to another of its name, no class is listed.
    pub(crate) is_resolved: bool,
    pub(crate) listing: Listing,
}

impl ObservableModules {
    /// `inputs` may hold modules that take the place of the JDK's.
    pub(crate) fn new<'a>(
        path: ModulePath,
        jdk: &Platform,
        inputs: impl Iterator<Item = &'a Container> + Clone,
    ) -> Self {
        let ModulePath { upgrades, application, patches, problems, .. } = path;
        let part = |LocatedPatch { module, file, input, .. }: &LocatedPatch| ModulePart {
            file: file.clone(),
            input: *input,
            name: module.clone(),
            module: None,
        };
        let (finder, parts) = (ModuleFinder::default(), patches.iter().map(part).collect());
        let mut modules = Self { finder, parts, given: Vec::new(), problems };
        modules.add_elements(upgrades, SearchPath::Upgrade, &patches);
        let SystemModules { given, own } = SystemModules::with_packages(jdk, inputs);
        modules.given = given.into_iter().map(|it| modules.add(it, &patches)).collect();
        own.into_iter().for_each(|module| _ = modules.add(module, &patches));
        modules.add_elements(application, SearchPath::Application, &patches);
        modules
    }

    fn add_elements(&mut self, elements: Vec<Element>, path: SearchPath, patches: &[LocatedPatch]) {
        for Element { modules, faults } in elements {
            faults.into_iter().for_each(|fault| self.finder.add_fault(fault));
            for LocatedModule { file, input, descriptor } in modules {
                let (name, location) = (descriptor.name.clone(), file.display().to_string());
                let packages = descriptor.packages.clone().unwrap_or_default();
                let module =
                    ModuleReference { descriptor: descriptor.into(), packages, location, path };
                let module = Some(self.add(module, patches));
                self.parts.push(ModulePart { file, input, name, module });
            }
        }
    }

    fn add(&mut self, mut module: ModuleReference, patches: &[LocatedPatch]) -> ModuleId {
        for patch in patches.iter().filter(|patch| patch.module == module.descriptor.name) {
            let is_automatic = module.descriptor.is_automatic();
            let added = if is_automatic { &patch.class_packages } else { &patch.packages };
            let all: BTreeSet<_> = module.packages.drain(..).chain(added.iter().cloned()).collect();
            module.packages.extend(all);
        }
        self.finder.add(module)
    }

    /// The modules that the inputs are, or are patches of.
    pub(crate) fn of_inputs(&self) -> Vec<ModuleId> {
        let parts = self.parts.iter().filter(|part| part.input.is_some());
        parts.filter_map(|part| self.finder.find(&part.name)).chain(self.given.clone()).collect()
    }

    /// Creates the boot layer, and drops the modules of the JDK that are not in it.
    pub(crate) fn resolve(&self, options: &LaunchOptions<'_>, jdk: &mut Platform) -> BootLayer {
        let layer = BootLayer::new(&self.finder, options);
        retain_resolved(jdk, &self.finder, &layer);
        layer
    }

    /// Lists the classes of the resolved modules. `loader` defines those that are not the platform's.
    pub(crate) fn list(
        &self,
        layer: &BootLayer,
        loader: &DefiningLoader,
        release: u16,
    ) -> Vec<ModuleListing> {
        let list = |part: &ModulePart| {
            let module = part.module.or_else(|| self.finder.find(&part.name));
            let module = module.filter(|&module| layer.contains(module));
            let listing = match module {
                Some(module) => self.list_part(part, module, loader, release),
                None => self.unresolved(part),
            };
            ModuleListing { input: part.input, is_resolved: module.is_some(), listing }
        };
        self.parts.par_iter().map(list).collect()
    }

    fn list_part(
        &self,
        part: &ModulePart,
        module: ModuleId,
        loader: &DefiningLoader,
        release: u16,
    ) -> Listing {
        // Of a module's manifest only `Multi-Release` counts, so its referrals and exports do not.
        let Listing { mut containers, problems, out_of_view, .. } =
            open(&part.file, Purpose::ClassPath, release);
        let ModuleReference { descriptor, packages, .. } = &self.finder[module];
        let packages: HashSet<&[u8]> = packages.iter().map(|package| &**package).collect();
        let mut outside = 0;
        for container in &mut containers {
            outside += container.retain(|name| packages.contains(package_of(name)));
            container.module = Some(descriptor.clone());
            container.loader = match self.finder.is_of_platform(module) {
                true => DefiningLoader::Platform,
                false => loader.clone(),
            };
            if part.module.is_none() {
                container.visibility = Visibility::SearchedFirst;
            }
        }
        let warning = (outside > 0 && part.input.is_some()).then(|| {
            markup!(
                "{}: {} in no package of the module {}, and so neither found by java nor judged",
                part.file.display(),
                counted(outside, "class is", "classes are"),
                Text(&part.name)
            )
        });
        let warnings = warning.into_iter().collect();
        Listing { containers, problems, warnings, out_of_view, ..Listing::default() }
    }

    /// A fault for each provider of a resolved module among the inputs that `listings` do not have.
    /// With `are_all_inputs`, every module outside the JDK counts as one.
    pub(crate) fn missing_providers(
        &self,
        layer: &BootLayer,
        listings: &[ModuleListing],
        are_all_inputs: bool,
    ) -> Vec<LayerFault> {
        let containers = listings.iter().flat_map(|it| &it.listing.containers);
        let classes: HashSet<&[u8]> =
            containers.flat_map(|it| it.entries.iter().map(|entry| it.class_name(entry))).collect();
        let inputs = self
            .parts
            .iter()
            .filter(|part| are_all_inputs || part.input.is_some())
            .filter_map(|part| part.module);
        let mut faults = Vec::new();
        for module in inputs.filter(|&it| layer.contains(it)).map(|it| &self.finder[it]) {
            for Provides { service, providers } in &module.descriptor.provides {
                for provider in providers.iter().filter(|it| !classes.contains(&***it)) {
                    let fault = fault!(
                        InvalidProvider,
                        "the module {} provides {} with {}, but has no such class",
                        Text(module.name()),
                        Class(service),
                        Class(provider)
                    );
                    faults.push(LayerFault::about(provider, &module.location, fault));
                }
            }
        }
        faults
    }

    /// An input that the JVM would never load gets a warning in the place of verdicts.
    fn unresolved(&self, part: &ModulePart) -> Listing {
        let winner =
            self.finder.find(&part.name).filter(|&it| part.module.is_some_and(|own| own != it));
        let why = match winner.map(|module| &self.finder[module]) {
            Some(winner) if winner.path == SearchPath::System => "is taken from the JDK".into(),
            Some(winner) => format!("is taken from {}", winner.location),
            None => "is not resolved".into(),
        };
        let (file, name) = (part.file.display(), Text(&part.name));
        let warning = markup!("{file}: the module {name} {why}, so these classes are not judged");
        Listing {
            warnings: part.input.map(|_| warning).into_iter().collect(),
            ..Listing::default()
        }
    }
}
