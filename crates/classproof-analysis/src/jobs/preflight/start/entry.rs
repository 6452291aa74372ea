//! What the start of an application comes to.

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;

/// Where an application starts, and what keeps it from starting.
#[derive(Debug, Default)]
pub(crate) struct Start {
    pub(crate) entry_points: Vec<EntryPoint>,
    pub(crate) faults: Vec<(Culprit, Fault)>,
}

/// Code that the JVM runs though no other code refers to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryPoint {
    /// An input.
    pub(crate) class: ClassId,
    /// The number of the method in that class. It is `None` if the class is only instantiated, or
    /// does not load.
    pub(crate) method: Option<u16>,
}

/// What a fault is a fault of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    /// An input.
    Class(ClassId),
    /// The location of a file that is no class, or else the part of the command that is wrong.
    File(String),
}
