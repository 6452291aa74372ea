//! Joining the modules of an application to the other sources of an analysis.

use std::collections::BTreeSet;
use std::sync::Arc;

use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Markup;
use classproof_core::policy::{Jvm, LinkagePolicy};
use classproof_core::{markup, mutf8};
use classproof_link::{
    AddedExport, AddedReads, BootLayer, ClassSource, LaunchOptions, LayerFault, ModuleFinder,
    ModuleGraph,
};

use super::{Analysis, OpenError, Options};
use crate::source::{
    Container, DefiningLoader, Jdk, Listing, ModuleListing, ModulePath, ObservableModules,
    Platform, UnknownModule,
};

/// What is kept of a boot layer that has more than the JDK's modules.
#[derive(Clone, Debug)]
pub(crate) struct ResolvedModules {
    pub(super) graph: Option<Arc<ModuleGraph>>,
    /// Whether a module is missing or unreadable, so that nothing follows from an absent class.
    pub(super) are_incomplete: bool,
    /// Whether the job would check access between modules, and cannot for want of the graph.
    pub(crate) leave_access_unchecked: bool,
    /// The classes outside the JDK that provide a service that some resolved module uses.
    pub(crate) providers: Arc<[Box<[u8]>]>,
    /// How many modules and patches among the inputs are not resolved, and so get no verdicts.
    unresolved_inputs: usize,
}

impl Analysis {
    /// How many modules and patches among the inputs are not resolved, and so get no verdicts.
    pub fn unresolved_inputs(&self) -> usize {
        self.modules.as_ref().map_or(0, |modules| modules.unresolved_inputs)
    }

    /// Whether an input is no class, but stands for a fault of a module.
    pub(crate) fn is_module_fault(&self, input: ClassId) -> bool {
        self.modules.is_some() && self.catalog.entry(input).0.is_module_fault
    }

    /// The faults of modules as warnings, for a command that gives no verdicts.
    pub fn module_faults(&self) -> Vec<Markup> {
        let mut reader = self.catalog.reader();
        let warning = |input| {
            Some(markup!("{}: {}", self.catalog.path(input), reader.read(input).err()?.message))
        };
        self.catalog
            .inputs()
            .iter()
            .filter(|&it| self.is_module_fault(it))
            .filter_map(warning)
            .collect()
    }
}

/// The boot layer, and what it adds to the sources besides the modules among the inputs.
pub(super) struct ListedLayer {
    pub(super) modules: ResolvedModules,
    /// One input for each fault that is of a module and of no class.
    pub(super) faults: Listing,
    /// The modules that get no verdict.
    pub(super) dependencies: Listing,
}

/// Reads the descriptors of all modules, if there is any option that is about them.
pub(super) fn locate(
    options: &Options,
    jdk: &Jdk,
    jvm: Jvm,
) -> Result<Option<ModulePath>, OpenError> {
    // For an application that is launched, a module that cannot be added is a fault and no slip.
    let adds_modules = options.judges_dependencies && !options.add_modules.is_empty();
    if options.modules.is_empty() && !adds_modules {
        return Ok(None);
    } else if jdk.home.is_none() {
        return Err(OpenError::NoDescriptors);
    } else if let release = jvm.release.min(jdk.release)
        && !LinkagePolicy::new(release).has_modules
    {
        return Err(OpenError::NoModules(release));
    } else if let Some(module) = options.modules.patched_twice() {
        return Err(OpenError::PatchedTwice(module.into()));
    }
    // An input that is written again keeps all that it holds, and the classes of every release.
    let inputs = if options.rewrites_inputs { &[][..] } else { &options.inputs };
    Ok(Some(ModulePath::locate(&options.modules, inputs, jvm)))
}

/// Resolves the modules, and adds those that are inputs to the listings of their inputs. `stored` are
/// the inputs that come from assumption files.
pub(super) fn resolve(
    path: ModulePath,
    options: &Options,
    release: u16,
    platform: &mut Platform,
    (stored, inputs): (&Listing, &mut [Listing]),
) -> Result<ListedLayer, OpenError> {
    let containers = || inputs.iter().chain([stored]).flat_map(|listing| &listing.containers);
    let observable =
        ObservableModules::new(path, platform, containers().filter(|_| !options.isolate));
    let has_unnamed_code =
        containers().any(|it| it.module.is_none() && !it.is_resource() && !it.entries.is_empty());
    let main_module = options.modules.main_module.as_deref();
    let roots = if main_module.is_none() { observable.of_inputs() } else { Vec::new() };
    // A class is repaired however it is launched, so it may need any module.
    let everything =
        options.rewrites_inputs.then(|| ["ALL-DEFAULT", "ALL-MODULE-PATH"].map(String::from));
    let add_modules: Vec<String> =
        options.add_modules.iter().cloned().chain(everything.into_iter().flatten()).collect();
    let launch = LaunchOptions {
        release,
        main_module,
        add_modules: &add_modules,
        roots: &roots,
        has_default_roots: main_module.is_none() && (has_unnamed_code || roots.is_empty()),
        limit_modules: &options.modules.limit_modules,
        add_reads: &options.modules.add_reads,
    };
    if !options.modules.has_path() && !options.judges_dependencies {
        UnknownModule::check(&observable.finder, &launch)?;
    }
    let mut layer = observable.resolve(&launch, platform);

    let loader = match options.server_path.is_empty() {
        true => DefiningLoader::Application,
        false => DefiningLoader::Server,
    };
    let listings = observable.list(&layer, &loader, release);
    if options.checks_providers && layer.faults.is_empty() {
        layer.faults = observable.missing_providers(&layer, &listings, options.judges_dependencies);
    }
    let mut faults = Listing {
        warnings: unknown_modules(options, &observable.finder, &layer),
        ..Listing::default()
    };
    if !options.rewrites_inputs {
        let (inputs, has_path) = (options.inputs.iter().zip(&*inputs), options.modules.has_path());
        faults.warnings.extend(observable.warn_of_strays(&layer, inputs, has_path, release));
    }
    let unresolved_inputs =
        listings.iter().filter(|it| it.input.is_some() && !it.is_resolved).count();
    let mut dependencies = Listing::default();
    for ModuleListing { input, listing, .. } in listings {
        match input {
            Some(position) => {
                // No name finds an isolated input, so its module needs the classes a second time.
                dependencies
                    .containers
                    .extend(listing.containers.iter().filter(|_| options.isolate).cloned());
                inputs[position].append(listing);
            }
            None => dependencies.append(listing),
        }
    }
    dependencies.problems.extend(observable.problems);

    if options.rewrites_inputs {
        // The input is in no module here, so the modules must be a class path to it.
        for container in &mut dependencies.containers {
            container.join_class_path();
        }
        let warning = |it: LayerFault| markup!("{}: {}", it.location, it.fault.message);
        faults.warnings.extend(layer.faults.into_iter().map(warning));
    } else {
        let input = |it: LayerFault| Container::of_module_fault(it.location, it.fault);
        faults.containers.extend(layer.faults.into_iter().map(input));
    }
    let modules = ResolvedModules {
        leave_access_unchecked: layer.graph.is_none() && !options.rewrites_inputs,
        graph: layer.graph.map(Arc::new),
        are_incomplete: layer.lacks_modules,
        providers: layer.providers.into(),
        unresolved_inputs,
    };
    Ok(ListedLayer { modules, faults, dependencies })
}

/// Like the launcher, warns of each module that an option names and the boot layer lacks.
fn unknown_modules(options: &Options, finder: &ModuleFinder, layer: &BootLayer) -> Vec<Markup> {
    let reads = options.modules.add_reads.iter().flat_map(AddedReads::modules);
    let exports = options.add_exports.iter().flat_map(AddedExport::modules);
    let patches = options.modules.patches.iter().map(|patch| &*patch.module);
    let named: BTreeSet<_> = (reads.map(|name| ("--add-reads", name)))
        .chain(exports.map(|name| ("--add-exports or --add-opens", name)))
        .chain(patches.map(|name| ("--patch-module", name)))
        .collect();
    let warning = |(option, name)| match finder.find(&mutf8::encode(name)) {
        Some(module) if layer.contains(module) => None,
        Some(_) => Some(markup!("{option} names the module {name}, which is not resolved")),
        None => Some(markup!("{option} names the unknown module {name}")),
    };
    named.into_iter().filter_map(warning).collect()
}
