//! The launcher's options that give an application named modules.

use std::env;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::str::FromStr;

use classproof_link::AddedReads;

/// Each field has the meaning of the option of `java` that it is named after.
#[derive(Clone, Debug, Default)]
pub struct ModuleOptions {
    pub module_path: Vec<PathBuf>,
    pub upgrade_module_path: Vec<PathBuf>,
    /// The module of `--module`. It is the root in the place of the modules among the inputs.
    pub main_module: Option<String>,
    pub limit_modules: Vec<String>,
    pub add_reads: Vec<AddedReads>,
    pub patches: Vec<ModulePatch>,
}

impl ModuleOptions {
    /// Whether none is given, so that there are only the JDK's modules.
    pub fn is_empty(&self) -> bool {
        !self.has_path()
            && self.main_module.is_none()
            && self.limit_modules.is_empty()
            && self.add_reads.is_empty()
            && self.patches.is_empty()
    }

    pub(crate) fn has_path(&self) -> bool {
        !self.module_path.is_empty() || !self.upgrade_module_path.is_empty()
    }

    /// A module that has more than one patch, which the launcher refuses.
    pub(crate) fn patched_twice(&self) -> Option<&str> {
        let mut modules: Vec<&str> = self.patches.iter().map(|patch| &*patch.module).collect();
        modules.sort_unstable();
        modules.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    }
}

/// The launcher's `--patch-module MODULE=PATH`.
#[derive(Clone, Debug)]
pub struct ModulePatch {
    pub module: String,
    /// Jars and directories whose classes come before those of the module.
    pub path: Vec<PathBuf>,
}

impl FromStr for ModulePatch {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (module, path) = text.split_once('=').unwrap_or_default();
        let path: Vec<PathBuf> = env::split_paths(path).filter(|element| element != "").collect();
        let is_whole = !module.is_empty() && !path.is_empty();
        is_whole.then(|| Self { module: module.into(), path }).ok_or("expected MODULE=PATH")
    }
}

/// The elements of a module path. An empty one is the current directory, except at the end.
pub fn split_module_path(path: &OsStr) -> Vec<PathBuf> {
    let mut elements: Vec<PathBuf> = env::split_paths(path).collect();
    elements.truncate(elements.iter().rposition(|it| it != "").map_or(0, |last| last + 1));
    elements.into_iter().map(|it| if it == *"" { ".".into() } else { it }).collect()
}
