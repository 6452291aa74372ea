//! Finding the [probes](super::probes) in a method, and the code that depends on them.

use std::ops::Range;

use classproof_core::classfile::Member;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_core::outline::{Operand, Outcome};
use classproof_link::NameAndType;

use super::body::{Body, REACH};
use super::constants::Role;
use super::guards::Guards;
use super::probes::{self, Probes, Sought};
use super::reflection::Lookup;

/// A method that returns a boolean, and has no more occurrences than this, only passes on another.
const LONGEST_RELAY: usize = 4;

pub(super) struct ProbeReader<'p, 'c> {
    pub(super) probes: &'p mut Probes,
    pub(super) class: ClassId,
    pub(super) body: &'p Body<'c>,
}

impl ProbeReader<'_, '_> {
    pub(super) fn read(&mut self, method: Member<'_>, key: NameAndType) {
        let (body, own) = (self.body, (self.class, key));
        let returns_flag = method.descriptor().ends_with(b"()Z");
        // The position of the last probe, if that has failed and its result is not kept yet.
        let mut failed: Option<usize> = None;
        let mut failed_calls = Vec::new();
        for position in 0..body.resolved.len() {
            self.note_sought(position);
            match body.role(position) {
                Role::AbsentName if body.taker(position, Role::may_look_for_class).is_some() => {
                    failed = Some(position);
                    let lookup = body.class_lookup_after(position);
                    let skipped =
                        lookup.and_then(|it| self.skipped_after(it, JvmError::ClassNotFound));
                    self.probes.dependents.extend(skipped.map(|it| (None, own, it)));
                }
                Role::AbsentClass
                    if body
                        .guards_at(position)
                        .has(Guards::catching(JvmError::NoClassDefFound)) =>
                {
                    failed = Some(position);
                    let skipped = self.skipped_after(position, JvmError::NoClassDefFound);
                    self.probes.dependents.extend(skipped.map(|it| (None, own, it)));
                }
                Role::PresentName => failed = None,
                Role::Flag(field) if body.occurrence(position).usage.writes() => {
                    self.probes.failed.extend(failed.take().map(|_| field));
                    let source = position.checked_sub(1).and_then(|it| self.flag_read_at(it));
                    self.probes.relays.extend(source.map(|it| (it, field)));
                }
                Role::Flag(source) if returns_flag && body.resolved.len() <= LONGEST_RELAY => {
                    self.probes.relays.push((source, own));
                }
                role if role.may_look_for_class()
                    && failed.is_some_and(|it| position - it <= REACH) =>
                {
                    failed_calls.push(position);
                }
                _ => {}
            }
        }
        self.probes.failed.extend(failed.filter(|_| returns_flag).map(|_| own));
        for test in &body.outline.tests {
            let flag = self.flag_read_at(test.occurrence);
            if flag.is_some() || failed_calls.binary_search(&test.occurrence).is_ok() {
                let end = test.range.end.min(self.end_of_dominance(test.occurrence));
                self.probes.dependents.push((flag, own, test.range.start..end));
            }
        }
    }

    /// Notes what the occurrence looks for, if the code can go on without that.
    fn note_sought(&mut self, position: usize) {
        let body = self.body;
        let sought = match body.role(position) {
            Role::Lookup(Lookup::Presence) => Some(Sought::AnyNamed),
            Role::Lookup(Lookup::OwnClass | Lookup::Class) => body
                .guards_at(position)
                .has(Guards::catching(JvmError::ClassNotFound))
                .then_some(Sought::AnyNamed),
            Role::Lookup(Lookup::Release) => Some(Sought::Release),
            Role::Lookup(Lookup::Method) => {
                let strings = (0..position).rev().take(2 * REACH).filter_map(|it| body.string(it));
                strings.map(|it| Sought::Method(it.into())).next()
            }
            Role::AbsentClass
                if body.guards_at(position).has(Guards::naming(JvmError::NoClassDefFound)) =>
            {
                body.operand(position).and_then(Operand::class).map(|it| Sought::Class(it.into()))
            }
            _ => None,
        };
        self.probes.sought.extend(sought.map(|it| (self.class, it)));
    }

    fn flag_read_at(&self, position: usize) -> Option<probes::Member> {
        match self.body.role(position) {
            Role::Flag(member) if !self.body.occurrence(position).usage.writes() => Some(member),
            _ => None,
        }
    }

    /// The code that is skipped because a handler catches what an occurrence throws.
    fn skipped_after(&self, throwing: usize, error: JvmError) -> Option<Range<u32>> {
        let pc = self.body.occurrence(throwing).pc;
        let catch = self.body.outline.catches.iter().find(|catch| {
            catch.range.contains(&pc) && Guards::of_class(catch.class).has(Guards::catching(error))
        })?;
        let end = if catch.outcome == Outcome::Rejoins { catch.range.end } else { u32::MAX };
        Some(pc + 1..end.min(self.end_of_dominance(throwing)))
    }

    /// Code that is likelier than an occurrence can be reached without it.
    fn end_of_dominance(&self, position: usize) -> u32 {
        const FARTHEST: usize = 256;
        const ROUNDING: f32 = 1.01;
        let [first, rest @ ..] = &self.body.outline.occurrences[position..] else {
            return u32::MAX;
        };
        let likelier =
            rest.iter().take(FARTHEST).find(|it| it.frequency > first.frequency * ROUNDING);
        likelier.map_or(u32::MAX, |it| it.pc)
    }
}
