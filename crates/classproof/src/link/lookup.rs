//! Finding a member from a loaded class (JVMS 5.4.3.2 to 5.4.3.4).

use std::cell::Cell;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::has_polymorphic_methods;
use foldhash::HashSet;

use crate::hierarchy::{Link, Loader, Selector, is_virtual};

/// A member, in the class that declares it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    pub(super) class: ClassId,
    pub(super) flags: Flags,
}

/// An absent supertype may declare the member.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown;

pub(super) type Search = Result<Option<Found>, Unknown>;

/// The descriptors with which signature-polymorphic methods are declared.
const POLYMORPHIC: [&[u8]; 3] = [
    b"([Ljava/lang/Object;)Ljava/lang/Object;",
    b"([Ljava/lang/Object;)Z",
    b"([Ljava/lang/Object;)V",
];

#[derive(Clone, Copy)]
pub(super) struct Lookup<'l, 'a> {
    pub(super) loader: &'l Loader<'a>,
    /// Counts the classes that it looks into.
    pub(super) steps: &'l Cell<u64>,
}

impl Lookup<'_, '_> {
    /// The class, then its interfaces from left to right and all the way up, then its superclass.
    pub(super) fn field(self, named: ClassId, selector: Selector) -> Search {
        let (mut pending, mut seen): (Vec<&Link>, HashSet<ClassId>) = Default::default();
        let mut class = named;
        loop {
            self.step();
            if let Some(flags) = self.loader.declared(class).fields.get(selector) {
                return Ok(Some(Found { class, flags }));
            }
            let definition = self.loader.definition(class);
            let superclass = definition.superclass.iter().filter(|_| !definition.is_interface());
            pending.extend(superclass.chain(definition.interfaces.iter().rev()));
            class = loop {
                match pending.pop() {
                    None => return Ok(None),
                    Some(Link::Absent(_)) => return Err(Unknown),
                    Some(&Link::Class(next)) if seen.insert(next) => break next,
                    Some(_) => self.step(),
                }
            };
        }
    }

    /// The class and its superclasses, or an interface and the public methods of `Object`; then any
    /// superinterface.
    pub(super) fn method(self, named: ClassId, selector: Selector) -> Search {
        let is_interface = self.loader.definition(named).is_interface();
        let counts = |found: &Found| {
            let is_public_instance = found.flags.has(Flags::PUBLIC) && is_virtual(found.flags);
            !is_interface || found.class == named || is_public_instance
        };
        if let Some(found) = self.in_superclasses(named, selector).find(counts) {
            return Ok(Some(found));
        } else if self.loader.definition(named).is_partial {
            return Err(Unknown);
        }
        Ok(self.in_interfaces(&self.interfaces(named), selector).next())
    }

    /// One of any descriptor (JVMS 2.9.3).
    pub(super) fn polymorphic_method(
        self,
        named: ClassId,
        name: &[u8],
        is_static: bool,
    ) -> Option<Found> {
        let class =
            self.loader.chain(named).find(|&it| has_polymorphic_methods(self.loader.name(it)))?;
        let methods = &self.loader.declared(class).methods;
        let flags = POLYMORPHIC.iter().find_map(|it| methods.get(Selector::new(name, it)))?;
        let is_polymorphic = flags.has(Flags::NATIVE) && flags.has(Flags::VARARGS);
        (is_polymorphic && flags.has(Flags::STATIC) == is_static).then_some(Found { class, flags })
    }

    /// The declarations of a method in `class` and above it, the nearest first.
    pub(super) fn in_superclasses(
        self,
        class: ClassId,
        selector: Selector,
    ) -> impl Iterator<Item = Found> {
        self.loader.chain(class).filter_map(move |class| self.declaration(class, selector))
    }

    /// Those in `interfaces` that can be inherited.
    pub(super) fn in_interfaces(
        self,
        interfaces: &[ClassId],
        selector: Selector,
    ) -> impl Iterator<Item = Found> {
        let declared = interfaces.iter().filter_map(move |&it| self.declaration(it, selector));
        declared.filter(|found| is_virtual(found.flags))
    }

    /// Of declarations in interfaces, those that no other among them overrides (JVMS 5.4.3.3).
    pub(super) fn maximally_specific(self, mut found: Vec<Found>) -> Vec<Found> {
        if found.len() > 1 {
            let (_, overridden) = self.interfaces_above(found.iter().map(|it| it.class));
            found.retain(|it| !overridden.contains(&it.class));
        }
        found
    }

    /// All that are present, however far up.
    pub(super) fn interfaces(self, class: ClassId) -> Vec<ClassId> {
        self.interfaces_above(self.loader.chain(class)).0
    }

    /// Whether `above` is `class` or one of its superclasses.
    pub(super) fn is_subclass(self, class: ClassId, above: ClassId) -> bool {
        self.loader.chain(class).inspect(|_| self.step()).any(|it| it == above)
    }

    /// As a list, and as a set.
    fn interfaces_above(
        self,
        classes: impl Iterator<Item = ClassId>,
    ) -> (Vec<ClassId>, HashSet<ClassId>) {
        let (mut list, mut seen, mut done) = (Vec::new(), HashSet::default(), 0);
        let mut add_direct = |class: ClassId, list: &mut Vec<ClassId>| {
            self.step();
            let direct = self.loader.definition(class).interfaces.iter().filter_map(Link::class);
            list.extend(direct.inspect(|_| self.step()).filter(|&it| seen.insert(it)));
        };
        classes.for_each(|class| add_direct(class, &mut list));
        while let Some(&interface) = list.get(done) {
            add_direct(interface, &mut list);
            done += 1;
        }
        (list, seen)
    }

    fn declaration(self, class: ClassId, selector: Selector) -> Option<Found> {
        self.step();
        self.loader.declared(class).methods.get(selector).map(|flags| Found { class, flags })
    }

    fn step(self) {
        self.steps.set(self.steps.get() + 1);
    }
}
