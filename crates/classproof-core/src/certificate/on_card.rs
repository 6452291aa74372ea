//! Leroy's constraints (Rose, 8.2.1): from the first target of a jump on, the locals keep their types,
//! and at each target the stack is empty. A handler starts with its exception on the stack.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::checker::Observer;
use super::targets::Targets;
use crate::classfile::{Location, MethodBody, Pc};
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, OnCardViolation, RuleError, Violation};

pub(super) struct OnCard<'t> {
    targets: &'t Targets,
    handlers: BTreeSet<Pc>,
    /// The first jump target that is reached, and the locals there.
    settled: Option<(Pc, Vec<Type>)>,
}

impl<'t> OnCard<'t> {
    pub(super) fn new(method: &MethodBody<'_>, targets: &'t Targets) -> Self {
        Self { targets, handlers: method.handlers().map(|it| it.target).collect(), settled: None }
    }

    /// Turns the failure of well-typed code that was checked without frames into a violation of the
    /// profile.
    pub(super) fn blame(failure: RuleError, location: Location) -> RuleError {
        RuleError::from(match failure.violation() {
            kept @ (Violation::OnCard(_) | Violation::Limit(_) | Violation::Unloadable(_)) => kept,
            Violation::Uncertified(_, target, _) => {
                Violation::OnCard(OnCardViolation::Frame(target))
            }
            _ => Violation::OnCard(OnCardViolation::Frame(Pc(location.pc))),
        })
    }
}

impl Observer<Heap> for OnCard<'_> {
    fn before(&mut self, pc: Pc, is_reached: &mut bool, rules: &mut Rules<'_, '_, Heap>) -> Check {
        if !*is_reached {
            return Ok(());
        }
        let frame = rules.frame.view().trimmed();
        if self.targets.forward.contains(&pc) || self.targets.backward.contains(&pc) {
            if frame.stack.len() > self.handlers.contains(&pc).into() {
                return Err(Violation::OnCard(OnCardViolation::Stack(pc)).into());
            }
            self.settled.get_or_insert_with(|| (pc, frame.locals.into()));
        }
        let Some((since, settled)) = &self.settled else { return Ok(()) };
        rules.env.budget.spend_on_slots(settled.len())?;
        if settled == frame.locals {
            return Ok(());
        }
        let there = |index: usize| settled.get(index).copied().unwrap_or(Type::TOP);
        let changed = (0..).find(|&index| frame.local(index) != there(index)).unwrap_or_default();
        let (index, found, there) = (changed as u16, frame.local(changed), there(changed));
        Err(Violation::OnCard(OnCardViolation::Local { index, found, there, since: *since }).into())
    }
}
