//! What the rules ask about other classes.

#[cfg(feature = "alloc")]
use crate::assumption::Assumption;
use crate::classfile::Location;
#[cfg(feature = "alloc")]
use crate::fault::Fault;

/// A loaded class. Its meaning is the hierarchy's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

/// What lies directly above a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Superclass<'a> {
    /// The class is `java/lang/Object`.
    None,
    Loaded(ClassId),
    Absent(&'a [u8]),
}

/// The answer to a question that absent classes may leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Unknown,
}

/// Where a member is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// Among the methods of the class and its superclasses.
    Method,
    /// Among their fields, and perhaps those of interfaces too, as resolution does (JVMS 5.4.3.2).
    Field { through_interfaces: bool, writes: bool },
}

/// The classes around the one that is being verified.
#[cfg(feature = "alloc")]
pub trait Hierarchy {
    /// The class that is being verified.
    fn current(&self) -> ClassId;

    /// Loads a class as the JVM would. `None` means that it is absent but may exist elsewhere.
    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault>;

    fn name(&self, class: ClassId) -> &[u8];

    fn is_interface(&self, class: ClassId) -> bool;

    fn superclass(&self, class: ClassId) -> Superclass<'_>;

    /// Whether the member that a lookup from `owner` finds is protected, and declared outside the
    /// runtime package of the current class. An `owner` that can be no superclass gives `No`.
    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        lookup: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault>;

    /// Takes note of something that verification relies on and cannot know.
    fn assume(&mut self, assumption: Assumption, point: Location);

    /// Takes note of the first place that has needed a class loaded.
    fn note_loaded(&mut self, _class: ClassId, _point: Location) {}
}
