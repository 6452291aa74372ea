//! What differs between a build machine and a small device, apart from their storage: how they hold
//! classes, and what they do about an absent one.

use super::Environment;
use crate::classfile::{Pool, PoolIndex};
use crate::hierarchy::{Hierarchy, Lookup};
use crate::storage::Storage;
use crate::types::{Name, Type};
use crate::violation::Check;

/// The rules are generic in this, so that a device runs the same code as the command.
pub(crate) trait Backend: Storage {
    type Class<'a>: CurrentClass<'a>;
    type Hierarchy<'a>: Hierarchy + ?Sized + 'a;

    /// Decides a question that absent classes leave open. It may record the assumption and return
    /// true, or fail.
    fn assume(env: &mut Environment<'_, Self>, assumption: InternedAssumption<'_>) -> Check<bool>;

    /// Joins two classes whose common superclass is unknown because of absent classes.
    fn join_unknown(env: &mut Environment<'_, Self>, first: Name, second: Name) -> Check<Name>;
}

/// What the rules need to hold of absent classes. Its names are interned, so making one does not
/// allocate.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "a device refuses it unread"))]
pub(crate) enum InternedAssumption<'a> {
    /// This class can be loaded.
    Present(Name),
    /// The first class, which may be a set, is assignable to the second.
    Assignable(Name, Name),
    /// The current class is a subclass of this one.
    Subclass(Name),
    /// The protected check passes for this name and descriptor.
    ProtectedAccess { lookup: Lookup, owner: Name, member: [&'a [u8]; 2], receiver: Type },
}

/// What the rules ask of the class that is being verified.
pub(crate) trait CurrentClass<'a>: Copy {
    fn pool(self) -> Pool<'a>;

    fn this_class(self) -> PoolIndex;

    fn super_name(self) -> Option<&'a [u8]>;

    fn interface_count(self) -> usize;

    /// Whether the class lists this interface itself.
    fn implements(self, interface: &[u8]) -> bool;

    fn field_count(self) -> usize;

    fn has_field(self, name: &[u8], descriptor: &[u8]) -> bool;
}
