//! The generator's own estimate of the types in the locals and on the stack.
//!
//! The estimate only steers the choice of instructions. HotSpot decides which methods are valid.

use crate::generate::support;
use crate::generate::types::VerificationType;

/// There are few locals, so that instructions often use the same ones.
pub(super) const LOCALS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) locals: [VerificationType; LOCALS],
    /// The last loadable type of each local. An injected fault loads it after it has been
    /// overwritten.
    pub(super) former: [VerificationType; LOCALS],
    pub(super) stack: Vec<VerificationType>,
    pub(super) owes_super_call: bool,
    /// The entries of the subroutines that have not returned, outermost first.
    pub(super) calls: Vec<usize>,
}

impl State {
    pub(super) fn on_entry(arguments: &[VerificationType]) -> Self {
        let mut state = Self {
            locals: [VerificationType::Top; LOCALS],
            former: [VerificationType::Int; LOCALS],
            stack: Vec::new(),
            owes_super_call: arguments.contains(&VerificationType::UninitializedThis),
            calls: Vec::new(),
        };
        arguments.iter().enumerate().for_each(|(local, &value)| state.store(local, value));
        state
    }

    pub(super) fn push(&mut self, value: VerificationType) {
        self.stack.extend(value.slots());
    }

    pub(super) fn pop(&mut self) -> Option<VerificationType> {
        let slot = self.stack.pop()?;
        if slot == VerificationType::High { self.stack.pop() } else { Some(slot) }
    }

    pub(super) fn store(&mut self, local: usize, value: VerificationType) {
        for (index, slot) in (local..LOCALS).zip(value.slots()) {
            match self.locals[index] {
                VerificationType::High if index == local && index > 0 => {
                    self.locals[index - 1] = VerificationType::Top;
                }
                old if old.is_wide() && index + 1 < LOCALS => {
                    self.locals[index + 1] = VerificationType::Top;
                }
                _ => {}
            }
            self.locals[index] = slot;
        }
        if value.is_loadable() {
            self.former[local] = value;
        }
    }

    pub(super) fn substitute(&mut self, old: VerificationType, new: VerificationType) {
        let slots = self.locals.iter_mut().chain(&mut self.stack);
        slots.filter(|slot| **slot == old).for_each(|slot| *slot = new);
    }

    /// Whether control may go from here to code that assumes `target`.
    pub(super) fn fits(&self, target: &Self) -> bool {
        let all_fit = |from: &[VerificationType], to: &[VerificationType]| {
            from.len() == to.len() && from.iter().zip(to).all(|(&from, &to)| fits(from, to))
        };
        all_fit(&self.locals, &target.locals)
            && all_fit(&self.stack, &target.stack)
            && self.owes_super_call == target.owes_super_call
    }
}

pub(super) fn fits(from: VerificationType, to: VerificationType) -> bool {
    match (from, to) {
        (_, VerificationType::Top) | (VerificationType::Null, VerificationType::Object(_)) => true,
        (VerificationType::Object(from), VerificationType::Object(to)) => {
            support::supertypes(from).any(|wider| wider == to)
        }
        _ => from == to,
    }
}
