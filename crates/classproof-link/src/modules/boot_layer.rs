//! The steps by which the launcher comes from its options to the boot layer.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::ModuleInfo;
use classproof_core::dataflow::BitSet;
use classproof_core::policy::ModulePolicy;

use super::consistency::Packages;
use super::finder::{LayerFault, ModuleFinder, ModuleId, SearchPath};
use super::graph::{AddedReads, ModuleGraph};
use super::readability::Readability;
use super::resolution::Resolution;

const ALL_DEFAULT: &str = "ALL-DEFAULT";
const ALL_SYSTEM: &str = "ALL-SYSTEM";
const ALL_MODULE_PATH: &str = "ALL-MODULE-PATH";

/// What the launcher is told about modules, besides where they are.
#[derive(Clone, Copy, Debug, Default)]
pub struct LaunchOptions<'a> {
    pub release: u16,
    pub main_module: Option<&'a str>,
    pub add_modules: &'a [String],
    /// Modules that count as if `add_modules` had their names.
    pub roots: &'a [ModuleId],
    /// Whether the JDK's default roots are resolved, as they are for a main class on the class path.
    pub has_default_roots: bool,
    pub limit_modules: &'a [String],
    pub add_reads: &'a [AddedReads],
}

impl<'a> LaunchOptions<'a> {
    /// The names in `add_modules` that stand for one module each.
    pub fn added_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let names = self.add_modules.iter().map(String::as_str);
        names.filter(|name| ![ALL_DEFAULT, ALL_SYSTEM, ALL_MODULE_PATH].contains(name))
    }

    /// The roots that are given by name, each with its option.
    fn named_roots(
        &self,
        finder: &'a ModuleFinder,
    ) -> impl Iterator<Item = (&'a [u8], &'static str)> {
        let main = self.main_module.map(|name| (name.as_bytes(), "--module"));
        let further = self.roots.iter().map(|&root| finder[root].name());
        let added = self.added_names().map(str::as_bytes).chain(further);
        main.into_iter().chain(added.map(|name| (name, "--add-modules")))
    }

    fn adds(&self, token: &str) -> bool {
        self.add_modules.iter().any(|name| name == token)
    }
}

/// The outcome of creating the boot layer, as far as that goes.
#[derive(Debug)]
pub struct BootLayer {
    resolved: BitSet,
    /// It is `None` if a module that is needed is missing, or the modules form a cycle.
    pub graph: Option<ModuleGraph>,
    /// Whether a module is missing or cannot be read, so that any class might have been in it.
    pub lacks_modules: bool,
    /// The classes outside the JDK that provide a service that some resolved module uses.
    pub providers: Vec<Box<[u8]>>,
    /// What stops the launcher. These are all the faults of the first step that has any.
    pub faults: Vec<LayerFault>,
}

impl BootLayer {
    pub fn new(finder: &ModuleFinder, options: &LaunchOptions<'_>) -> Self {
        let mut steps = Steps { policy: ModulePolicy::new(options.release), faults: Vec::new() };
        let limit = steps.limit(finder, options);
        let mut resolution = Resolution::new(finder, limit);
        resolve_roots(&mut resolution, options);
        resolution.bind_services();

        let packages = Packages::of(&resolution);
        let readability = steps.check(&resolution, &packages);
        steps.take(|| packages.overlapping());
        steps.take(|| packages.prohibited());
        // Even under `--limit-modules`, the launcher searches the whole module path in the end.
        let unreadable = finder.faults_up_to(ModuleId::MAX);
        let lacks_modules = !resolution.is_complete() || !unreadable.is_empty();
        steps.take(|| unreadable);

        let graph = readability.filter(|_| resolution.is_complete());
        Self {
            resolved: resolution.modules.iter().copied().collect(),
            graph: graph.map(|it| ModuleGraph::new(&resolution, it, options.add_reads)),
            lacks_modules,
            providers: resolution.used_providers(),
            faults: steps.faults,
        }
    }

    pub fn contains(&self, module: ModuleId) -> bool {
        self.resolved.contains(module)
    }
}

fn resolve_roots<'a>(resolution: &mut Resolution<'a>, options: &LaunchOptions<'a>) {
    let finder = resolution.finder;
    options.named_roots(finder).for_each(|(name, option)| resolution.resolve_named(name, option));
    let has_default_roots = options.has_default_roots || options.adds(ALL_DEFAULT);
    let [all_system, all_module_path] = [ALL_SYSTEM, ALL_MODULE_PATH].map(|it| options.adds(it));
    let exports_api =
        |module: &ModuleInfo| !module.is_opt_in && module.exports.iter().any(|it| it.to.is_empty());
    let is_root = |&module: &ModuleId| match &finder[module] {
        module if module.path == SearchPath::Application => all_module_path,
        module => all_system || has_default_roots && exports_api(&module.descriptor),
    };
    // A module that loses to one of the JDK still makes a root of its name.
    for module in (0..finder.len()).filter(is_root) {
        resolution.resolve_if_observable(finder[module].name());
    }
    resolution.resolve_if_observable(ModuleInfo::JAVA_BASE);
}

/// The launcher's checks, in its order. It stops at the first that fails.
struct Steps {
    policy: ModulePolicy,
    faults: Vec<LayerFault>,
}

impl Steps {
    fn take(&mut self, step: impl FnOnce() -> Vec<LayerFault>) {
        if self.faults.is_empty() {
            self.faults = step();
        }
    }

    /// The observable modules under `--limit-modules`: those that it resolves to, and the named
    /// roots. Only then is the module path searched no further than is needed.
    fn limit(&mut self, finder: &ModuleFinder, options: &LaunchOptions<'_>) -> Option<BitSet> {
        if options.limit_modules.is_empty() {
            self.take(|| finder.faults_up_to(ModuleId::MAX));
            return None;
        }
        let mut limits = Resolution::new(finder, None);
        for name in options.limit_modules {
            limits.resolve_named(name.as_bytes(), "--limit-modules");
        }
        limits.resolve_if_observable(ModuleInfo::JAVA_BASE);
        let is_lazy = limits.is_complete() && !limits.has_automatic_modules;
        let last = limits.modules.iter().copied().max().filter(|_| is_lazy);
        self.take(|| finder.faults_up_to(last.unwrap_or(ModuleId::MAX)));
        self.check(&limits, &Packages::of(&limits));

        let roots: Vec<_> =
            options.named_roots(finder).map(|(name, _)| finder.find(name)).collect();
        let searched = roots.iter().map(|root| root.unwrap_or(ModuleId::MAX));
        let last = searched.chain(options.adds(ALL_MODULE_PATH).then_some(ModuleId::MAX)).max();
        self.take(|| finder.faults_up_to(last.unwrap_or(0)));
        Some(limits.modules.into_iter().chain(roots.into_iter().flatten()).collect())
    }

    /// The checks of resolution. Readability is `None` if the modules form a cycle.
    fn check(
        &mut self,
        resolution: &Resolution<'_>,
        packages: &Packages<'_>,
    ) -> Option<Readability> {
        self.take(|| [resolution.missing_modules(), resolution.for_other_platforms()].concat());
        let readability = Readability::of(resolution);
        self.take(|| readability.as_ref().err().into_iter().cloned().collect());
        self.take(|| resolution.forbidden_upgrades());
        let (readability, policy) = (readability.ok()?, self.policy);
        self.take(|| {
            [packages.ambiguous(&readability), packages.invisible_services(&readability, policy)]
                .concat()
        });
        Some(readability)
    }
}
