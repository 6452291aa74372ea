//! Which modules of the platform an application sees.

use std::collections::BTreeMap;
use std::sync::Arc;

use classproof_core::classfile::{ModuleInfo, package_of};
use classproof_link::{BootLayer, LaunchOptions, ModuleFinder, ModuleReference, SearchPath};
use foldhash::{HashMap, HashSet};

use super::{Container, Platform};

/// The name of a module that was to be added, and that the JDK does not have.
#[derive(Debug)]
pub struct UnknownModule(pub(crate) String);

impl UnknownModule {
    /// Fails for the first added module that is not found.
    pub(crate) fn check(finder: &ModuleFinder, options: &LaunchOptions<'_>) -> Result<(), Self> {
        let unknown = options.added_names().find(|name| finder.find(name.as_bytes()).is_none());
        unknown.map_or(Ok(()), |name| Err(Self(name.into())))
    }
}

/// The modules of the JDK, each in order of name. Before Java 9 there are none.
pub(super) struct SystemModules {
    /// Those among the inputs, which replace the JDK's own of the same name.
    pub(super) given: Vec<ModuleReference>,
    pub(super) own: Vec<ModuleReference>,
}

impl SystemModules {
    /// Their packages are left out, since only a module path can be in conflict with them.
    fn new<'a>(jdk: &Platform, inputs: impl Iterator<Item = &'a Container>) -> Self {
        let given = references(inputs.filter_map(|container| container.module.as_ref()));
        Self { given, own: references(jdk.modules()) }
    }

    pub(super) fn with_packages<'a>(
        jdk: &Platform,
        inputs: impl Iterator<Item = &'a Container> + Clone,
    ) -> Self {
        let Self { mut given, mut own } = Self::new(jdk, inputs.clone());
        add_packages(&mut given, inputs.flat_map(packages_of));
        let in_image = jdk.image.iter().flat_map(|image| &image.packages);
        let in_image = in_image.map(|package| (&*package.module.name, &*package.name));
        add_packages(&mut own, jdk.containers.iter().flat_map(packages_of).chain(in_image));
        Self { given, own }
    }
}

fn references<'a>(modules: impl Iterator<Item = &'a Arc<ModuleInfo>>) -> Vec<ModuleReference> {
    let named = modules.filter(|module| !module.name.is_empty());
    let by_name: BTreeMap<_, _> = named.map(|module| (&module.name, module)).collect();
    let reference = |descriptor: &Arc<ModuleInfo>| ModuleReference {
        descriptor: descriptor.clone(),
        packages: Vec::new(),
        location: "the JDK".into(),
        path: SearchPath::System,
    };
    by_name.into_values().map(reference).collect()
}

/// For each class of a module, the names of that module and of its package.
fn packages_of(container: &Container) -> impl Iterator<Item = (&[u8], &[u8])> {
    let of_entry =
        |entry| Some((&*container.module.as_ref()?.name, package_of(container.class_name(entry))));
    container.entries.iter().map_while(of_entry)
}

/// A descriptor need not list its packages, and only it knows of those that have no class. The first
/// claim to a package counts, since an earlier API may have it in another module than the image does.
fn add_packages<'a>(
    modules: &mut [ModuleReference],
    of_classes: impl Iterator<Item = (&'a [u8], &'a [u8])>,
) {
    let descriptors: Vec<_> = modules.iter().map(|module| module.descriptor.clone()).collect();
    let positions: HashMap<&[u8], usize> =
        descriptors.iter().map(|it| &*it.name).zip(0..).collect();
    let mut claimed: HashSet<Box<[u8]>> = HashSet::default();
    let mut claim = |module: &[u8], package: &[u8]| {
        if let Some(&position) = positions.get(module).filter(|_| !claimed.contains(package)) {
            claimed.insert(package.into());
            modules[position].packages.push(package.into());
        }
    };
    of_classes.for_each(|(module, package)| claim(module, package));
    for descriptor in &descriptors {
        descriptor.packages.iter().flatten().for_each(|package| claim(&descriptor.name, package));
    }
}

/// Keeps the modules of a JDK that the launcher resolves for an application on the class path: those
/// that export something to all, and whatever they require or use the services of.
///
/// A module among the inputs is resolved too, and replaces the JDK's of the same name.
pub(crate) fn keep_resolved_modules(
    jdk: &mut Platform,
    inputs: &[Container],
    add_modules: &[String],
) -> Result<(), UnknownModule> {
    let (SystemModules { given, own }, mut finder) =
        (SystemModules::new(jdk, inputs.iter()), ModuleFinder::default());
    let roots: Vec<_> = given.into_iter().map(|module| finder.add(module)).collect();
    own.into_iter().for_each(|module| _ = finder.add(module));
    let options = LaunchOptions {
        add_modules,
        roots: &roots,
        has_default_roots: true,
        ..LaunchOptions::default()
    };
    UnknownModule::check(&finder, &options)?;
    retain_resolved(jdk, &finder, &BootLayer::new(&finder, &options));
    Ok(())
}

/// Drops the modules of a JDK that are not in the layer, or that others have replaced there.
pub(super) fn retain_resolved(jdk: &mut Platform, finder: &ModuleFinder, layer: &BootLayer) {
    let is_dropped = |module: &&Arc<ModuleInfo>| {
        let found = finder.find(&module.name);
        found.is_some_and(|it| !layer.contains(it) || !Arc::ptr_eq(&finder[it].descriptor, module))
    };
    let dropped: HashSet<_> = jdk.modules().filter(is_dropped).map(|it| it.name.clone()).collect();
    jdk.retain(|module| !dropped.contains(&module.name));
}
