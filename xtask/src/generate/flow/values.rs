//! Steps that move values among the stack and the locals.

use super::state::LOCALS;
use super::{BlockBuilder, MethodGenerator};
use crate::generate::types::{Reference, VerificationType};
use crate::random::RngExt;

/// No step pushes onto a stack this deep.
pub(super) const DEEP: usize = 8;

const VALUES: [VerificationType; 14] = [
    VerificationType::Int,
    VerificationType::Int,
    VerificationType::Float,
    VerificationType::Long,
    VerificationType::Long,
    VerificationType::Double,
    VerificationType::Null,
    VerificationType::Object(Reference::OBJECT),
    VerificationType::Object(Reference::class("~Left")),
    VerificationType::Object(Reference::class("~Leaf")),
    VerificationType::Object(Reference::class("~Right")),
    VerificationType::Object(Reference::class("~Face")),
    VerificationType::Object(Reference::array("I", 1)),
    VerificationType::Object(Reference::array("~Left", 1)),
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

impl BlockBuilder {
    /// Pushes a `value`, made anew or else found in a local. Does nothing if neither can be.
    pub(super) fn obtain(&mut self, value: VerificationType) -> Option<()> {
        if let Some(producer) = value.producer() {
            self.emit(producer);
            self.state.push(value);
        } else {
            let holds_it = |&slot: &VerificationType| slot == value && slot.is_loadable();
            self.load(self.state.locals.iter().position(holds_it)?, value);
        }
        Some(())
    }

    pub(super) fn load(&mut self, local: usize, value: VerificationType) {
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

impl MethodGenerator<'_> {
    pub(super) fn any_value(&mut self) -> VerificationType {
        if self.has_broken_classes && self.random.one_in(3) {
            return VerificationType::Object(Reference::class(
                self.random.pick(&["~Absent", "~Heir", "~Circle"]),
            ));
        }
        self.random.pick(&VALUES)
    }

    pub(super) fn push(&mut self, builder: &mut BlockBuilder) {
        if builder.state.stack.len() < DEEP {
            builder.obtain(self.any_value());
        }
    }

    pub(super) fn store(&mut self, builder: &mut BlockBuilder) {
        if builder.state.stack.is_empty() {
            self.push(builder);
        }
        let width = 1 + usize::from(builder.state.stack.last() == Some(&VerificationType::High));
        let local = self.random.below(LOCALS + 1 - width);
        let is_precious = |slot: &VerificationType| {
            matches!(slot, VerificationType::UninitializedThis | VerificationType::Address(_))
        };
        if !builder.state.locals[local..local + width].iter().any(is_precious)
            || self.random.one_in(4)
        {
            builder.store(local);
        }
    }

    pub(super) fn load(&mut self, builder: &mut BlockBuilder) {
        let local = self.random.below(LOCALS);
        match builder.state.locals[local] {
            _ if builder.state.stack.len() >= DEEP => {}
            VerificationType::Int if self.random.one_in(2) => {
                builder.emit(format!("iinc {local} 1"));
            }
            value if value.is_loadable() => builder.load(local, value),
            _ if self.injects_fault() => builder.load(local, builder.state.former[local]),
            _ => {}
        }
    }

    pub(super) fn consume(&mut self, builder: &mut BlockBuilder) {
        if self.injects_fault() {
            builder.state.pop();
            builder.state.push(self.any_value());
        }
        builder.consume();
    }

    pub(super) fn shuffle(&mut self, builder: &mut BlockBuilder) {
        let (mnemonic, taken, left, cut) = self.random.pick(&SHUFFLES);
        let stack = &builder.state.stack;
        let Some(base) = stack.len().checked_sub(taken).filter(|&base| base < DEEP) else { return };
        let splits_value =
            stack[base] == VerificationType::High || stack[base + cut] == VerificationType::High;
        if !splits_value || self.may_inject_fault {
            self.may_inject_fault &= !splits_value;
            builder.emit(mnemonic);
            let taken = builder.state.stack.split_off(base);
            builder.state.stack.extend(left.iter().map(|&slot| taken[slot]));
        }
    }

    /// Uses what the state holds, so that the verdict depends on the types a verifier has found.
    pub(super) fn use_values(&mut self, builder: &mut BlockBuilder) {
        while builder.state.stack.last().is_some_and(|&slot| slot != VerificationType::Top) {
            builder.consume();
        }
        for local in 0..LOCALS {
            let (value, former) = (builder.state.locals[local], builder.state.former[local]);
            if value != former && former != VerificationType::Int && self.injects_fault() {
                builder.load(local, former);
                builder.consume();
            } else if value.is_loadable() && self.random.one_in(2) {
                builder.load(local, value);
                builder.consume();
            }
        }
    }
}
