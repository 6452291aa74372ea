//! What differs between a build machine and a small device: where tables are kept, and what becomes
//! of a question about a class that is absent.

use super::Environment;
use crate::classfile::{Pool, PoolIndex};
use crate::hierarchy::{Hierarchy, Lookup};
use crate::storage::Storage;
use crate::types::{Name, Type};
use crate::violation::Check;

pub(crate) trait Backend: Storage {
    type Class<'a>: CurrentClass<'a>;
    type Hierarchy<'a>: Hierarchy + ?Sized + 'a;

    /// Whether it may be taken for true.
    fn assume(env: &mut Environment<'_, Self>, assumption: InternedAssumption<'_>) -> Check<bool>;

    /// The join of two classes, which absent ones hide.
    fn join_unknown(env: &mut Environment<'_, Self>, first: Name, second: Name) -> Check<Name>;
}

/// What absent classes leave open.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "a device refuses it unread"))]
pub(crate) enum InternedAssumption<'a> {
    Present(Name),
    /// The first, which may be a set, is assignable to the second.
    Assignable(Name, Name),
    /// It is a superclass of the current class.
    Subclass(Name),
    /// The protected check passes for this name and descriptor.
    ProtectedAccess {
        lookup: Lookup,
        owner: Name,
        member: [&'a [u8]; 2],
        receiver: Type,
    },
}

/// What the rules ask of the class that is being verified.
pub(crate) trait CurrentClass<'a>: Copy {
    fn pool(self) -> Pool<'a>;

    fn this_class(self) -> PoolIndex;

    fn super_name(self) -> Option<&'a [u8]>;

    fn interface_count(self) -> usize;

    /// Directly.
    fn implements(self, interface: &[u8]) -> bool;

    fn field_count(self) -> usize;

    fn has_field(self, name: &[u8], descriptor: &[u8]) -> bool;
}
