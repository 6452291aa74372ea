//! `jsr` and `ret`.

use super::state::{LOCALS, State};
use super::{Method, Path};
use crate::chance::Chance;
use crate::generate::types::Type;

impl Method<'_> {
    pub(super) fn call(&mut self, path: &mut Path) {
        let Some(entry) =
            self.existing_subroutine(path).or_else(|| self.new_subroutine(&path.state))
        else {
            return;
        };
        path.emit(format!("{} b{entry}", self.random.pick(&["jsr", "jsr", "jsr", "jsr_w"])));
        // If the subroutine does not return, what follows is dead and any state will do.
        let Some(returned) = &self.subroutines[&entry] else { return };
        for (local, &value) in returned.locals.iter().enumerate() {
            if !matches!(value, Type::Top | Type::High) {
                path.state.store(local, value);
            }
        }
        path.state.stack.clone_from(&returned.stack);
        path.state.owes_super_call = returned.owes_super_call;
    }

    fn existing_subroutine(&mut self, path: &mut Path) -> Option<usize> {
        let may_recurse = self.slips();
        let entries = self.subroutines.keys().copied();
        let callable: Vec<_> =
            entries.filter(|entry| may_recurse || !path.state.calls.contains(entry)).collect();
        if callable.is_empty() || self.random.one_in(4) {
            return None;
        }
        let entry = self.random.pick(&callable);
        let mut wanted = self.blocks[entry].entry.clone();
        wanted.stack.pop();
        *path = path.adapted(&wanted)?;
        Some(entry)
    }

    fn new_subroutine(&mut self, caller: &State) -> Option<usize> {
        let entry = self.has_room().then_some(self.blocks.len())?;
        let mut state = caller.clone();
        // The less that it relies on, the more its callers can differ.
        for local in 0..LOCALS {
            let is_address = matches!(state.locals[local], Type::Address(_));
            if self.random.one_in(3) == is_address {
                state.store(local, Type::Top);
            }
        }
        state.push(Type::Address(entry));
        state.calls.push(entry);
        self.subroutines.insert(entry, None);
        Some(self.write_block(state))
    }

    pub(super) fn save_address(&mut self, path: &mut Path) {
        if !self.random.one_in(10) {
            // High locals, mostly apart from those of the enclosing subroutines.
            let depth = path.state.calls.len() + usize::from(self.random.one_in(4));
            path.store(LOCALS.saturating_sub(depth));
        }
    }

    /// Ends the block with a `ret`, usually, if there is a subroutine to return from.
    pub(super) fn ret(&mut self, path: &mut Path) -> bool {
        let mut addresses: Vec<_> = (path.state.locals.iter().enumerate())
            .filter_map(|(local, &slot)| match slot {
                Type::Address(entry) => Some((entry, local)),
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
        let is_due = path.state.calls.contains(&entry) && self.subroutines[&entry].is_none();
        if !is_due && !self.slips() {
            return false;
        }
        while !path.state.stack.is_empty() && !self.random.one_in(4) {
            path.consume();
        }
        path.emit(format!("ret {local}"));
        self.subroutines.insert(entry, Some(path.state.clone()));
        true
    }
}
