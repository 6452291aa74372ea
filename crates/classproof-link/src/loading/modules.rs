//! Which packages of the platform's modules a class may use.

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use classproof_core::classfile::ModuleInfo;

/// The packages that may be used beyond those that their modules export.
#[derive(Clone, Debug)]
pub enum Exports {
    /// The packages of the launcher's `--add-exports`.
    Added(Vec<AddedExport>),
    /// Every package, for work that must not depend on how a class will be launched.
    All,
}

/// A package that is exported to the class path.
#[derive(Clone, Debug)]
pub struct AddedExport {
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

impl Exports {
    /// Whether `user`, or with `None` the class path, may use the public classes of a package.
    pub(super) fn allow(
        &self,
        module: &ModuleInfo,
        package: &[u8],
        user: Option<&ModuleInfo>,
    ) -> bool {
        let Self::Added(added) = self else { return true };
        let is_user = |name: &[u8]| user.is_some_and(|user| *user.name == *name);
        let mut declared = module.exports.iter().filter(|export| *export.package == *package);
        let mut added = added.iter().filter(|_| user.is_none());
        module.name.is_empty()
            || is_user(&module.name)
            || declared.any(|it| it.to.is_empty() || it.to.iter().any(|name| is_user(name)))
            || added
                .any(|it| *it.module.as_bytes() == *module.name && it.package.as_bytes() == package)
    }
}

/// Whether Java 8 had an internal package. Without the JDK's list, the best guess is that it had
/// all but those in `jdk`.
pub(super) fn was_in_java_8(module: &ModuleInfo, package: &[u8]) -> bool {
    match &module.packages_of_java_8 {
        Some(packages) => packages.binary_search_by(|it| (**it).cmp(package)).is_ok(),
        None => !package.starts_with(b"jdk/"),
    }
}
