//! What guards the instructions at which a reference fails.

use classproof_core::assessment::Mitigation;
use classproof_core::classfile::{ClassFile, Member};
use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::outline::{Occurrence, Outline};
use classproof_link::NameAndType;

use super::code::{guards_at, handlers_of};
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

/// It is fastest if the faults come method by method.
pub(crate) struct SiteFinder<'a> {
    class: ClassId,
    file: &'a ClassFile,
    probed: &'a ProbedCode,
    outline: Outline<'a>,
    /// The number of the method of the outline.
    method: Option<u16>,
}

impl<'a> SiteFinder<'a> {
    pub(crate) fn new(class: ClassId, file: &'a ClassFile, probed: &'a ProbedCode) -> Self {
        Self { class, file, probed, outline: Outline::default(), method: None }
    }

    pub(crate) fn find(
        &mut self,
        method: Member<'a>,
        fault: &Fault,
        error: JvmError,
    ) -> Option<LeastGuarded> {
        if self.method.replace(method.number()) != self.method {
            self.outline.fill(self.file, method, Guards::is_wanted);
        }
        let pc = fault.site.as_ref()?.pc?;
        let (occurrences, handlers) = (&self.outline.occurrences, handlers_of(&self.outline));
        let probed = self.probed.methods.get(&(self.class, NameAndType::of(method)));
        let first = occurrences.binary_search_by_key(&pc, |it| it.pc).ok()?;
        let class_of = |occurrence: Occurrence| self.file.operand(occurrence)?.class();
        let is_of_class = fault.target.as_ref().is_some_and(|target| target.member.is_none());
        let class = class_of(occurrences[first]).filter(|_| is_of_class);
        let is_alike = |it: &&Occurrence| match error {
            // The constant is `Class.forName`, whatever it is given.
            JvmError::ClassNotFound => it.pc == pc,
            _ => {
                it.constant == occurrences[first].constant
                    || class.is_some() && class_of(**it) == class
            }
        };
        let uses = occurrences[first..].iter().filter(is_alike).map(
            |&Occurrence { pc, frequency, .. }| {
                let mitigation = if guards_at(&handlers, pc).has(Guards::catching(error)) {
                    Some(Mitigation::Caught)
                } else {
                    probed
                        .into_iter()
                        .flatten()
                        .any(|it| it.contains(&pc))
                        .then_some(Mitigation::Probed)
                };
                LeastGuarded { mitigation, distance: rarity(frequency).into(), pc }
            },
        );
        uses.min()
    }
}
