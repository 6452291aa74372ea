//! Taking values from the operand stack, and the instructions that only rearrange it.

use super::Rules;
use crate::environment::Backend;
#[cfg(feature = "alloc")]
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Expected, RuleError, Violation};

impl<B: Backend> Rules<'_, '_, B> {
    #[inline(always)]
    pub(super) fn push_value(&mut self, ty: Type) -> Check {
        self.frame.push(ty)?;
        if ty.is_wide() { self.frame.push(Type::HIGH) } else { Ok(()) }
    }

    /// Pops a value that is assignable to `expected`, and gives its own type.
    #[inline(always)]
    pub(super) fn pop_value(&mut self, expected: Type) -> Check<Type> {
        let mut found = self.frame.pop()?;
        if expected.is_wide() {
            if found != Type::HIGH {
                return Err(self.wrong_operand(Expected::Type(expected), found));
            }
            found = self.frame.pop()?;
        }
        self.require_assignable(found, expected).map(|()| found)
    }

    #[inline(always)]
    pub(super) fn require_assignable(&mut self, found: Type, expected: Type) -> Check {
        if found == expected || expected == Type::OBJECT && found.is_object() {
            return Ok(());
        }
        self.require_subtype(found, expected)
    }

    #[inline(never)]
    fn require_subtype(&mut self, found: Type, expected: Type) -> Check {
        #[cfg(feature = "alloc")]
        if self.env.policy.defers_operand_classes && found.is_object() && expected.is_object() {
            self.env.deferred_operands.push((self.frame.stack().len() as u16, found, expected));
            return Ok(());
        }
        if !self.env.is_assignable(found, expected)? {
            return Err(self.wrong_operand(Expected::Type(expected), found));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn pop_reference(&mut self, may_be_uninitialized: bool) -> Check {
        match self.frame.pop()? {
            found if found.is_object() || may_be_uninitialized && found.is_reference() => Ok(()),
            found if found.is_reference() => Err(self.wrong_operand(Expected::Object, found)),
            found => Err(self.wrong_operand(Expected::Reference, found)),
        }
    }

    /// Reports the slot that was just popped. The second half of a value is named by its first.
    #[cold]
    pub(super) fn wrong_operand(&self, expected: Expected, found: Type) -> RuleError {
        let whole = self.frame.stack().last().filter(|_| found == Type::HIGH);
        let slot = (self.frame.stack().len() - usize::from(whole.is_some())) as u16;
        Violation::OperandType { slot, expected, found: whole.copied().unwrap_or(found) }.into()
    }

    #[inline(always)]
    pub(super) fn discard(&mut self, slots: usize) -> Check {
        self.whole_values(slots, 0)?;
        self.frame.drop_slots(slots);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn duplicate(&mut self, slots: usize, under: usize) -> Check {
        self.whole_values(slots, under)?;
        for _ in 0..slots {
            let copied = self.frame.top(slots)?[0];
            self.frame.push(copied)?;
        }
        if under > 0 {
            self.frame.top(under + 2 * slots)?[..under + slots].rotate_right(slots);
        }
        Ok(())
    }

    pub(super) fn exchange(&mut self) -> Check {
        self.whole_values(1, 1)?;
        self.frame.top(2).map(<[Type]>::reverse)
    }

    /// Requires that the top `upper` slots hold whole values, and so do the `lower` below them.
    #[inline(always)]
    fn whole_values(&mut self, upper: usize, lower: usize) -> Check {
        let slots = self.frame.top(upper + lower)?;
        if slots[0] == Type::HIGH || slots[lower] == Type::HIGH {
            return Err(Violation::SplitValue.into());
        }
        if let Some(at) = slots.iter().position(|&ty| ty == Type::TOP)
            && !self.env.policy.shuffles_unusable_values
        {
            let slot = (self.frame.stack().len() - upper - lower + at) as u16;
            return Err(Violation::OperandType {
                slot,
                expected: Expected::Value,
                found: Type::TOP,
            }
            .into());
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl Rules<'_, '_, Heap> {
    /// Checks the operands that
    /// [`defers_operand_classes`](crate::policy::Policy::defers_operand_classes) has put off. It
    /// must follow each instruction.
    #[inline]
    pub(crate) fn check_deferred_operands(&mut self) -> Check {
        while let Some((slot, found, expected)) = self.env.deferred_operands.pop() {
            if !self.env.is_assignable(found, expected)? {
                return Err(Violation::OperandType {
                    slot,
                    expected: Expected::Type(expected),
                    found,
                }
                .into());
            }
        }
        Ok(())
    }
}
