//! The boot layer: which modules `java` resolves, which of them reads which, and what stops it.
//!
//! The terms are those of the package `java.lang.module`.

mod boot_layer;
mod consistency;
mod finder;
mod graph;
mod readability;
mod resolution;

pub use boot_layer::{BootLayer, LaunchOptions};
pub use finder::{LayerFault, ModuleFinder, ModuleId, ModuleReference, SearchPath};
pub(crate) use graph::{ALL_UNNAMED, named_modules, targets_of};
pub use graph::{AddedReads, ModuleGraph};
