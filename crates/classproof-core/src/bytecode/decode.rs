//! Decodes opcodes into instruction forms (JVMS 6.5, in the order of chapter 7).

use super::Kind::{Double, Float, Int, Long, Reference};
use super::{
    Condition, Element, FieldAccess, Instruction, InstructionBuilder, Invoke, Kind, Local, Switch,
    Visitor,
};
use crate::classfile::{Pc, PoolIndex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("{0:#04x} is no opcode")]
    Opcode(u8),
    #[error("wide cannot modify the opcode {0:#04x}")]
    Widened(u8),
    #[error("the code ends in the middle of the instruction")]
    Truncated,
    #[error("the switch has a negative number of cases")]
    SwitchSize,
}

/// The order in which families of opcodes list their kinds.
const KINDS: [Kind; 5] = [Int, Long, Float, Double, Reference];
const ELEMENTS: [Element; 8] = [
    Element::Int,
    Element::Long,
    Element::Float,
    Element::Double,
    Element::Reference,
    Element::ByteOrBoolean,
    Element::Char,
    Element::Short,
];

/// The instruction at `pc`, which must lie in `code`, and the offset of the next one.
pub(crate) fn decode(code: &[u8], pc: Pc) -> Result<(Instruction, Pc), DecodeError> {
    visit(code, pc, &mut InstructionBuilder)
}

/// The instructions of some code with their offsets, up to the first that cannot be decoded.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn decodable(bytecode: &[u8]) -> impl Iterator<Item = (Pc, Instruction)> {
    decodable_from(bytecode, Pc(0))
}

/// Like [`decodable`], from the instruction at `pc` on.
#[cfg(feature = "alloc")]
pub(crate) fn decodable_from(
    bytecode: &[u8],
    mut pc: Pc,
) -> impl Iterator<Item = (Pc, Instruction)> {
    core::iter::from_fn(move || {
        let (instruction, next) =
            (pc.as_usize() < bytecode.len()).then(|| decode(bytecode, pc))?.ok()?;
        Some((core::mem::replace(&mut pc, next), instruction))
    })
}

/// Like [`decodable`], but without the instructions that only move or compute values, and so neither
/// use a constant nor transfer control. It also gives the offset after each.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn notable(bytecode: &[u8]) -> impl Iterator<Item = (Pc, Instruction, Pc)> {
    let mut pc = Pc(0);
    core::iter::from_fn(move || {
        while let length @ 1.. = PLAIN_LENGTHS[usize::from(*bytecode.get(pc.as_usize())?)] {
            pc.0 += u32::from(length);
        }
        let (instruction, next) = decode(bytecode, pc).ok()?;
        Some((core::mem::replace(&mut pc, next), instruction, next))
    })
}

/// By opcode, the length of each instruction that is not [`notable`], and zero for the others.
#[cfg(feature = "alloc")]
const PLAIN_LENGTHS: [u8; 256] = {
    let (mut lengths, mut opcode) = ([0; 256], 0);
    while opcode < lengths.len() {
        lengths[opcode] = match opcode {
            0x11 | 0x84 => 3,
            0x10 | 0x15..=0x19 | 0x36..=0x3A => 2,
            0x00..=0x0F | 0x1A..=0x98 => 1,
            _ => 0,
        };
        opcode += 1;
    }
    lengths
};

/// Decodes the instruction at `pc`, and calls the matching method of `v`. The commonest opcodes
/// have arms of their own, so that their rules are compiled for their kinds.
#[inline(always)]
pub(crate) fn visit<V: Visitor>(
    code: &[u8],
    pc: Pc,
    v: &mut V,
) -> Result<(V::Output, Pc), DecodeError> {
    let opcode = code[pc.as_usize()];
    let mut operands = Operands { code, pc, next: pc.as_usize() + 1 };
    let nth = |first: u8| usize::from(opcode - first);
    let short_local = |first: u8| Local(u16::from(opcode - first) % 4);
    let output = match opcode {
        0x00 => v.nop(),
        0x01 => v.push_null(),
        0x02..=0x08 => v.push(Int),
        0x09..=0x0A => v.push(Long),
        0x0B..=0x0D => v.push(Float),
        0x0E..=0x0F => v.push(Double),
        0x10 => v.push(operands.take::<1>().and(Ok(Int))?),
        0x11 => v.push(operands.take::<2>().and(Ok(Int))?),
        0x12 => v.constant(PoolIndex(operands.u8()?.into()), false),
        0x13..=0x14 => v.constant(operands.index()?, opcode == 0x14),

        0x15 => v.load(Int, operands.local()?),
        0x16..=0x18 => v.load(KINDS[nth(0x15)], operands.local()?),
        0x19 => v.load(Reference, operands.local()?),
        0x1A..=0x1D => v.load(Int, short_local(0x1A)),
        0x1E..=0x29 => v.load(KINDS[nth(0x1A) / 4], short_local(0x1A)),
        0x2A..=0x2D => v.load(Reference, short_local(0x2A)),
        0x2E..=0x35 => v.array_load(ELEMENTS[nth(0x2E)]),
        0x36..=0x39 => v.store(KINDS[nth(0x36)], operands.local()?),
        0x3A => v.store(Reference, operands.local()?),
        0x3B..=0x4A => v.store(KINDS[nth(0x3B) / 4], short_local(0x3B)),
        0x4B..=0x4E => v.store(Reference, short_local(0x4B)),
        0x4F..=0x56 => v.array_store(ELEMENTS[nth(0x4F)]),

        0x57 => v.pop(1),
        0x58 => v.pop(2),
        0x59 => v.dup(1, 0),
        0x5A..=0x5E => v.dup(1 + (opcode - 0x59) / 3, (opcode - 0x59) % 3),
        0x5F => v.swap(),

        0x60..=0x73 => v.binary(KINDS[nth(0x60) % 4], KINDS[nth(0x60) % 4], KINDS[nth(0x60) % 4]),
        0x74..=0x77 => v.unary(KINDS[nth(0x74)], KINDS[nth(0x74)]),
        0x78..=0x7D => v.binary(KINDS[nth(0x78) % 2], Int, KINDS[nth(0x78) % 2]),
        0x7E..=0x83 => v.binary(KINDS[nth(0x7E) % 2], KINDS[nth(0x7E) % 2], KINDS[nth(0x7E) % 2]),
        0x84 => v.increment(operands.take().map(|[local, _]| Local(local.into()))?),

        0x85..=0x87 => v.unary(Int, [Long, Float, Double][nth(0x85)]),
        0x88..=0x8A => v.unary(Long, [Int, Float, Double][nth(0x88)]),
        0x8B..=0x8D => v.unary(Float, [Int, Long, Double][nth(0x8B)]),
        0x8E..=0x90 => v.unary(Double, [Int, Long, Float][nth(0x8E)]),
        0x91..=0x93 => v.unary(Int, Int),

        0x94 => v.binary(Long, Long, Int),
        0x95..=0x96 => v.binary(Float, Float, Int),
        0x97..=0x98 => v.binary(Double, Double, Int),
        0x99..=0x9E => v.branch(Condition::Int, operands.target()?),
        0x9F..=0xA4 => v.branch(Condition::TwoInts, operands.target()?),
        0xA5..=0xA6 => v.branch(Condition::TwoReferences, operands.target()?),

        0xA7 => v.goto(operands.target()?),
        0xA8 => v.jsr(operands.target()?),
        0xA9 => v.ret(operands.local()?),
        0xAA..=0xAB => {
            operands.next = Switch::at(code, pc)?.end.as_usize();
            v.switch(pc)
        }
        0xAC..=0xAF => v.method_return(Some(KINDS[nth(0xAC)])),
        0xB0 => v.method_return(Some(Reference)),
        0xB1 => v.method_return(None),

        0xB2 => v.field(FieldAccess::GetStatic, operands.index()?),
        0xB3 => v.field(FieldAccess::PutStatic, operands.index()?),
        0xB4 => v.field(FieldAccess::GetField, operands.index()?),
        0xB5 => v.field(FieldAccess::PutField, operands.index()?),
        0xB6 => v.invoke(Invoke::Virtual, operands.index()?),
        0xB7 => v.invoke(Invoke::Special, operands.index()?),
        0xB8 => v.invoke(Invoke::Static, operands.index()?),
        0xB9 => {
            let (index, [count, reserved]) = (operands.index()?, operands.take()?);
            v.invoke(Invoke::Interface { count, reserved }, index)
        }
        0xBA => {
            let (index, reserved) = (operands.index()?, u16::from_be_bytes(operands.take()?));
            v.invoke(Invoke::Dynamic { reserved }, index)
        }
        0xBB => v.new_object(pc, operands.index()?),
        0xBC => v.new_primitive_array(operands.u8()?),
        0xBD => v.new_reference_array(operands.index()?),
        0xBE => v.array_length(),
        0xBF => v.throw(),
        0xC0 => v.check_cast(operands.index()?),
        0xC1 => v.instance_of(operands.index()?),
        0xC2..=0xC3 => v.monitor(),

        0xC4 => operands.widened()?.accept(v),
        0xC5 => v.new_multi_array(operands.index()?, operands.u8()?),
        0xC6..=0xC7 => v.branch(Condition::Null, operands.target()?),
        0xC8 => v.goto(operands.far_target()?),
        0xC9 => v.jsr(operands.far_target()?),
        _ => return Err(DecodeError::Opcode(opcode)),
    };
    Ok((output, Pc(operands.next as u32)))
}

/// The length of an instruction that no class file may hold, but that HotSpot has for its own use.
pub(crate) fn internal_length(opcode: u8) -> Option<u32> {
    match opcode {
        202 | 220 | 232 | 236 | 238 => Some(1),
        224 | 230 | 237 => Some(2),
        203..=219 | 226 | 227 | 231 | 233..=235 => Some(3),
        221..=223 | 225 => Some(4),
        _ => None,
    }
}

struct Operands<'a> {
    code: &'a [u8],
    pc: Pc,
    next: usize,
}

impl Operands<'_> {
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let bytes = self.code.get(self.next..self.next + N).and_then(<[u8]>::first_chunk);
        self.next += N;
        bytes.copied().ok_or(DecodeError::Truncated)
    }

    #[inline(always)]
    fn u8(&mut self) -> Result<u8, DecodeError> {
        self.take().map(u8::from_be_bytes)
    }

    #[inline(always)]
    fn local(&mut self) -> Result<Local, DecodeError> {
        self.u8().map(|index| Local(index.into()))
    }

    #[inline(always)]
    fn index(&mut self) -> Result<PoolIndex, DecodeError> {
        self.take().map(|bytes| PoolIndex(u16::from_be_bytes(bytes)))
    }

    #[inline(always)]
    fn target(&mut self) -> Result<Pc, DecodeError> {
        self.take().map(|bytes| self.pc.offset(i16::from_be_bytes(bytes).into()))
    }

    fn far_target(&mut self) -> Result<Pc, DecodeError> {
        self.take().map(|bytes| self.pc.offset(i32::from_be_bytes(bytes)))
    }

    #[inline(always)]
    fn widened(&mut self) -> Result<Instruction, DecodeError> {
        let opcode = self.u8()?;
        let local = self.take().map(|bytes| Local(u16::from_be_bytes(bytes)));
        Ok(match opcode {
            0x15..=0x19 => Instruction::Load(KINDS[usize::from(opcode - 0x15)], local?),
            0x36..=0x3A => Instruction::Store(KINDS[usize::from(opcode - 0x36)], local?),
            0x84 => self.take::<2>().and(local).map(Instruction::Increment)?,
            0xA9 => Instruction::Ret(local?),
            _ => return Err(DecodeError::Widened(opcode)),
        })
    }
}

#[test]
fn plain_instructions_are_as_long_as_the_decoder_takes_them_to_be() {
    for (opcode, &length) in (0..=u8::MAX).zip(&PLAIN_LENGTHS).filter(|(_, length)| **length > 0) {
        let (instruction, next) = decode(&[opcode, 0, 0], Pc(0)).unwrap();
        let is_notable = matches!(instruction, Instruction::Constant(..) | Instruction::If(..));
        assert_eq!((next, is_notable), (Pc(length.into()), false), "{opcode:#x}");
    }
}
