//! The classes that a device has, as a table that can lie in its read-only memory.

use super::class::RawClass;
use super::{Error, ErrorKind};
use crate::classfile::package_of;
use crate::environment::CurrentClass;
use crate::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};

/// A class of the device. Names are internal ones, such as `java/lang/Object`.
#[derive(Clone, Copy, Debug)]
pub struct Known<'a> {
    name: &'a [u8],
    superclass: Option<usize>,
    is_interface: bool,
    members: &'a [KnownMember<'a>],
}

impl<'a> Known<'a> {
    /// A class. `superclass` is the index of an earlier row of the table, and is `None` only for
    /// `java/lang/Object`.
    pub const fn class(name: &'a [u8], superclass: Option<usize>) -> Self {
        Self { name, superclass, is_interface: false, members: &[] }
    }

    /// An interface. `object` is the index of `java/lang/Object` in the table.
    pub const fn interface(name: &'a [u8], object: usize) -> Self {
        Self { is_interface: true, ..Self::class(name, Some(object)) }
    }

    /// Lists the members of the class. The list must have each protected member, and each member
    /// that hides or overrides a protected one.
    #[must_use]
    pub const fn with_members(self, members: &'a [KnownMember<'a>]) -> Self {
        Self { members, ..self }
    }
}

/// A field or a method of a [`Known`] class.
#[derive(Clone, Copy, Debug)]
pub struct KnownMember<'a> {
    identity: [&'a [u8]; 2],
    is_protected: bool,
}

impl<'a> KnownMember<'a> {
    pub const fn new(name: &'a [u8], descriptor: &'a [u8], is_protected: bool) -> Self {
        Self { identity: [name, descriptor], is_protected }
    }
}

/// The hierarchy of a device: its table of classes, and the class that is being checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct KnownClasses<'a> {
    known: &'a [Known<'a>],
    current: Known<'a>,
    /// The row that describes the current class, or else the index after the last row.
    current_id: ClassId,
}

impl<'a> KnownClasses<'a> {
    pub(super) fn new(class: RawClass<'a>, known: &'a [Known<'a>]) -> Result<Self, Error> {
        let place = |name: &[u8]| known.iter().position(|it| it.name == name);
        let superclass = class.super_name().map(|it| place(it).ok_or(ErrorKind::UnknownClass));
        // That order rules out a cycle.
        if known.iter().enumerate().any(|(at, it)| it.superclass >= Some(at)) {
            return Err(ErrorKind::UnknownClass.into());
        }
        let current = Known::class(class.pool.class_name(class.this), superclass.transpose()?);
        let current = Known { is_interface: class.is_interface, ..current };
        // A table that has a subclass of the current class has a row for that too. A row that disagrees
        // with the class file is another class, and taking it for this one could close a cycle.
        let own_row = place(current.name).filter(|&at| {
            known[at].superclass == current.superclass
                && known[at].is_interface == current.is_interface
        });
        Ok(Self { known, current, current_id: ClassId(own_row.unwrap_or(known.len()) as u32) })
    }

    fn get(&self, class: ClassId) -> &Known<'a> {
        self.known.get(class.0 as usize).unwrap_or(&self.current)
    }

    fn named(&self, name: &[u8]) -> Result<ClassId, ErrorKind> {
        if name == self.current.name {
            return Ok(self.current());
        }
        let place =
            self.known.iter().position(|it| it.name == name).ok_or(ErrorKind::UnknownClass)?;
        Ok(ClassId(place as u32))
    }
}

impl Hierarchy for KnownClasses<'_> {
    type Error = ErrorKind;

    fn current(&self) -> ClassId {
        self.current_id
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, ErrorKind> {
        self.named(name).map(Some)
    }

    fn name(&self, class: ClassId) -> &[u8] {
        self.get(class).name
    }

    fn is_interface(&self, class: ClassId) -> bool {
        self.get(class).is_interface
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        self.get(class)
            .superclass
            .map_or(Superclass::None, |at| Superclass::Loaded(ClassId(at as u32)))
    }

    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        _: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, ErrorKind> {
        let superclass = |class: &&Known<'_>| class.superclass.map(|at| &self.known[at]);
        let mut chain = core::iter::successors(Some(self.get(self.named(owner)?)), superclass);
        let is_protected = chain.find_map(|class| {
            let found = class.members.iter().find(|it| it.identity == [name, descriptor])?;
            Some(found.is_protected && package_of(class.name) != package_of(self.current.name))
        });
        Ok(if is_protected == Some(true) { Answer::Yes } else { Answer::No })
    }
}
