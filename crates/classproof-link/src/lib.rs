//! Loading and linking as the JVM does them (JVMS 5.3 and 5.4), without running any code.
//!
//! A [`Loader`] asks a [`ClassSource`] for classes by name, and keeps what it learns in a
//! [`ClassTable`] that all threads share. [`LoadedHierarchy`] answers the verifier's questions from
//! it, and [`link_code`] resolves the references of a class.
//!
//! The crate is `no_std`, so it cannot open a file or start a thread. It is an implementation
//! detail of `classproof`, which pins its exact version.
#![no_std]

extern crate alloc;

mod hierarchy;
mod identity;
mod linking;
mod loading;
mod modules;
mod source;

pub use hierarchy::{
    InterfaceUses, LoadedHierarchy, MOST_INHERITED_ASSUMPTIONS, absent_supertypes,
};
pub use identity::{ClassIdentity, LoaderId};
pub use linking::{
    ConstraintTable, Dispatcher, Linkage, LoaderConstraint, LocatedAssumption,
    UnimplementedInterface, consistently, find_contradictions, link_code, link_stored, loads_of,
    unimplemented_interfaces, verify, why_unfit_provider,
};
pub use loading::{
    AddedExport, ClassTable, Definition, Exports, Loader, LoaderOptions, MOST_CLASSES_EXPLAINED,
    NameAndType, Overlay, Supertype, propagate,
};
pub use modules::{
    AddedReads, BootLayer, LaunchOptions, LayerFault, ModuleFinder, ModuleGraph, ModuleId,
    ModuleReference, SearchPath,
};
pub use source::{ClassSource, Origin};
