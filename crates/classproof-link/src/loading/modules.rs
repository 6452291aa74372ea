//! Whether a class may use a public class of another module (JVMS 5.4.4).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use classproof_core::classfile::{Export, ModuleInfo, ModuleKind};
use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup, Package};
use classproof_core::mutf8::Text;
use classproof_core::policy::LinkagePolicy;

use crate::identity::LoaderId;
use crate::modules::{ALL_UNNAMED, ModuleGraph, named_modules, targets_of};
use crate::source::Origin;

/// The packages that may be used beyond those that their modules export.
#[derive(Clone, Debug)]
pub enum Exports {
    /// The packages of the launcher's `--add-exports` and `--add-opens`.
    Added(Vec<AddedExport>),
    /// Every package, for work that must not depend on how a class will be launched.
    All,
}

/// The launcher's `MODULE/PACKAGE=TARGET,...`. Without targets, it is for the class path.
#[derive(Clone, Debug)]
pub struct AddedExport {
    module: String,
    package: String,
    targets: Vec<String>,
}

impl AddedExport {
    /// The named modules that it mentions.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        named_modules(&self.module, &self.targets)
    }
}

impl FromStr for AddedExport {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (exported, targets) = text.split_once('=').unwrap_or((text, ALL_UNNAMED));
        let (module, package) = exported
            .split_once('/')
            .filter(|_| !targets.is_empty())
            .ok_or("expected MODULE/PACKAGE, or MODULE/PACKAGE=ALL-UNNAMED")?;
        let (package, targets) = (package.replace('.', "/"), targets_of(targets));
        Ok(Self { module: module.into(), package, targets })
    }
}

/// The use of a public class by a class that may be in another module.
pub(super) struct ModuleAccess<'a> {
    pub(super) user: Origin<'a>,
    pub(super) owner: Origin<'a>,
    pub(super) package: &'a [u8],
}

impl ModuleAccess<'_> {
    /// Why the user's module does not read the owner's, in words that follow the name of the class.
    pub(super) fn why_unread(&self, graph: &ModuleGraph) -> Option<Markup> {
        let user = self.user.module.filter(|_| !self.user.is_of_jdk)?;
        if graph.reads(user, self.owner.module) {
            return None;
        }
        let user = Text(&user.name);
        Some(match self.owner.module.map(|module| Text(&module.name)) {
            Some(owner) => markup!(
                "is in the module {owner}, which the module {user} does not read; add `requires \
                 {owner}` to {user}{}",
                CommandHint(format!(", or pass --add-reads {user}={owner}"))
            ),
            None => markup!(
                "is in the unnamed module, which the module {user} does not read; put its jar on \
                 the module path and require it{}",
                CommandHint(format!(", or pass --add-reads {user}={ALL_UNNAMED}"))
            ),
        })
    }

    /// Why the package is not exported to the user, in words that follow the name of the class.
    pub(super) fn why_unexported(
        &self,
        exports: &Exports,
        policy: LinkagePolicy,
    ) -> Option<Markup> {
        let (Exports::Added(added), Some(module)) = (exports, self.owner.module) else {
            return None;
        };
        let is_of_platform = self.owner.defining_loader == LoaderId::PLATFORM;
        let is_still_open = policy.opens_packages_of_java_8
            && is_of_platform
            && self.user.module.is_none()
            && was_in_java_8(module, self.package);
        if is_still_open || self.is_exported_by(module) || self.is_among(added, module) {
            return None;
        }
        let (owner, package) = (Text(&module.name), Package(self.package));
        let user = self.user.module.map(|module| Text(&module.name));
        let target = user.map_or(ALL_UNNAMED.into(), String::from);
        let option = format!("--add-exports {owner}/{package}={target}");
        let (user, qualifier) = match user {
            Some(user) => (format!("the module {user}"), format!(" to {user}")),
            None => {
                ((if is_of_platform { "it" } else { "the unnamed module" }).into(), String::new())
            }
        };
        Some(match is_of_platform {
            true => markup!(
                "is in a package that {owner} does not export to {user}{}",
                CommandHint(format!("; if it runs with {option}, pass that here too"))
            ),
            false => markup!(
                "is in a package that the module {owner} does not export to {user}; add `exports \
                 {package}{qualifier}` to {owner}{}",
                CommandHint(format!(", or pass {option}"))
            ),
        })
    }

    /// To the JVM, a package that is open is exported.
    fn is_exported_by(&self, module: &ModuleInfo) -> bool {
        let is_user = |name: &[u8]| self.user.module.is_some_and(|user| *user.name == *name);
        let is_granted = |export: &Export| {
            *export.package == *self.package
                && (export.to.is_empty() || export.to.iter().any(|name| is_user(name)))
        };
        module.name.is_empty()
            || module.kind != ModuleKind::Normal
            || is_user(&module.name)
            || module.exports.iter().chain(&module.opens).any(is_granted)
    }

    fn is_among(&self, added: &[AddedExport], module: &ModuleInfo) -> bool {
        let user = self.user.module.map_or(ALL_UNNAMED.as_bytes(), |user| &user.name);
        added.iter().any(|export| {
            *export.module.as_bytes() == *module.name
                && export.package.as_bytes() == self.package
                && export.targets.iter().any(|target| target.as_bytes() == user)
        })
    }
}

/// Whether Java 8 had an internal package. Without the JDK's list, the best guess is that it had
/// all but those in `jdk`.
fn was_in_java_8(module: &ModuleInfo, package: &[u8]) -> bool {
    match &module.packages_of_java_8 {
        Some(packages) => packages.binary_search_by(|it| (**it).cmp(package)).is_ok(),
        None => !package.starts_with(b"jdk/"),
    }
}
