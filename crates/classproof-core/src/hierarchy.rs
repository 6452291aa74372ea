//! What the rules ask about other classes.

#[cfg(feature = "alloc")]
use crate::assumption::Assumption;
use crate::classfile::Location;
#[cfg(feature = "alloc")]
use crate::markup::Markup;

/// A loaded class. Only the [`Hierarchy`] that gave it out knows what the number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

/// The direct superclass of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Superclass<'a> {
    /// The class is `java/lang/Object`.
    None,
    Loaded(ClassId),
    /// The superclass has this name, and is absent.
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
    /// The lookup is among the methods of the class and its superclasses.
    Method,
    /// The lookup is among the fields of the class and its superclasses. With `through_interfaces`
    /// it also searches their interfaces, as resolution does (JVMS 5.4.3.2).
    Field { through_interfaces: bool, writes: bool },
}

/// The class that is being verified, and the classes that it can refer to.
///
/// Names are internal names in modified UTF-8, such as `java/lang/Object`. A class is *absent* if
/// the hierarchy does not have it, but it may exist when the code runs.
///
/// An implementation must keep to these rules while one class is being verified:
/// - Each class has one [`ClassId`], whether [`Self::current`], [`Self::load`] or
///   [`Self::superclass`] gives it.
/// - A question that is asked again gets the same answer.
/// - Following [`Self::superclass`] ends, at `java/lang/Object` or at an absent class.
pub trait Hierarchy {
    /// Why a class cannot be loaded.
    type Error;

    /// The class that is being verified.
    fn current(&self) -> ClassId;

    /// Loads a class with its supertypes, as the JVM would. `None` means that it is absent.
    ///
    /// The rules load the classes that HotSpot loads, in its order, and an error here is the fault
    /// of the method. `name` is never an array type, but it need not be a legal name.
    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Self::Error>;

    /// The name under which the class was loaded.
    fn name(&self, class: ClassId) -> &[u8];

    fn is_interface(&self, class: ClassId) -> bool;

    /// The direct superclass. For an interface, that is `java/lang/Object`.
    fn superclass(&self, class: ClassId) -> Superclass<'_>;

    /// Whether the name of a superclass of the current class finds that superclass, or with `None`
    /// is absent. A superclass that another loader defines can have a namesake (JVMS 5.3).
    fn is_found_by_name(&self, _name: &[u8], _superclass: Option<ClassId>) -> bool {
        true
    }

    /// Whether the member that a lookup from `owner` finds is protected, and is declared outside
    /// the runtime package of the current class (JVMS 4.10.1.8).
    ///
    /// The answer is `No` if there is no such member, or if `owner` cannot be a superclass. It is
    /// `Unknown` if an absent class could change it.
    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        lookup: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Self::Error>;

    /// Records what the code at `location` needs of an absent class. Verification goes on as if
    /// it held, so a hierarchy in which any class can be absent must implement this.
    #[cfg(feature = "alloc")]
    fn assume(&mut self, assumption: Assumption, location: Location) {
        unreachable!("no class is absent, yet {location:?} assumes {assumption:?}");
    }

    /// Why no class path can satisfy an assumption, if that is known. The rule that would have made
    /// the assumption then fails, and these words end its message.
    #[cfg(feature = "alloc")]
    fn refutation(&self, _assumption: &Assumption) -> Option<Markup> {
        None
    }

    /// Called when the code at `location` uses an instance of `class` as an `interface`. The rules
    /// allow that for any class, and do not load it.
    fn note_interface_use(&mut self, _class: &[u8], _interface: ClassId, _location: Location) {}

    /// Called after [`Self::load`] has found a class, with the place in the code that needed it.
    fn note_loaded(&mut self, _class: ClassId, _location: Location) {}
}
