//! Where HotSpot's releases and its two verifiers disagree, each difference by name.
//!
//! `docs/hotspot.md` says which of the releases at which a rule changes are estimates.

mod format;
mod jvm;
mod linkage;
mod modules;
mod verification;

#[cfg(feature = "alloc")]
pub(crate) use format::FormatPolicy;
pub use format::Leniency;
pub use jvm::{Jvm, Release};
pub use linkage::LinkagePolicy;
pub use modules::ModulePolicy;
pub(crate) use verification::{Policy, SpecialOwners};
