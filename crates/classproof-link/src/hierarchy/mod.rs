//! The hierarchy as the verification of one class sees it.

mod assumptions;
mod interface_uses;

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use classproof_core::assumption::{Assumption, AssumptionLog};
use classproof_core::classfile::{Flags, Location, MemberKey};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};
use classproof_core::markup::Markup;
use classproof_core::mutf8;
use hashbrown::HashSet;

use crate::identity::LoaderId;
use crate::loading::{Loader, Supertype};
use assumptions::Assumptions;
pub use assumptions::{MOST_INHERITED_ASSUMPTIONS, absent_supertypes};
pub use interface_uses::InterfaceUses;
pub(crate) use interface_uses::{InterfaceUse, is_subtype};

/// Loads the classes that the verifier asks about, and collects what it assumes of absent ones.
pub struct LoadedHierarchy<'v, 'a> {
    loader: &'v mut Loader<'a>,
    current: ClassId,
    /// The defining loader of the current class.
    initiating: LoaderId,
    assumptions: Assumptions,
    /// The assumptions that are known not to hold, each with the reason.
    refuted: BTreeMap<Assumption, Markup>,
    /// What the code itself assumes, place by place, if that is wanted.
    pub log: Option<AssumptionLog>,
    /// The names that the verifier has asked about, if they are wanted.
    pub consulted: Option<Vec<Box<[u8]>>>,
    /// Where a class stands for an interface that it does not implement, if that is wanted.
    pub interface_uses: Option<InterfaceUses>,
}

impl<'v, 'a> LoadedHierarchy<'v, 'a> {
    /// The hierarchy around `current`, which must have loaded.
    pub fn new(loader: &'v mut Loader<'a>, current: ClassId) -> Self {
        let assumptions = Assumptions::of_supertypes(current, loader);
        let (refuted, log, consulted, interface_uses) = Default::default();
        let initiating = loader.defining_loader(current);
        Self { loader, current, initiating, assumptions, refuted, log, consulted, interface_uses }
    }

    /// What has been assumed so far, and the loader with which to examine it.
    pub(crate) fn assumptions(&mut self) -> (&BTreeSet<Assumption>, &mut Loader<'a>) {
        (&self.assumptions.set, self.loader)
    }

    /// Forgets what the code has assumed, and will not let it assume these again.
    pub(crate) fn refute(&mut self, refuted: Vec<(Assumption, Markup)>) {
        self.refuted.extend(refuted);
        self.assumptions = Assumptions::of_supertypes(self.current, self.loader);
        self.log = self.log.take().map(|_| AssumptionLog::default());
    }

    fn consult(&mut self, name: &[u8]) {
        if let Some(consulted) = &mut self.consulted {
            consulted.push(name.into());
        }
    }

    /// All that has been assumed. It fails if that is past its limit.
    pub fn into_assumptions(self) -> Result<BTreeSet<Assumption>, Fault> {
        self.assumptions.finish()
    }

    /// The names of those superclasses that mean another class to the current one.
    pub(crate) fn namesakes_of_superclasses(&self) -> Vec<Box<[u8]>> {
        if !self.loader.may_differ_from_parent(self.initiating) {
            return Vec::new();
        }
        let superclasses = self.loader.superclasses(self.current).skip(1);
        let hidden = superclasses.filter(|&it| !self.is_found_by_name(self.name(it), Some(it)));
        hidden.map(|it| self.name(it).into()).collect()
    }

    /// Whether a class is no superclass of the current one, and only has the name of one.
    fn is_mere_namesake(&self, class: ClassId) -> bool {
        self.namesakes_of_superclasses().iter().any(|name| **name == *self.name(class))
            && !self.loader.superclasses(self.current).any(|it| it == class)
    }

    /// Whether an interface of `class`, however far up, declares the field.
    fn interface_declares(
        &mut self,
        class: ClassId,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault> {
        let mut pending: Vec<Supertype> = self.loader.definition(class).interfaces.to_vec();
        let (mut seen, mut answer) = (HashSet::new(), Answer::No);
        while let Some(supertype) = pending.pop() {
            match supertype {
                Supertype::Absent(_) => answer = Answer::Unknown,
                Supertype::Present(interface) if seen.insert(interface) => {
                    if self.loader.members(interface)?.flags(name, descriptor).is_some() {
                        return Ok(Answer::Yes);
                    }
                    pending.extend_from_slice(&self.loader.definition(interface).interfaces);
                }
                Supertype::Present(_) => {}
            }
        }
        Ok(answer)
    }

    /// Looks for the member from `owner` upwards, and reads the members of each class that it passes.
    fn look_up_protected(
        &mut self,
        owner: ClassId,
        lookup: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault> {
        let mut if_protected = Answer::Yes;
        for class in self.loader.superclasses(owner).collect::<Vec<_>>() {
            if let Some(flags) = self.loader.members(class)?.flags(name, descriptor) {
                let reads = matches!(lookup, Lookup::Field { writes: false, .. });
                let flags = if reads { self.loader.for_reading(flags) } else { flags };
                let is_elsewhere = !self.loader.in_same_runtime_package(class, self.current);
                let is_guarded = flags.has(Flags::PROTECTED) && is_elsewhere;
                return Ok(if is_guarded { if_protected } else { Answer::No });
            }
            if let Lookup::Field { through_interfaces: true, .. } = lookup {
                match self.interface_declares(class, name, descriptor)? {
                    Answer::Yes => return Ok(Answer::No),
                    Answer::Unknown => if_protected = Answer::Unknown,
                    Answer::No => {}
                }
            }
            if let Some(Supertype::Absent(_)) = self.loader.definition(class).superclass {
                return Ok(Answer::Unknown);
            }
        }
        Ok(Answer::No)
    }
}

impl Hierarchy for LoadedHierarchy<'_, '_> {
    type Error = Fault;

    fn current(&self) -> ClassId {
        self.current
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault> {
        self.consult(name);
        let class = self.loader.load_for(
            Some(self.current),
            self.initiating,
            name,
            "verification needs",
        )?;
        Ok(class.inspect(|&class| self.assumptions.supertypes_of(class, self.loader)))
    }

    fn name(&self, class: ClassId) -> &[u8] {
        self.loader.name(class)
    }

    fn is_interface(&self, class: ClassId) -> bool {
        self.loader.definition(class).is_interface()
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        match &self.loader.definition(class).superclass {
            None => Superclass::None,
            Some(Supertype::Present(class)) => Superclass::Loaded(*class),
            Some(Supertype::Absent(name)) => Superclass::Absent(name),
        }
    }

    fn is_found_by_name(&self, name: &[u8], superclass: Option<ClassId>) -> bool {
        !self.loader.may_differ_from_parent(self.initiating)
            || self.loader.find(self.initiating, name) == superclass
    }

    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        lookup: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault> {
        self.consult(owner);
        let Some(owner) = self.loader.find(self.initiating, owner) else {
            return Ok(Answer::Unknown);
        };
        let definition = self.loader.load(owner);
        if definition.failure.is_some() || definition.flags.has(Flags::FINAL | Flags::INTERFACE) {
            return Ok(Answer::No);
        }
        let key = MemberKey::new(name, descriptor);
        let is_suspect = |class: ClassId| {
            let definition = self.loader.definition(class);
            matches!(definition.superclass, Some(Supertype::Absent(_)))
                || definition
                    .restrictions
                    .as_ref()
                    .is_some_and(|it| it.may_have_protected_member(key))
                    && !self.loader.in_same_runtime_package(class, self.current)
        };
        if !self.loader.superclasses(owner).any(is_suspect) || self.is_mere_namesake(owner) {
            return Ok(Answer::No);
        }
        self.look_up_protected(owner, lookup, name, descriptor)
    }

    fn assume(&mut self, assumption: Assumption, location: Location) {
        if let Some(log) = &mut self.log {
            log.insert(assumption.clone(), location);
        }
        self.assumptions.insert(assumption);
    }

    fn refutation(&self, assumption: &Assumption) -> Option<Markup> {
        self.refuted.get(assumption).cloned()
    }

    fn note_interface_use(&mut self, class: &[u8], interface: ClassId, location: Location) {
        if let Some(uses) = &mut self.interface_uses {
            uses.note((self.initiating, class), interface, location, self.loader);
        }
    }

    /// A class with an absent supertype may yet fail to load.
    fn note_loaded(&mut self, class: ClassId, location: Location) {
        if let Some(log) = &mut self.log
            && class != self.current
            && self.loader.definition(class).has_absent_supertype
        {
            log.insert(
                Assumption::Present { class: mutf8::escape(self.loader.name(class)) },
                location,
            );
        }
    }
}
