//! `jsr` and `ret`.

use super::state::{LOCALS, State};
use super::{BlockBuilder, MethodGenerator};
use crate::generate::types::VerificationType;
use crate::random::RngExt;

impl MethodGenerator<'_> {
    pub(super) fn call(&mut self, builder: &mut BlockBuilder) {
        let Some(entry) =
            self.existing_subroutine(builder).or_else(|| self.new_subroutine(&builder.state))
        else {
            return;
        };
        builder.emit(format!("{} b{entry}", self.random.pick(&["jsr", "jsr", "jsr", "jsr_w"])));
        // If the subroutine does not return, what follows is dead and any state will do.
        let Some(returned) = &self.subroutines[&entry] else { return };
        for (local, &value) in returned.locals.iter().enumerate() {
            if !matches!(value, VerificationType::Top | VerificationType::High) {
                builder.state.store(local, value);
            }
        }
        builder.state.stack.clone_from(&returned.stack);
        builder.state.owes_super_call = returned.owes_super_call;
    }

    fn existing_subroutine(&mut self, builder: &mut BlockBuilder) -> Option<usize> {
        let may_recurse = self.injects_fault();
        let entries = self.subroutines.keys().copied();
        let callable: Vec<_> =
            entries.filter(|entry| may_recurse || !builder.state.calls.contains(entry)).collect();
        if callable.is_empty() || self.random.one_in(4) {
            return None;
        }
        let entry = self.random.pick(&callable);
        let mut wanted = self.blocks[entry].entry.clone();
        wanted.stack.pop();
        *builder = builder.adapted(&wanted)?;
        Some(entry)
    }

    fn new_subroutine(&mut self, caller: &State) -> Option<usize> {
        let entry = self.has_room().then_some(self.blocks.len())?;
        let mut state = caller.clone();
        // The less that it relies on, the more its callers can differ.
        for local in 0..LOCALS {
            let is_address = matches!(state.locals[local], VerificationType::Address(_));
            if self.random.one_in(3) == is_address {
                state.store(local, VerificationType::Top);
            }
        }
        state.push(VerificationType::Address(entry));
        state.calls.push(entry);
        self.subroutines.insert(entry, None);
        Some(self.write_block(state))
    }

    pub(super) fn save_address(&mut self, builder: &mut BlockBuilder) {
        if !self.random.one_in(10) {
            // High locals, mostly apart from those of the enclosing subroutines.
            let depth = builder.state.calls.len() + usize::from(self.random.one_in(4));
            builder.store(LOCALS.saturating_sub(depth));
        }
    }

    /// Ends the block with a `ret`, usually, if there is a subroutine to return from.
    pub(super) fn ret(&mut self, builder: &mut BlockBuilder) -> bool {
        let mut addresses: Vec<_> = (builder.state.locals.iter().enumerate())
            .filter_map(|(local, &slot)| match slot {
                VerificationType::Address(entry) => Some((entry, local)),
                _ => None,
            })
            .collect();
        addresses.sort_unstable();
        if self.random.one_in(6) {
            self.random.shuffle(&mut addresses);
        }
        let Some((entry, local)) = addresses.pop().filter(|_| !self.random.one_in(5)) else {
            return false;
        };
        let is_due = builder.state.calls.contains(&entry) && self.subroutines[&entry].is_none();
        if !is_due && !self.injects_fault() {
            return false;
        }
        while !builder.state.stack.is_empty() && !self.random.one_in(4) {
            builder.consume();
        }
        builder.emit(format!("ret {local}"));
        self.subroutines.insert(entry, Some(builder.state.clone()));
        true
    }
}
