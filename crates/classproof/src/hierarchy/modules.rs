//! Which modules of the platform an application sees, and which of their packages.

use std::str::FromStr;

use classproof_core::classfile::ModuleInfo;

use crate::source::{Container, Platform};

/// The launcher's options of the same names.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleOptions {
    pub(crate) add_modules: Vec<String>,
    pub(crate) add_exports: Vec<AddedExport>,
    /// For repairing, which must not depend on how a class will be launched.
    pub(crate) exports_all: bool,
}

/// A package that is exported to the class path.
#[derive(Clone, Debug)]
pub(crate) struct AddedExport {
    module: String,
    package: String,
}

impl FromStr for AddedExport {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.strip_suffix("=ALL-UNNAMED").unwrap_or(text);
        match text.split_once('/') {
            Some((module, package)) if !text.contains('=') => {
                Ok(Self { module: module.into(), package: package.replace('.', "/") })
            }
            _ => Err("expected MODULE/PACKAGE, or MODULE/PACKAGE=ALL-UNNAMED"),
        }
    }
}

impl ModuleOptions {
    /// Whether `user`, or with `None` the class path, may use the public classes of a package.
    pub(super) fn exports(
        &self,
        module: &ModuleInfo,
        package: &[u8],
        user: Option<&ModuleInfo>,
    ) -> bool {
        let is_user = |name: &[u8]| user.is_some_and(|user| *user.name == *name);
        let mut declared = module.exports.iter().filter(|export| *export.package == *package);
        let mut added = self.add_exports.iter().filter(|_| user.is_none());
        self.exports_all
            || module.name.is_empty()
            || is_user(&module.name)
            || declared.any(|it| it.to.is_empty() || it.to.iter().any(|name| is_user(name)))
            || added
                .any(|it| *it.module.as_bytes() == *module.name && it.package.as_bytes() == package)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("--add-modules: the JDK has no module {0}")]
pub(crate) struct UnknownModule(String);

/// Keeps the modules of a JDK that the launcher resolves for an application on the class path: those
/// that export something to all, and whatever they require or use the services of.
///
/// A module among the inputs is resolved too, and replaces the JDK's of the same name.
pub(crate) fn keep_resolved_modules(
    jdk: &mut Platform,
    inputs: &[Container],
    options: &ModuleOptions,
) -> Result<(), UnknownModule> {
    let mut given: Vec<&ModuleInfo> = inputs.iter().filter_map(|it| it.module.as_deref()).collect();
    given.dedup_by_key(|module| std::ptr::from_ref(*module));
    let modules: Vec<&ModuleInfo> = jdk.modules().collect();
    let is_named =
        |module: &ModuleInfo, name: &str| *module.name == *name.as_bytes() || name == "ALL-SYSTEM";
    for name in options.add_modules.iter().filter(|&name| name != "ALL-DEFAULT") {
        if !modules.iter().any(|module| is_named(module, name)) {
            return Err(UnknownModule(name.clone()));
        }
    }
    let is_root = |module: &&ModuleInfo| {
        module.name.is_empty()
            || !module.is_opt_in && module.exports.iter().any(|export| export.to.is_empty())
            || options.add_modules.iter().any(|name| is_named(module, name))
    };
    let (mut pending, mut unresolved): (Vec<&ModuleInfo>, Vec<_>) =
        modules.iter().copied().partition(is_root);
    pending.extend(&given);
    while let Some(user) = pending.pop() {
        pending.extend(unresolved.extract_if(.., |module| {
            user.requires.contains(&module.name)
                || !module.is_opt_in && module.provides.iter().any(|it| user.uses.contains(it))
        }));
    }
    let dropped: Vec<Box<[u8]>> =
        unresolved.iter().chain(&given).map(|it| it.name.clone()).collect();
    jdk.retain(|module| !dropped.contains(&module.name));
    Ok(())
}
