//! Which modules of the platform an application sees.

use classproof_core::classfile::ModuleInfo;

use super::{Container, Platform};

/// The name of a module that was to be added, and that the JDK does not have.
#[derive(Debug)]
pub struct UnknownModule(pub(crate) String);

/// Keeps the modules of a JDK that the launcher resolves for an application on the class path: those
/// that export something to all, and whatever they require or use the services of.
///
/// A module among the inputs is resolved too, and replaces the JDK's of the same name.
pub(crate) fn keep_resolved_modules(
    jdk: &mut Platform,
    inputs: &[Container],
    add_modules: &[String],
) -> Result<(), UnknownModule> {
    let mut given: Vec<&ModuleInfo> = inputs.iter().filter_map(|it| it.module.as_deref()).collect();
    given.dedup_by_key(|module| std::ptr::from_ref(*module));
    let modules: Vec<&ModuleInfo> = jdk.modules().collect();
    let is_named =
        |module: &ModuleInfo, name: &str| *module.name == *name.as_bytes() || name == "ALL-SYSTEM";
    for name in add_modules.iter().filter(|&name| name != "ALL-DEFAULT") {
        if !modules.iter().any(|module| is_named(module, name)) {
            return Err(UnknownModule(name.clone()));
        }
    }
    let is_root = |module: &&ModuleInfo| {
        module.name.is_empty()
            || !module.is_opt_in && module.exports.iter().any(|export| export.to.is_empty())
            || add_modules.iter().any(|name| is_named(module, name))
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
