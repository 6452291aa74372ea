//! Instructions that inference takes and type checking refuses, and others that do the same.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::encoding::Constants;
use super::origins::Origins;
use crate::bytecode::{Condition, FieldAccess, Instruction, Invoke};
use crate::classfile::Pc;
use crate::environment::Environment;
use crate::storage::Heap;
use crate::types::{Name, Type};
use crate::violation::{Check, Expected, Violation};

const NOP: u8 = 0x00;
pub(super) const ACONST_NULL: u8 = 0x01;
const ILOAD: u8 = 0x15;
const ISTORE: u8 = 0x36;
pub(super) const POP: u8 = 0x57;
const GETSTATIC: u8 = 0xB2;
const PUTSTATIC: u8 = 0xB3;
const CHECKCAST: u8 = 0xC0;
const WIDE: u8 = 0xC4;

/// The changes to the instructions of one method. Each applies to every copy of its instruction.
#[derive(Debug, Default)]
pub(super) struct Patches {
    /// Code that runs once, before the first instruction.
    pub(super) prologue: Vec<u8>,
    pub(super) at: BTreeMap<Pc, Patch>,
    /// The first local that neither the method nor the prologue uses.
    free_local: usize,
}

#[derive(Debug, Default)]
pub(super) struct Patch {
    pub(super) before: Vec<u8>,
    /// Takes the place of the opcode. The operands stay.
    pub(super) opcode: Option<u8>,
    pub(super) after: Vec<u8>,
    /// The offset of each [`PENDING_CAST`] in `before`, with the class that it is to name.
    casts: Vec<(usize, u16)>,
}

/// Stands for a `checkcast` while frames are inferred, since the rules cannot read a constant that
/// is yet to be added. It has the same size, and its result passes wherever that of the cast does.
const PENDING_CAST: [u8; 3] = [POP, ACONST_NULL, NOP];

impl Patches {
    pub(super) fn for_locals(max_locals: usize) -> Self {
        Self { free_local: max_locals + 1, ..Self::default() }
    }

    /// Keeps `this` in a local of its own. A frame can say only by such a local that `super()` has
    /// yet to be called, and the code may have overwritten the others.
    pub(super) fn keep_this(&mut self) {
        self.prologue = access(ILOAD, Type::OBJECT, 0);
        self.prologue.extend(access(ISTORE, Type::OBJECT, self.free_local - 1));
    }

    /// Patches the instruction at `pc` so that it avoids `violation`, and says how. The method must
    /// pass by inference.
    pub(super) fn avoid(
        &mut self,
        violation: Violation,
        (pc, opcode, instruction): (Pc, u8, Instruction),
        constants: &mut Constants<'_>,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Option<&'static str>> {
        let patch = self.at.entry(pc).or_default();
        let (operands, found, expected) = match (violation, instruction) {
            // No array has a field, so each of these throws the same error of resolution.
            (Violation::ArrayAsClass(_), Instruction::Field(access, _)) => {
                if access == FieldAccess::GetField {
                    (patch.before, patch.opcode) = ([POP].into(), Some(GETSTATIC));
                } else {
                    (patch.opcode, patch.after) = (Some(PUTSTATIC), [POP].into());
                }
                return Ok(Some("makes static the access to a field of an array"));
            }
            // An uninitialised object is never null.
            (
                Violation::OperandType { expected: Expected::Object, .. },
                Instruction::If(Condition::Null, _),
            ) => {
                (patch.before, patch.opcode) = ([POP, ACONST_NULL].into(), Some(opcode ^ 1));
                return Ok(Some("decides the null test of an uninitialized object"));
            }
            (Violation::ReturnType { declared, found }, _) => ([declared].into(), found, declared),
            (Violation::OperandType { expected: Expected::Type(expected), found, .. }, _) => {
                (operands(instruction, env)?, found, expected)
            }
            _ => return Ok(None),
        };
        // Type checking takes an `Object` for any interface, but no array.
        let deepest = operands.iter().position(|&operand| operand == expected);
        let Some(deepest) = deepest.filter(|_| found.dimensions() > expected.dimensions()) else {
            return Ok(None);
        };
        let object = constants.class(Type::named(Name::OBJECT, expected.dimensions()), env)?;
        patch.cast(&operands[deepest..], object, self.free_local);
        Ok(Some("casts an array that stands for an interface"))
    }

    /// Writes the pending casts into code that has its frames.
    pub(super) fn complete(&self, bytecode: &mut [u8], origins: &Origins) {
        for (start, pc) in &origins.0 {
            for &(offset, class) in self.at.get(pc).iter().flat_map(|patch| &patch.casts) {
                let [high, low] = class.to_be_bytes();
                bytecode[start + offset..][..3].copy_from_slice(&[CHECKCAST, high, low]);
            }
        }
    }
}

impl Patch {
    /// Casts the deepest of `operands` to `class`, and all others of its type. The operands above
    /// it wait in the locals from `free_local` on.
    fn cast(&mut self, operands: &[Type], class: u16, free_local: usize) {
        let values = operands.iter().enumerate().filter(|&(_, &ty)| ty != Type::HIGH);
        for (slot, &ty) in values.clone().filter(|&(slot, _)| slot > 0).rev() {
            self.before.extend(access(ISTORE, ty, free_local + slot - 1));
        }
        for (slot, &ty) in values {
            if slot > 0 {
                self.before.extend(access(ILOAD, ty, free_local + slot - 1));
            }
            if ty == operands[0] {
                self.casts.push((self.before.len(), class));
                self.before.extend(PENDING_CAST);
            }
        }
    }
}

/// The type that an instruction expects in each slot that it pops, for those that may expect an
/// interface.
fn operands(instruction: Instruction, env: &mut Environment<'_, Heap>) -> Check<Vec<Type>> {
    let mut operands = Vec::new();
    match instruction {
        Instruction::Invoke(kind, index) => {
            let callee = env.callee(index)?;
            match kind {
                Invoke::Special if !callee.is_initializer => operands.push(env.this),
                Invoke::Virtual | Invoke::Interface { .. } => {
                    operands.push(env.class_type(env.pool.owner(index))?);
                }
                _ => {}
            }
            operands.extend_from_slice(env.parameters(callee.signature));
        }
        Instruction::Field(access, index) => {
            let field = env.pool.member(index);
            if matches!(access, FieldAccess::GetField | FieldAccess::PutField) {
                operands.push(env.class_type(field.class)?);
            }
            if matches!(access, FieldAccess::PutField | FieldAccess::PutStatic) {
                let value = env.field_type(field.descriptor)?;
                operands.push(value);
                operands.extend(value.is_wide().then_some(Type::HIGH));
            }
        }
        _ => {}
    }
    Ok(operands)
}

/// A load or a store of a value of this type. `for_int` is the opcode that an `int` would need.
fn access(for_int: u8, ty: Type, local: usize) -> Vec<u8> {
    let numbers = [Type::INT, Type::LONG, Type::FLOAT, Type::DOUBLE];
    let opcode = for_int + numbers.iter().position(|&it| it == ty).unwrap_or(numbers.len()) as u8;
    // A local past the last one is kept there, where it leaves `max_locals` no room.
    match u16::try_from(local).unwrap_or(u16::MAX).to_be_bytes() {
        [0, local] => [opcode, local].into(),
        [high, low] => [WIDE, opcode, high, low].into(),
    }
}
