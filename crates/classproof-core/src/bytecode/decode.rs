//! From opcodes to forms (JVMS 6.5, in the order of chapter 7).

use super::Kind::{Double, Float, Int, Long, Reference};
use super::{Access, Element, Instruction, Invoke, Kind, Local, Pc, Switch, Test};
use crate::classfile::PoolIndex;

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
const ACCESSES: [Access; 4] =
    [Access::GetStatic, Access::PutStatic, Access::GetField, Access::PutField];

/// The instruction at `pc`, which must lie in `code`, and the offset of the next one.
#[inline(always)]
pub(crate) fn decode(code: &[u8], pc: Pc) -> Result<(Instruction, Pc), DecodeError> {
    use Instruction as I;

    let opcode = code[pc.as_usize()];
    let mut operands = Operands { code, pc, next: pc.as_usize() + 1 };
    let nth = |first: u8| usize::from(opcode - first);
    let unary = |operand: Kind, result: Kind| I::Unary { operand, result };
    let binary = |left: Kind, right: Kind, result: Kind| I::Binary { left, right, result };
    let arithmetic = |kind: Kind| binary(kind, kind, kind);
    let instruction = match opcode {
        0x00 => I::Nop,
        0x01 => I::PushNull,
        0x02..=0x08 => I::Push(Int),
        0x09..=0x0A => I::Push(Long),
        0x0B..=0x0D => I::Push(Float),
        0x0E..=0x0F => I::Push(Double),
        0x10 => operands.take::<1>().map(|_| I::Push(Int))?,
        0x11 => operands.take::<2>().map(|_| I::Push(Int))?,
        0x12 => I::Constant { index: PoolIndex(operands.u8()?.into()), wide: false },
        0x13 => I::Constant { index: operands.index()?, wide: false },
        0x14 => I::Constant { index: operands.index()?, wide: true },

        0x15..=0x19 => I::Load(KINDS[nth(0x15)], operands.local()?),
        0x1A..=0x2D => I::Load(KINDS[nth(0x1A) / 4], Local(nth(0x1A) as u16 % 4)),
        0x2E..=0x35 => I::ArrayLoad(ELEMENTS[nth(0x2E)]),
        0x36..=0x3A => I::Store(KINDS[nth(0x36)], operands.local()?),
        0x3B..=0x4E => I::Store(KINDS[nth(0x3B) / 4], Local(nth(0x3B) as u16 % 4)),
        0x4F..=0x56 => I::ArrayStore(ELEMENTS[nth(0x4F)]),

        0x57 => I::Pop { slots: 1 },
        0x58 => I::Pop { slots: 2 },
        0x59..=0x5B => I::Dup { slots: 1, under: opcode - 0x59 },
        0x5C..=0x5E => I::Dup { slots: 2, under: opcode - 0x5C },
        0x5F => I::Swap,

        0x60..=0x73 => arithmetic(KINDS[nth(0x60) % 4]),
        0x74..=0x77 => unary(KINDS[nth(0x74)], KINDS[nth(0x74)]),
        0x78..=0x7D => binary(KINDS[nth(0x78) % 2], Int, KINDS[nth(0x78) % 2]),
        0x7E..=0x83 => arithmetic(KINDS[nth(0x7E) % 2]),
        0x84 => operands.take().map(|[local, _]| I::Increment(Local(local.into())))?,

        0x85..=0x87 => unary(Int, [Long, Float, Double][nth(0x85)]),
        0x88..=0x8A => unary(Long, [Int, Float, Double][nth(0x88)]),
        0x8B..=0x8D => unary(Float, [Int, Long, Double][nth(0x8B)]),
        0x8E..=0x90 => unary(Double, [Int, Long, Float][nth(0x8E)]),
        0x91..=0x93 => unary(Int, Int),

        0x94 => binary(Long, Long, Int),
        0x95..=0x96 => binary(Float, Float, Int),
        0x97..=0x98 => binary(Double, Double, Int),
        0x99..=0x9E => I::If(Test::Int, operands.target()?),
        0x9F..=0xA4 => I::If(Test::TwoInts, operands.target()?),
        0xA5..=0xA6 => I::If(Test::TwoReferences, operands.target()?),

        0xA7 => I::Goto(operands.target()?),
        0xA8 => I::Jsr(operands.target()?),
        0xA9 => I::Ret(operands.local()?),
        0xAA..=0xAB => return Ok((I::Switch, Switch::at(code, pc)?.end)),
        0xAC..=0xB0 => I::Return(Some(KINDS[nth(0xAC)])),
        0xB1 => I::Return(None),

        0xB2..=0xB5 => I::Field(ACCESSES[nth(0xB2)], operands.index()?),
        0xB6 => I::Invoke(Invoke::Virtual, operands.index()?),
        0xB7 => I::Invoke(Invoke::Special, operands.index()?),
        0xB8 => I::Invoke(Invoke::Static, operands.index()?),
        0xB9 => {
            let (index, [count, reserved]) = (operands.index()?, operands.take()?);
            I::Invoke(Invoke::Interface { count, reserved }, index)
        }
        0xBA => {
            let (index, reserved) = (operands.index()?, u16::from_be_bytes(operands.take()?));
            I::Invoke(Invoke::Dynamic { reserved }, index)
        }
        0xBB => I::New(operands.index()?),
        0xBC => I::NewPrimitiveArray { type_code: operands.u8()? },
        0xBD => I::NewReferenceArray(operands.index()?),
        0xBE => I::ArrayLength,
        0xBF => I::Throw,
        0xC0 => I::CheckCast(operands.index()?),
        0xC1 => I::InstanceOf(operands.index()?),
        0xC2..=0xC3 => I::Monitor,

        0xC4 => operands.widened()?,
        0xC5 => I::NewMultiArray { index: operands.index()?, dimensions: operands.u8()? },
        0xC6..=0xC7 => I::If(Test::Null, operands.target()?),
        0xC8 => I::Goto(operands.far_target()?),
        0xC9 => I::Jsr(operands.far_target()?),
        _ => return Err(DecodeError::Opcode(opcode)),
    };
    Ok((instruction, Pc(operands.next as u32)))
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
        let bytes = self.code.get(self.next..self.next + N).and_then(|bytes| bytes.first_chunk());
        self.next += N;
        bytes.copied().ok_or(DecodeError::Truncated)
    }

    fn u8(&mut self) -> Result<u8, DecodeError> {
        self.take().map(u8::from_be_bytes)
    }

    fn local(&mut self) -> Result<Local, DecodeError> {
        self.u8().map(|index| Local(index.into()))
    }

    fn index(&mut self) -> Result<PoolIndex, DecodeError> {
        self.take().map(|bytes| PoolIndex(u16::from_be_bytes(bytes)))
    }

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
