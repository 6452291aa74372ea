//! What the generator believes that the locals and the stack hold.
//!
//! The belief only steers the choice of instructions. HotSpot says which methods are right.

use crate::generate::cast;
use crate::generate::types::Type;

/// Few enough that instructions keep running into one another's values.
pub(super) const LOCALS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) locals: [Type; LOCALS],
    /// The last loadable type of each local. Near misses load it when it has gone.
    pub(super) former: [Type; LOCALS],
    pub(super) stack: Vec<Type>,
    pub(super) owes_super_call: bool,
    /// The entries of the subroutines that have not returned, outermost first.
    pub(super) calls: Vec<usize>,
}

impl State {
    pub(super) fn on_entry(arguments: &[Type]) -> Self {
        let mut state = Self {
            locals: [Type::Top; LOCALS],
            former: [Type::Int; LOCALS],
            stack: Vec::new(),
            owes_super_call: arguments.contains(&Type::UninitializedThis),
            calls: Vec::new(),
        };
        arguments.iter().enumerate().for_each(|(local, &value)| state.store(local, value));
        state
    }

    pub(super) fn push(&mut self, value: Type) {
        self.stack.extend(value.slots());
    }

    pub(super) fn pop(&mut self) -> Option<Type> {
        let slot = self.stack.pop()?;
        if slot == Type::High { self.stack.pop() } else { Some(slot) }
    }

    pub(super) fn store(&mut self, local: usize, value: Type) {
        for (index, slot) in (local..LOCALS).zip(value.slots()) {
            match self.locals[index] {
                Type::High if index == local && index > 0 => self.locals[index - 1] = Type::Top,
                old if old.is_wide() && index + 1 < LOCALS => self.locals[index + 1] = Type::Top,
                _ => {}
            }
            self.locals[index] = slot;
        }
        if value.is_loadable() {
            self.former[local] = value;
        }
    }

    pub(super) fn substitute(&mut self, old: Type, new: Type) {
        let slots = self.locals.iter_mut().chain(&mut self.stack);
        slots.filter(|slot| **slot == old).for_each(|slot| *slot = new);
    }

    /// Whether control may go from here to code that assumes `target`.
    pub(super) fn fits(&self, target: &Self) -> bool {
        let all_fit = |from: &[Type], to: &[Type]| {
            from.len() == to.len() && from.iter().zip(to).all(|(&from, &to)| fits(from, to))
        };
        all_fit(&self.locals, &target.locals)
            && all_fit(&self.stack, &target.stack)
            && self.owes_super_call == target.owes_super_call
    }
}

pub(super) fn fits(from: Type, to: Type) -> bool {
    match (from, to) {
        (_, Type::Top) | (Type::Null, Type::Object(_)) => true,
        (Type::Object(from), Type::Object(to)) => cast::supertypes(from).any(|wider| wider == to),
        _ => from == to,
    }
}
