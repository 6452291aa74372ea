//! The checks of the packages and services of the resolved modules.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::package_of;
use classproof_core::dataflow::BitSet;
use classproof_core::fault;
use classproof_core::fault::JvmError;
use classproof_core::markup::{Class, Package};
use classproof_core::mutf8::Text;
use classproof_core::policy::ModulePolicy;
use hashbrown::HashMap;

use super::finder::{LayerFault, ModuleFinder, ModuleId, SearchPath};
use super::readability::Readability;
use super::resolution::Resolution;

/// The packages of the resolved modules.
pub(super) struct Packages<'a> {
    resolution: &'a Resolution<'a>,
    finder: &'a ModuleFinder,
    holders: BTreeMap<&'a [u8], Vec<Holder<'a>>>,
}

/// A module that has some package.
#[derive(Clone, Copy)]
struct Holder<'a> {
    module: ModuleId,
    /// The targets of its export, which are none for an unqualified one. Resolution takes no
    /// account of `opens`, or of the launcher's options.
    export: Option<&'a [Box<[u8]>]>,
}

/// A module that gets a package from two modules, one of which may be itself.
struct Conflict {
    reader: ModuleId,
    suppliers: [ModuleId; 2],
}

impl<'a> Packages<'a> {
    pub(super) fn of(resolution: &'a Resolution<'a>) -> Self {
        let finder = resolution.finder;
        let mut holders: BTreeMap<&[u8], Vec<Holder<'_>>> = BTreeMap::new();
        for module in (0..finder.len()).filter(|&module| resolution.contains(module)) {
            let descriptor = &finder[module].descriptor;
            let exports: HashMap<&[u8], &[_]> =
                descriptor.exports.iter().map(|it| (&*it.package, &*it.to)).collect();
            let to_all = descriptor.is_automatic().then_some(&[][..]);
            for package in &finder[module].packages {
                let export = to_all.or_else(|| exports.get(&**package).copied());
                holders.entry(package).or_default().push(Holder { module, export });
            }
        }
        Self { resolution, finder, holders }
    }

    fn split(&self) -> impl Iterator<Item = (&'a [u8], &[Holder<'a>])> {
        let split = self.holders.iter().filter(|(_, holders)| holders.len() > 1);
        split.map(|(&package, holders)| (package, &holders[..]))
    }

    /// Resolution fails if a module gets one package from two modules.
    pub(super) fn ambiguous(&self, readability: &Readability) -> Vec<LayerFault> {
        let mut readers = HashMap::new();
        let conflicts = self.split().filter_map(|(package, holders)| {
            let Conflict { reader, suppliers } =
                self.conflict(holders, readability, &mut readers)?;
            Some((suppliers, (package, reader)))
        });
        let fault = |(suppliers, ((package, reader), others)): ([ModuleId; 2], (_, String))| {
            let [first, second] = suppliers.map(|module| Text(self.finder[module].name()));
            let (name, package_name) = (Text(self.finder[reader].name()), Package(package));
            let fault = match suppliers.iter().position(|&supplier| supplier == reader) {
                Some(own) => fault!(
                    SplitPackage,
                    "the module {name} has the package {package_name}{others}, and reads {}, which \
                     exports it too",
                    if own == 0 { second } else { first }
                ),
                None => fault!(
                    SplitPackage,
                    "the module {name} reads {first} and {second}, which both export the package \
                     {package_name}{others}"
                ),
            };
            LayerFault::about(package, self.culprit(suppliers), fault)
        };
        first_of_each_pair(conflicts).map(fault).collect()
    }

    /// Each step meets a new reader or ends the search, so many holders of one package cost little.
    /// `readers` keeps the modules that read each holder.
    fn conflict(
        &self,
        holders: &[Holder<'_>],
        readability: &Readability,
        readers: &mut HashMap<ModuleId, BitSet>,
    ) -> Option<Conflict> {
        let mut supplier_of: HashMap<ModuleId, ModuleId> =
            holders.iter().map(|holder| (holder.module, holder.module)).collect();
        holders.iter().find_map(|&Holder { module, export }| {
            let mut supply = |reader: ModuleId| {
                let other = supplier_of.insert(reader, module).filter(|&it| it != module)?;
                Some(Conflict { reader, suppliers: [other.min(module), other.max(module)] })
            };
            let reads = |&reader: &ModuleId| readability.reads(reader, module);
            match export? {
                [] => {
                    let all = self.resolution.modules.iter().copied();
                    let readers =
                        readers.entry(module).or_insert_with(|| all.filter(reads).collect());
                    readers.iter().find_map(&mut supply)
                }
                targets => {
                    let targets = targets.iter().filter_map(|it| self.resolution.module_named(it));
                    targets.filter(reads).find_map(&mut supply)
                }
            }
        })
    }

    /// Resolution fails if a module uses or provides a service whose package it does not get.
    pub(super) fn invisible_services(
        &self,
        readability: &Readability,
        policy: ModulePolicy,
    ) -> Vec<LayerFault> {
        let modules = || self.resolution.modules.iter().map(|&it| (it, &self.finder[it]));
        // Only an upgrade can take a package away from a module of the JDK.
        let is_upgraded = modules().any(|(_, module)| module.path == SearchPath::Upgrade);
        let lacking =
            policy.allows_optional_services.then(|| self.lacking_static_requires(readability));
        let mut faults = Vec::new();
        for (user, module) in modules() {
            if module.path == SearchPath::System && !is_upgraded
                || module.descriptor.is_automatic()
                || lacking.as_ref().is_some_and(|lacking| lacking.contains(user))
            {
                continue;
            }
            let used = module.descriptor.uses.iter().map(|service| ("uses", service));
            let provided = module.descriptor.provides.iter().map(|it| ("provides", &it.service));
            for (verb, service) in used.chain(provided) {
                let Some(why) = self.why_invisible(user, package_of(service), readability) else {
                    continue;
                };
                let name = Text(module.name());
                let fault = fault!(
                    InvisibleService,
                    "the module {name} {verb} {}, but {why}",
                    Class(service)
                );
                faults.push(LayerFault::about(service, &module.location, fault));
            }
        }
        faults
    }

    /// The modules that would read one more if a `requires static` were resolved.
    fn lacking_static_requires(&self, readability: &Readability) -> BitSet {
        let modules = || self.resolution.modules.iter().copied();
        let absent = |module: ModuleId| {
            let requires = self.finder[module].descriptor.requires.iter();
            requires.filter(|it| it.is_static && self.resolution.module_named(&it.module).is_none())
        };
        let implying: Vec<ModuleId> =
            modules().filter(|&module| absent(module).any(|it| it.is_transitive)).collect();
        let is_lacking = |&module: &ModuleId| {
            absent(module).next().is_some()
                || implying.iter().any(|&it| readability.reads(module, it))
        };
        modules().filter(is_lacking).collect()
    }

    fn why_invisible(
        &self,
        user: ModuleId,
        package: &[u8],
        readability: &Readability,
    ) -> Option<String> {
        let name = &self.finder[user].descriptor.name;
        let supplies = |&Holder { module, export }: &Holder<'_>| {
            let is_exported = |to: &[_]| to.is_empty() || to.contains(name);
            module == user || readability.reads(user, module) && export.is_some_and(is_exported)
        };
        let Some(holders) = self.holders.get(package) else {
            return Some(format!("no resolved module has the package {}", Package(package)));
        };
        let holder = holders.first().filter(|_| !holders.iter().any(supplies))?.module;
        let (other, package) = (Text(self.finder[holder].name()), Package(package));
        Some(match readability.reads(user, holder) {
            true => {
                format!("{other} does not export {package} to it; add `exports {package}` there")
            }
            false => format!("does not read its module; add `requires {other}`"),
        })
    }

    /// The boot layer takes a package from one module only, even if none exports it.
    pub(super) fn overlapping(&self) -> Vec<LayerFault> {
        let pairs = self.split().map(|(package, it)| ([it[0].module, it[1].module], package));
        let fault = |(pair, (package, others)): ([ModuleId; 2], (_, String))| {
            let [first, second] = pair.map(|module| Text(self.finder[module].name()));
            let fault = fault!(
                SplitPackage,
                "the modules {first} and {second} both have the package {}{others}",
                Package(package)
            );
            let fault = fault.thrown_as(Some(JvmError::LayerInstantiation));
            LayerFault::about(package, self.culprit(pair), fault)
        };
        first_of_each_pair(pairs).map(fault).collect()
    }

    /// The JVM defines no package with an empty part, and one in `java` only for the platform.
    pub(super) fn prohibited(&self) -> Vec<LayerFault> {
        let modules = self.resolution.modules.iter().filter(|&&it| !self.finder.is_of_platform(it));
        let fault = |&module: &ModuleId| {
            let module = &self.finder[module];
            let (package, why) = module.packages.iter().find_map(|package| {
                let mut parts = package.split(|&byte| byte == b'/').peekable();
                match parts.peek() {
                    Some(&b"java") => Some((package, "only the platform may define")),
                    _ => parts.any(<[u8]>::is_empty).then_some((package, "has an illegal name")),
                }
            })?;
            let fault = fault!(
                ProhibitedPackage,
                "the module {} has the package {}, which {why}",
                Text(module.name()),
                Package(package)
            );
            let fault = fault.thrown_as(Some(JvmError::LayerInstantiation));
            Some(LayerFault::about(package, &module.location, fault))
        };
        modules.filter_map(fault).collect()
    }

    /// The location of the later of two modules, unless that is the JDK's.
    fn culprit(&self, [first, second]: [ModuleId; 2]) -> &'a str {
        let is_system = self.finder[second].path == SearchPath::System;
        &self.finder[if is_system { first } else { second }].location
    }
}

/// Two modules often share many packages. This keeps the first of them, with words for the others.
fn first_of_each_pair<T>(
    packages: impl Iterator<Item = ([ModuleId; 2], T)>,
) -> impl Iterator<Item = ([ModuleId; 2], (T, String))> {
    let mut pairs: BTreeMap<[ModuleId; 2], (T, usize)> = BTreeMap::new();
    for (pair, package) in packages {
        pairs.entry(pair).and_modify(|(_, others)| *others += 1).or_insert((package, 0));
    }
    let words = |others| if others == 0 { String::new() } else { format!(" (and {others} more)") };
    pairs.into_iter().map(move |(pair, (first, others))| (pair, (first, words(others))))
}
