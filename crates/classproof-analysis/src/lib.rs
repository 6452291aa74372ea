//! The engine behind the `classproof` command and library.
//!
//! A front end opens an [`Analysis`], runs one of its [`jobs`], and has [`report`] write the result.
//! The crate is an implementation detail of `classproof`, which pins its exact version.

// Each module imports only from those below it.
pub mod explain;
pub mod show;

pub mod report;

mod codes;
pub mod suppress;

pub mod jobs;
mod mapping;

mod severity;

mod reachability;

mod analysis;
mod metadata;

mod assumption_file;
mod catalog;
pub mod certificates;
mod launcher;
mod proved;
mod rewrite;

mod source;
mod stored;

pub mod files;

mod atomic;
mod json;

mod path_error;
mod system;
pub mod text;

pub use analysis::{
    Analysis, ClassVerdict, InspectedClass, OpenError, Options, Progress, RELEASES, Sources,
    TypesFrom, Verdict, Verdicts,
};
pub use catalog::{Delegation, OnDemandSource};
pub use launcher::{ArchiveUse, Launch, LaunchError};
pub use mapping::Mapping;
pub use path_error::PathError;
pub use proved::ReferenceVerifier;
pub use rewrite::{Destination, Edits};
pub use source::{
    DamagedJar, ModuleOptions, ModulePatch, Problem, Wildcard, is_named_as, split_class_path,
    split_module_path,
};
