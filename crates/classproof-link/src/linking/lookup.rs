//! Finding a member from a loaded class (JVMS 5.4.3.2 to 5.4.3.4).

use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::has_polymorphic_methods;
use hashbrown::HashSet;

use crate::loading::{Loader, NameAndType, Supertype, is_virtual};

/// A member, in the class that declares it.
#[derive(Clone, Copy, Debug)]
pub(super) struct FoundMember {
    pub(super) class: ClassId,
    pub(super) flags: Flags,
}

/// An absent supertype may declare the member.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown;

pub(super) type LookupResult = Result<Option<FoundMember>, Unknown>;

/// The descriptors with which signature-polymorphic methods are declared.
const POLYMORPHIC: [&[u8]; 3] = [
    b"([Ljava/lang/Object;)Ljava/lang/Object;",
    b"([Ljava/lang/Object;)Z",
    b"([Ljava/lang/Object;)V",
];

#[derive(Clone, Copy)]
pub(super) struct MemberLookup<'l, 'a> {
    pub(super) loader: &'l Loader<'a>,
    /// Counts the classes that it looks into.
    pub(super) steps: &'l Cell<u64>,
}

impl MemberLookup<'_, '_> {
    /// Looks in the class, then in its interfaces from left to right and all the way up, then in its
    /// superclass.
    pub(super) fn field(self, named: ClassId, key: NameAndType) -> LookupResult {
        let (mut pending, mut seen): (Vec<&Supertype>, HashSet<ClassId>) = Default::default();
        let mut class = named;
        loop {
            self.step();
            if let Some(flags) = self.loader.declared(class).fields.get(key) {
                return Ok(Some(FoundMember { class, flags }));
            }
            let definition = self.loader.definition(class);
            let superclass = definition.superclass.iter().filter(|_| !definition.is_interface());
            pending.extend(superclass.chain(definition.interfaces.iter().rev()));
            class = loop {
                match pending.pop() {
                    None => return Ok(None),
                    Some(Supertype::Absent(_)) => return Err(Unknown),
                    Some(&Supertype::Present(next)) if seen.insert(next) => break next,
                    Some(_) => self.step(),
                }
            };
        }
    }

    /// Looks in the class and its superclasses, or in an interface and the public methods of
    /// `Object`. After that it looks in every superinterface.
    pub(super) fn method(self, named: ClassId, key: NameAndType) -> LookupResult {
        let is_interface = self.loader.definition(named).is_interface();
        let counts = |found: &FoundMember| {
            let is_public_instance = found.flags.has(Flags::PUBLIC) && is_virtual(found.flags);
            !is_interface || found.class == named || is_public_instance
        };
        if let Some(found) = self.in_superclasses(named, key).find(counts) {
            return Ok(Some(found));
        } else if self.loader.definition(named).has_absent_supertype {
            return Err(Unknown);
        }
        Ok(self.in_interfaces(&self.interfaces(named), key).next())
    }

    /// A signature-polymorphic method, which may be called with any descriptor (JVMS 2.9.3).
    pub(super) fn polymorphic_method(
        self,
        named: ClassId,
        name: &[u8],
        is_static: bool,
    ) -> Option<FoundMember> {
        let class = self
            .loader
            .superclasses(named)
            .find(|&it| has_polymorphic_methods(self.loader.name(it)))?;
        let methods = &self.loader.declared(class).methods;
        let flags = POLYMORPHIC.iter().find_map(|it| methods.get(NameAndType::new(name, it)))?;
        let is_polymorphic = flags.has(Flags::NATIVE) && flags.has(Flags::VARARGS);
        (is_polymorphic && flags.has(Flags::STATIC) == is_static)
            .then_some(FoundMember { class, flags })
    }

    /// The declarations of a method in `class` and above it, the nearest first.
    pub(super) fn in_superclasses(
        self,
        class: ClassId,
        key: NameAndType,
    ) -> impl Iterator<Item = FoundMember> {
        self.loader.superclasses(class).filter_map(move |class| self.declaration(class, key))
    }

    /// The declarations of a method in `interfaces` that can be inherited.
    pub(super) fn in_interfaces(
        self,
        interfaces: &[ClassId],
        key: NameAndType,
    ) -> impl Iterator<Item = FoundMember> {
        let declared = interfaces.iter().filter_map(move |&it| self.declaration(it, key));
        declared.filter(|found| is_virtual(found.flags))
    }

    /// Of declarations in interfaces, those that no other among them overrides (JVMS 5.4.3.3).
    pub(super) fn maximally_specific(self, mut found: Vec<FoundMember>) -> Vec<FoundMember> {
        if found.len() > 1 {
            let (_, overridden) = self.superinterfaces(found.iter().map(|it| it.class));
            found.retain(|it| !overridden.contains(&it.class));
        }
        found
    }

    /// All superinterfaces of a class that are present, however far up.
    pub(super) fn interfaces(self, class: ClassId) -> Vec<ClassId> {
        self.superinterfaces(self.loader.superclasses(class)).0
    }

    /// The interfaces that a class lists itself, and theirs.
    pub(super) fn own_interfaces(self, class: ClassId) -> Vec<ClassId> {
        self.superinterfaces([class].into_iter()).0
    }

    /// Whether `superclass` is `class` or one of its superclasses.
    pub(super) fn is_subclass(self, class: ClassId, superclass: ClassId) -> bool {
        self.loader.superclasses(class).inspect(|_| self.step()).any(|it| it == superclass)
    }

    /// The superinterfaces of these classes, as a list in breadth-first order and as a set.
    fn superinterfaces(
        self,
        classes: impl Iterator<Item = ClassId>,
    ) -> (Vec<ClassId>, HashSet<ClassId>) {
        let (mut list, mut seen, mut done) = (Vec::new(), HashSet::new(), 0);
        let mut add_direct = |class: ClassId, list: &mut Vec<ClassId>| {
            self.step();
            let direct =
                self.loader.definition(class).interfaces.iter().filter_map(Supertype::class);
            list.extend(direct.inspect(|_| self.step()).filter(|&it| seen.insert(it)));
        };
        classes.for_each(|class| add_direct(class, &mut list));
        while let Some(&interface) = list.get(done) {
            add_direct(interface, &mut list);
            done += 1;
        }
        (list, seen)
    }

    pub(super) fn declaration(self, class: ClassId, key: NameAndType) -> Option<FoundMember> {
        self.step();
        self.loader.declared(class).methods.get(key).map(|flags| FoundMember { class, flags })
    }

    fn step(self) {
        self.steps.set(self.steps.get() + 1);
    }
}
