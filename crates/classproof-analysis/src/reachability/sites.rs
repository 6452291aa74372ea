//! What guards the instructions at which a reference fails.

use classproof_core::assessment::Mitigation;
use classproof_core::classfile::{ClassFile, Member};
use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::outline::{MethodOutline, Occurrence};
use classproof_link::NameAndType;
use foldhash::HashMap;

use super::body::Handlers;
use super::distance::rarity;
use super::guards::Guards;
use super::probes::ProbedCode;

/// A method has one fault for a reference, however often it makes it. This is the use that matters most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LeastGuarded {
    pub(crate) mitigation: Option<Mitigation>,
    /// From the start of the method.
    pub(crate) distance: u32,
    pub(crate) pc: u32,
}

/// What the uses that fail together have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Failing<'a> {
    Constant(u16),
    Class(&'a [u8]),
}

/// It is fastest if the faults come method by method.
pub(crate) struct SiteFinder<'a> {
    class: ClassId,
    file: &'a ClassFile,
    probed: &'a ProbedCode,
    /// The number of the method that the rest is about.
    method: Option<u16>,
    outline: MethodOutline<'a>,
    handlers: Handlers,
    uses: HashMap<Failing<'a>, Vec<Occurrence>>,
}

impl<'a> SiteFinder<'a> {
    pub(crate) fn new(class: ClassId, file: &'a ClassFile, probed: &'a ProbedCode) -> Self {
        let (method, outline, handlers, uses) = Default::default();
        Self { class, file, probed, method, outline, handlers, uses }
    }

    pub(crate) fn find(
        &mut self,
        method: Member<'a>,
        fault: &Fault,
        error: JvmError,
    ) -> Option<LeastGuarded> {
        if self.method.replace(method.number()) != self.method {
            self.enter(method);
        }
        let (occurrences, pc) = (&self.outline.occurrences, fault.site.as_ref()?.pc?);
        let first = &occurrences[occurrences.binary_search_by_key(&pc, |it| it.pc).ok()?];
        let is_of_class = fault.target.as_ref().is_some_and(|target| target.member.is_none());
        let uses = match self.class_of(*first).filter(|_| is_of_class) {
            // The constant is `Class.forName`, whatever it is given.
            _ if error == JvmError::ClassNotFound => std::slice::from_ref(first),
            Some(class) => self.uses.get(&class)?,
            None => self.uses.get(&Failing::Constant(first.constant))?,
        };
        let probed = self.probed.methods.get(&(self.class, NameAndType::of(method)));
        let guard = |&Occurrence { pc, frequency, .. }: &Occurrence| {
            let mitigation = match self.handlers.at(pc).has(Guards::catching(error)) {
                true => Some(Mitigation::Caught),
                false => probed
                    .into_iter()
                    .flatten()
                    .any(|it| it.contains(&pc))
                    .then_some(Mitigation::Probed),
            };
            LeastGuarded { mitigation, distance: rarity(frequency).into(), pc }
        };
        uses.iter().map(guard).min()
    }

    fn enter(&mut self, method: Member<'a>) {
        self.outline.fill(self.file, method, Guards::is_wanted);
        self.handlers = Handlers::of(&self.outline);
        let mut uses: HashMap<Failing<'a>, Vec<Occurrence>> = HashMap::default();
        for &occurrence in &self.outline.occurrences {
            for failing in self
                .class_of(occurrence)
                .into_iter()
                .chain([Failing::Constant(occurrence.constant)])
            {
                uses.entry(failing).or_default().push(occurrence);
            }
        }
        self.uses = uses;
    }

    fn class_of(&self, occurrence: Occurrence) -> Option<Failing<'a>> {
        self.file.operand(occurrence)?.class().map(Failing::Class)
    }
}
