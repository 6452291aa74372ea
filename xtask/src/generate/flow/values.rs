//! Steps that move values among the stack and the locals.

use super::state::LOCALS;
use super::{Method, Path};
use crate::chance::Chance;
use crate::generate::types::{Reference, Type};

/// No step pushes onto a stack this deep.
pub(super) const DEEP: usize = 8;

const VALUES: [Type; 14] = [
    Type::Int,
    Type::Int,
    Type::Float,
    Type::Long,
    Type::Long,
    Type::Double,
    Type::Null,
    Type::Object(Reference::OBJECT),
    Type::Object(Reference::class("~Left")),
    Type::Object(Reference::class("~Leaf")),
    Type::Object(Reference::class("~Right")),
    Type::Object(Reference::class("~Face")),
    Type::Object(Reference::array("I", 1)),
    Type::Object(Reference::array("~Left", 1)),
];

/// Each mnemonic, the slots that it takes, and those that it leaves, counted from the deepest.
/// The last number is a further slot at which a value must start.
const SHUFFLES: [(&str, usize, &[usize], usize); 9] = [
    ("pop", 1, &[], 0),
    ("pop2", 2, &[], 0),
    ("dup", 1, &[0, 0], 0),
    ("dup_x1", 2, &[1, 0, 1], 1),
    ("dup_x2", 3, &[2, 0, 1, 2], 2),
    ("dup2", 2, &[0, 1, 0, 1], 0),
    ("dup2_x1", 3, &[1, 2, 0, 1, 2], 1),
    ("dup2_x2", 4, &[2, 3, 0, 1, 2, 3], 2),
    ("swap", 2, &[1, 0], 1),
];

impl Path {
    /// Pushes a `value`, made anew or else found in a local. Does nothing if neither can be.
    pub(super) fn obtain(&mut self, value: Type) -> Option<()> {
        if let Some(producer) = value.producer() {
            self.emit(producer);
            self.state.push(value);
        } else {
            let holds_it = |&slot: &Type| slot == value && slot.is_loadable();
            self.load(self.state.locals.iter().position(holds_it)?, value);
        }
        Some(())
    }

    pub(super) fn load(&mut self, local: usize, value: Type) {
        self.emit(format!("{}load {local}", value.prefix()));
        self.state.push(value);
    }

    pub(super) fn store(&mut self, local: usize) {
        if let Some(value) = self.state.pop() {
            self.emit(format!("{}store {local}", value.prefix()));
            self.state.store(local, value);
        }
    }

    pub(super) fn consume(&mut self) {
        if let Some(value) = self.state.pop() {
            self.emit(value.consumer());
        }
    }
}

impl Method<'_> {
    pub(super) fn any_value(&mut self) -> Type {
        if self.has_broken_classes && self.random.one_in(3) {
            return Type::Object(Reference::class(
                self.random.pick(&["~Absent", "~Heir", "~Circle"]),
            ));
        }
        self.random.pick(&VALUES)
    }

    pub(super) fn push(&mut self, path: &mut Path) {
        if path.state.stack.len() < DEEP {
            path.obtain(self.any_value());
        }
    }

    pub(super) fn store(&mut self, path: &mut Path) {
        if path.state.stack.is_empty() {
            self.push(path);
        }
        let width = 1 + usize::from(path.state.stack.last() == Some(&Type::High));
        let local = self.random.below(LOCALS + 1 - width);
        let is_precious = |slot: &Type| matches!(slot, Type::UninitializedThis | Type::Address(_));
        if !path.state.locals[local..local + width].iter().any(is_precious) || self.random.one_in(4)
        {
            path.store(local);
        }
    }

    pub(super) fn load(&mut self, path: &mut Path) {
        let local = self.random.below(LOCALS);
        match path.state.locals[local] {
            _ if path.state.stack.len() >= DEEP => {}
            Type::Int if self.random.one_in(2) => path.emit(format!("iinc {local} 1")),
            value if value.is_loadable() => path.load(local, value),
            _ if self.slips() => path.load(local, path.state.former[local]),
            _ => {}
        }
    }

    pub(super) fn consume(&mut self, path: &mut Path) {
        if self.slips() {
            path.state.pop();
            path.state.push(self.any_value());
        }
        path.consume();
    }

    pub(super) fn shuffle(&mut self, path: &mut Path) {
        let (mnemonic, taken, left, cut) = self.random.pick(&SHUFFLES);
        let stack = &path.state.stack;
        let Some(base) = stack.len().checked_sub(taken).filter(|&base| base < DEEP) else { return };
        let splits_value = stack[base] == Type::High || stack[base + cut] == Type::High;
        if !splits_value || self.may_slip {
            self.may_slip &= !splits_value;
            path.emit(mnemonic);
            let taken = path.state.stack.split_off(base);
            path.state.stack.extend(left.iter().map(|&slot| taken[slot]));
        }
    }

    /// Uses what the state holds, so that the verdict depends on the types a verifier has found.
    pub(super) fn audit(&mut self, path: &mut Path) {
        while path.state.stack.last().is_some_and(|&slot| slot != Type::Top) {
            path.consume();
        }
        for local in 0..LOCALS {
            let (value, former) = (path.state.locals[local], path.state.former[local]);
            if value != former && former != Type::Int && self.slips() {
                path.load(local, former);
                path.consume();
            } else if value.is_loadable() && self.random.one_in(2) {
                path.load(local, value);
                path.consume();
            }
        }
    }
}
