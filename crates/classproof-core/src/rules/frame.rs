//! The types of the locals and the operand stack at one point of a method.

use crate::bytecode::Local;
use crate::types::Type;
use crate::violation::{Check, Violation};

/// A frame, wherever it is kept. The locals past the end of `locals` are unusable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameView<'a> {
    pub(crate) locals: &'a [Type],
    pub(crate) stack: &'a [Type],
    /// A constructor has yet to call `super()` or `this()`.
    pub(crate) this_uninitialized: bool,
}

impl FrameView<'_> {
    pub(crate) fn size(&self) -> usize {
        self.locals.len() + self.stack.len()
    }

    /// The same frame without the unusable locals at its end.
    pub(crate) fn trimmed(self) -> Self {
        let in_use = self.locals.iter().rposition(|&ty| ty != Type::TOP).map_or(0, |last| last + 1);
        Self { locals: &self.locals[..in_use], ..self }
    }

    pub(crate) fn local(&self, index: usize) -> Type {
        self.locals.get(index).copied().unwrap_or(Type::TOP)
    }
}

/// The frame that the rules work on, in memory that the driver lends.
#[derive(Debug)]
pub(crate) struct Frame<'a> {
    locals: &'a mut [Type],
    /// The locals from here on are unusable, whatever their memory holds.
    locals_in_use: usize,
    stack: &'a mut [Type],
    depth: usize,
    pub(crate) this_uninitialized: bool,
    revision: u64,
}

impl<'a> Frame<'a> {
    pub(super) fn new(slots: &'a mut [Type], max_locals: usize, max_stack: usize) -> Self {
        let (locals, stack) = slots[..max_locals + max_stack].split_at_mut(max_locals);
        Self { locals, locals_in_use: 0, stack, depth: 0, this_uninitialized: false, revision: 1 }
    }

    pub(crate) fn view(&self) -> FrameView<'_> {
        FrameView {
            locals: &self.locals[..self.locals_in_use],
            stack: self.stack(),
            this_uninitialized: self.this_uninitialized,
        }
    }

    /// Overwrites the frame with `other`, which must fit `max_locals` and `max_stack`.
    pub(crate) fn assign(&mut self, other: FrameView<'_>) {
        if self.view().locals != other.locals || self.this_uninitialized != other.this_uninitialized
        {
            self.locals_in_use = other.locals.len();
            self.locals[..self.locals_in_use].copy_from_slice(other.locals);
            self.this_uninitialized = other.this_uninitialized;
            self.mark_changed();
        }
        self.depth = other.stack.len();
        self.stack[..self.depth].copy_from_slice(other.stack);
    }

    /// A counter that grows whenever what an exception handler sees may have changed. It is never
    /// zero.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(crate) fn mark_changed(&mut self) {
        self.revision += 1;
    }

    /// Resets the frame to the one in which a method is entered.
    #[inline(always)]
    pub(super) fn reset(&mut self, this: Option<Type>, parameters: &[Type]) {
        (self.locals_in_use, self.depth) = (0, 0);
        self.this_uninitialized = this == Some(Type::UNINITIALIZED_THIS);
        for &ty in this.iter().chain(parameters) {
            self.locals[self.locals_in_use] = ty;
            self.locals_in_use += 1;
        }
    }

    /// Requires that `slots` locals exist from `local` on.
    #[inline(always)]
    pub(super) fn check_local_range(&self, local: Local, slots: usize) -> Check {
        if local.as_usize() + slots > self.locals.len() {
            return Err(
                Violation::LocalIndex { local, max_locals: self.locals.len() as u16 }.into()
            );
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn local(&self, index: usize) -> Type {
        if index < self.locals_in_use { self.locals[index] } else { Type::TOP }
    }

    #[inline(always)]
    pub(crate) fn set_local(&mut self, index: usize, ty: Type) {
        if index >= self.locals_in_use {
            self.locals[self.locals_in_use..index].fill(Type::TOP);
            self.locals_in_use = index + 1;
        } else if self.locals[index] == ty {
            return;
        }
        self.locals[index] = ty;
        self.mark_changed();
    }

    #[inline(always)]
    pub(super) fn stack(&self) -> &[Type] {
        &self.stack[..self.depth]
    }

    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// The top `slots` of the stack.
    #[inline(always)]
    pub(super) fn top(&mut self, slots: usize) -> Check<&mut [Type]> {
        let start = self.depth.checked_sub(slots).ok_or(Violation::StackUnderflow)?;
        Ok(&mut self.stack[start..self.depth])
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, ty: Type) -> Check {
        let max_stack = self.stack.len() as u16;
        *self.stack.get_mut(self.depth).ok_or(Violation::StackOverflow { max_stack })? = ty;
        self.depth += 1;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Check<Type> {
        self.depth = self.depth.wrapping_sub(1);
        match self.stack.get(self.depth) {
            Some(&ty) => Ok(ty),
            None => {
                self.depth = 0;
                Err(Violation::StackUnderflow.into())
            }
        }
    }

    /// Drops slots that are known to be there.
    #[inline(always)]
    pub(crate) fn drop_slots(&mut self, slots: usize) {
        self.depth -= slots;
    }

    /// Replaces a type wherever it occurs.
    pub(super) fn substitute(&mut self, old: Type, new: Type) {
        for slots in [&mut self.locals[..self.locals_in_use], &mut self.stack[..self.depth]] {
            slots.iter_mut().for_each(|slot| *slot = if *slot == old { new } else { *slot });
        }
        self.mark_changed();
    }
}
