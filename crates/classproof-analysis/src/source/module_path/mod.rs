//! The module path, the upgrade module path and the patches of modules.

mod automatic;
mod claims;
mod contents;
mod layer;
mod located;
mod options;
mod scan;
mod strays;

pub(crate) use layer::{ModuleListing, ObservableModules};
pub(crate) use located::ModulePath;
pub use options::{ModuleOptions, ModulePatch, split_module_path};
