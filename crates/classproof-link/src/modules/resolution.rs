//! The recursive enumeration of modules from some roots, and the binding of services.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use classproof_core::classfile::ModuleInfo;
use classproof_core::dataflow::BitSet;
use classproof_core::fault;

use classproof_core::mutf8::Text;
use hashbrown::{HashMap, HashSet};

use super::finder::{LayerFault, ModuleFinder, ModuleId, SearchPath};

/// The modules that have been enumerated so far. Each has been followed by those that it requires.
pub(super) struct Resolution<'a> {
    pub(super) finder: &'a ModuleFinder,
    /// The only modules that are observable, under `--limit-modules`.
    limit: Option<BitSet>,
    /// In the order in which they were reached.
    pub(super) modules: Vec<ModuleId>,
    is_resolved: BitSet,
    pub(super) has_automatic_modules: bool,
    /// Each name that finds no module, with the first module or option that needs it.
    missing: BTreeMap<&'a [u8], Requirer>,
}

#[derive(Clone, Copy)]
enum Requirer {
    Module(ModuleId),
    Option(&'static str),
}

impl<'a> Resolution<'a> {
    pub(super) fn new(finder: &'a ModuleFinder, limit: Option<BitSet>) -> Self {
        let (modules, is_resolved, missing) = Default::default();
        Self { finder, limit, modules, is_resolved, has_automatic_modules: false, missing }
    }

    /// The resolved module of this name.
    pub(super) fn module_named(&self, name: &[u8]) -> Option<ModuleId> {
        self.finder.find(name).filter(|&module| self.contains(module))
    }

    pub(super) fn contains(&self, module: ModuleId) -> bool {
        self.is_resolved.contains(module)
    }

    fn observable(&self) -> impl Iterator<Item = ModuleId> {
        self.finder.find_all().filter(|&module| self.is_observable(module))
    }

    fn is_observable(&self, module: ModuleId) -> bool {
        self.limit.as_ref().is_none_or(|limit| limit.contains(module))
    }

    /// Resolves the root that an option names.
    pub(super) fn resolve_named(&mut self, name: &'a [u8], option: &'static str) {
        if let Some(module) = self.find(name, Requirer::Option(option)) {
            self.resolve(module);
        }
    }

    pub(super) fn resolve_if_observable(&mut self, name: &[u8]) {
        if let Some(module) = self.finder.find(name).filter(|&it| self.is_observable(it)) {
            self.resolve(module);
        }
    }

    /// Adds a module with all that it requires at run time.
    fn resolve(&mut self, root: ModuleId) {
        let (finder, mut next) = (self.finder, self.modules.len());
        self.add(root);
        while let Some(&module) = self.modules.get(next) {
            next += 1;
            let descriptor = &finder[module].descriptor;
            // An automatic module cannot say what it needs, so one brings all the others.
            if descriptor.is_automatic() && !self.has_automatic_modules {
                self.has_automatic_modules = true;
                let all = self.observable().filter(|&it| finder[it].descriptor.is_automatic());
                all.collect::<Vec<_>>().into_iter().for_each(|it| self.add(it));
            }
            for requires in descriptor.requires.iter().filter(|it| !it.is_static) {
                if let Some(required) = self.find(&requires.module, Requirer::Module(module)) {
                    self.add(required);
                }
            }
        }
    }

    /// Resolves every module that provides a service that a resolved one uses.
    pub(super) fn bind_services(&mut self) {
        let finder = self.finder;
        let mut providers: HashMap<&[u8], Vec<ModuleId>> = HashMap::new();
        for module in self.observable().filter(|&it| !finder[it].descriptor.is_incubating) {
            for provides in &finder[module].descriptor.provides {
                providers.entry(&provides.service).or_default().push(module);
            }
        }
        let mut next = 0;
        while let Some(&user) = self.modules.get(next) {
            next += 1;
            let services = finder[user].descriptor.uses.iter();
            let bound = services.filter_map(|service| providers.remove(&**service)).flatten();
            bound.for_each(|provider| self.resolve(provider));
        }
    }

    /// The classes outside the JDK that provide a service that some resolved module uses.
    pub(super) fn used_providers(&self) -> Vec<Box<[u8]>> {
        let modules = || self.modules.iter().map(|&module| &self.finder[module]);
        let used: HashSet<_> = modules().flat_map(|module| &module.descriptor.uses).collect();
        let own = modules().filter(|module| module.path != SearchPath::System);
        let provided = own.flat_map(|module| &module.descriptor.provides);
        let bound = provided.filter(|provides| used.contains(&provides.service));
        bound.flat_map(|provides| provides.providers.iter().cloned()).collect()
    }

    fn find(&mut self, name: &'a [u8], requirer: Requirer) -> Option<ModuleId> {
        let found = self.finder.find(name);
        let module = found.filter(|&module| self.is_observable(module));
        // A JDK has all that its modules require, though its `ct.sym` may leave some of it out.
        let is_of_jdk = |it: ModuleId| self.finder[it].path == SearchPath::System;
        let is_internal =
            found.is_none() && matches!(requirer, Requirer::Module(it) if is_of_jdk(it));
        if module.is_none() && !is_internal {
            self.missing.entry(name).or_insert(requirer);
        }
        module
    }

    fn add(&mut self, module: ModuleId) {
        if self.is_resolved.insert(module) {
            self.modules.push(module);
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.missing.is_empty()
    }

    /// One fault for each module that is needed and not found.
    pub(super) fn missing_modules(&self) -> Vec<LayerFault> {
        let fault = |(&name, &requirer): (&&[u8], &Requirer)| {
            let why = match self.finder.find(name) {
                Some(_) => "--limit-modules leaves out",
                None => "is neither in the JDK nor on the module path",
            };
            let missing = Text(name);
            match requirer {
                Requirer::Option(option) => LayerFault::about(
                    name,
                    option,
                    fault!(MissingModule, "the root module {missing} {why}"),
                ),
                Requirer::Module(module) => {
                    let module = &self.finder[module];
                    let user = Text(module.name());
                    let fault =
                        fault!(MissingModule, "the module {user} requires {missing}, which {why}");
                    LayerFault::about(name, &module.location, fault)
                }
            }
        };
        self.missing.iter().map(fault).collect()
    }

    /// One fault for each module that is for another operating system or processor than the JDK.
    pub(super) fn for_other_platforms(&self) -> Vec<LayerFault> {
        let target = |module: ModuleId| self.finder[module].descriptor.target_platform.as_deref();
        let Some(own) = self.module_named(ModuleInfo::JAVA_BASE).and_then(target) else {
            return Vec::new();
        };
        let fault = |&module: &ModuleId| {
            let (other, module) = (target(module).filter(|&it| it != own)?, &self.finder[module]);
            let (name, other, own) = (Text(module.name()), Text(other), Text(own));
            let fault = fault!(IncompatibleModule, "the module {name} is for {other}, not {own}");
            Some(LayerFault::about(module.name(), &module.location, fault))
        };
        self.modules.iter().filter_map(fault).collect()
    }

    /// One fault for each upgrade of a module whose hash the JDK records.
    pub(super) fn forbidden_upgrades(&self) -> Vec<LayerFault> {
        let modules = self.modules.iter().map(|&module| &self.finder[module]);
        let system = modules.filter(|module| module.path == SearchPath::System);
        let hashed = system.flat_map(|module| &module.descriptor.hashed_modules);
        let fault = |module: ModuleId| {
            let module = Some(&self.finder[module]).filter(|it| it.path == SearchPath::Upgrade)?;
            let name = Text(module.name());
            let fault = fault!(IncompatibleModule, "the JDK's module {name} is not upgradeable");
            Some(LayerFault::about(module.name(), &module.location, fault))
        };
        hashed.filter_map(|name| fault(self.module_named(name)?)).collect()
    }
}
