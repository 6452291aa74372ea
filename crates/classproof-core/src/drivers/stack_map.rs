//! Decoding `StackMapTable` (JVMS 4.7.4), and the KVM's `StackMap`.

use alloc::vec::Vec;
use core::ops::Range;

use super::boundaries::InstructionBoundaries;
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Code, Pc, PoolIndex, STACK_MAP, Tag};
use crate::environment::Environment;
use crate::rules::FrameView;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, FrameError, OffsetSource};

/// The frames that a method declares.
#[derive(Debug, Default)]
pub(super) struct StackMap {
    frames: Vec<StackMapFrame>,
    /// The locals of all frames. A frame shares them with the one before it where it can.
    locals: Vec<Type>,
    stacks: Vec<Type>,
}

#[derive(Clone, Debug)]
struct StackMapFrame {
    pc: Pc,
    locals: Range<u32>,
    stack: Range<u32>,
    this_uninitialized: bool,
}

impl StackMap {
    pub(super) fn decode(
        &mut self,
        code: &Code<'_>,
        entry: FrameView<'_>,
        boundaries: &mut InstructionBoundaries,
        env: &mut Environment<'_, Heap>,
    ) -> Check {
        self.frames.clear();
        let is_kvm = env.policy.kvm_frames;
        let rest = if is_kvm {
            code.attribute(env.pool, STACK_MAP).unwrap_or_default()
        } else {
            code.stack_map
        };
        if rest.is_empty()
            || env.policy.empty_stack_map_may_have_tail && !is_kvm && rest.starts_with(&[0, 0])
        {
            return Ok(());
        }
        self.stacks.clear();
        self.locals.clear();
        self.locals.extend_from_slice(entry.locals);
        let frame = StackMapFrame {
            // The first frame's offset is its delta, and each later one's is one more.
            pc: Pc(u32::MAX),
            locals: 0..self.locals.len() as u32,
            stack: 0..0,
            this_uninitialized: entry.this_uninitialized,
        };
        Decoder { map: self, frame, rest, not_a_new: None, code, boundaries, env }.frames()
    }

    /// The offset of the frame with this number.
    #[inline]
    pub(super) fn pc(&self, number: usize) -> Option<Pc> {
        self.frames.get(number).map(|frame| frame.pc)
    }

    #[inline]
    pub(super) fn frame(&self, number: usize) -> FrameView<'_> {
        let frame = &self.frames[number];
        FrameView {
            locals: slice(&self.locals, &frame.locals),
            stack: slice(&self.stacks, &frame.stack),
            this_uninitialized: frame.this_uninitialized,
        }
    }

    #[inline]
    pub(super) fn frame_at(&self, pc: Pc) -> Option<FrameView<'_>> {
        self.frames.binary_search_by_key(&pc, |frame| frame.pc).ok().map(|at| self.frame(at))
    }
}

fn slice<'a>(types: &'a [Type], range: &Range<u32>) -> &'a [Type] {
    &types[range.start as usize..range.end as usize]
}

struct Decoder<'a, 'c> {
    map: &'a mut StackMap,
    /// The last frame that was decoded. Each frame is a change to the one before it.
    frame: StackMapFrame,
    rest: &'a [u8],
    /// The offset in an `Uninitialized` type where there is no `new`. HotSpot reports that only at
    /// the end of the list of types, after any other fault in it.
    not_a_new: Option<Pc>,
    code: &'a Code<'a>,
    boundaries: &'a mut InstructionBoundaries,
    env: &'a mut Environment<'c, Heap>,
}

impl Decoder<'_, '_> {
    fn frames(mut self) -> Check {
        for _ in 0..self.u16()? {
            let delta =
                if self.env.policy.kvm_frames { self.kvm_frame()? } else { self.next_frame()? };
            self.frame.pc = Pc(self.frame.pc.0.wrapping_add(u32::from(delta) + 1));
            self.boundaries.require_start(self.frame.pc, OffsetSource::Frame)?;
            // A flag that comes from the stack does not carry over to the next frame.
            let this_uninitialized = self.frame.this_uninitialized
                || self.env.policy.stack_flags_this_uninitialized
                    && slice(&self.map.stacks, &self.frame.stack)
                        .contains(&Type::UNINITIALIZED_THIS);
            self.map.frames.push(StackMapFrame { this_uninitialized, ..self.frame.clone() });
        }
        if self.rest.is_empty() { Ok(()) } else { Err(FrameError::TrailingBytes.into()) }
    }

    /// Decodes the next frame of `StackMapTable` into `frame`, except for its offset. Returns the
    /// offset delta.
    fn next_frame(&mut self) -> Check<u16> {
        self.frame.stack = 0..0;
        let [kind] = self.take()?;
        let delta = if kind < 128 { u16::from(kind % 64) } else { self.u16()? };
        match kind {
            0..=63 | 251 => {}
            64..=127 | 247 => self.stack(1)?,
            128..=246 => return Err(FrameError::ReservedKind(kind).into()),
            248..=250 => self.chop(251 - kind)?,
            252..=254 => self.append(u16::from(kind - 251))?,
            255 => self.full_frame()?,
        }
        Ok(delta)
    }

    /// Decodes the next frame of `StackMap` into `frame`, and returns the offset delta. Such a
    /// frame is always full, and has an absolute offset.
    fn kvm_frame(&mut self) -> Check<u16> {
        let delta = u32::from(self.u16()?).checked_sub(self.frame.pc.0.wrapping_add(1));
        self.full_frame()?;
        Ok(delta.ok_or(FrameError::Disorder)? as u16)
    }

    fn full_frame(&mut self) -> Check {
        self.frame.locals = self.map.locals.len() as u32..self.map.locals.len() as u32;
        self.frame.this_uninitialized = false;
        self.u16().and_then(|count| self.append(count))?;
        self.u16().and_then(|count| self.stack(count))
    }

    fn chop(&mut self, count: u8) -> Check {
        let mut locals = slice(&self.map.locals, &self.frame.locals);
        for _ in 0..count {
            locals = match locals {
                [rest @ .., _, Type::HIGH] | [rest @ .., _] => rest,
                [] => return Err(FrameError::ChopsTooMany.into()),
            };
        }
        self.frame.this_uninitialized &= locals.contains(&Type::UNINITIALIZED_THIS);
        self.frame.locals.end = self.frame.locals.start + locals.len() as u32;
        self.env.budget.spend_on_slots(locals.len())
    }

    fn append(&mut self, count: u16) -> Check {
        let Range { start, end } = self.frame.locals;
        let before = self.map.locals.len();
        if end as usize != before {
            self.frame.locals.start = before as u32;
            self.map.locals.extend_from_within(start as usize..end as usize);
        }
        for _ in 0..count {
            let ty = self.verification_type()?;
            self.frame.this_uninitialized |= ty == Type::UNINITIALIZED_THIS;
            push_value(&mut self.map.locals, ty);
        }
        self.frame.locals.end = self.map.locals.len() as u32;
        self.end_list(self.frame.locals.len() > self.code.max_locals, FrameError::TooManyLocals)?;
        self.env.budget.reserve_slots(self.map.locals.len() - before)
    }

    fn stack(&mut self, count: u16) -> Check {
        let start = self.map.stacks.len() as u32;
        for _ in 0..count {
            let ty = self.verification_type()?;
            push_value(&mut self.map.stacks, ty);
        }
        self.frame.stack = start..self.map.stacks.len() as u32;
        self.end_list(self.frame.stack.len() > self.code.max_stack, FrameError::StackTooDeep)?;
        self.env.budget.reserve_slots(self.frame.stack.len())
    }

    fn end_list(&self, is_too_long: bool, too_long: FrameError) -> Result<(), FrameError> {
        self.not_a_new
            .map(FrameError::NotANew)
            .or(is_too_long.then_some(too_long))
            .map_or(Ok(()), Err)
    }

    #[inline]
    fn verification_type(&mut self) -> Check<Type> {
        Ok(match self.take()? {
            [tag @ 0..=6] => Type::SIMPLE[usize::from(tag)],
            [7] => match PoolIndex(self.u16()?) {
                index if self.env.pool.tag(index) == Some(Tag::Class) => {
                    self.env.class_type(index)?
                }
                index => return Err(FrameError::NotAClass(index).into()),
            },
            [8] => match Pc(self.u16()?.into()) {
                pc if self.is_new(pc) => Type::uninitialized(pc),
                pc => {
                    self.not_a_new.get_or_insert(pc);
                    Type::TOP
                }
            },
            [tag] => return Err(FrameError::TypeTag(tag).into()),
        })
    }

    fn is_new(&mut self, pc: Pc) -> bool {
        self.boundaries.is_start(pc)
            && matches!(decode(self.code.bytecode, pc), Ok((Instruction::New(..), _)))
    }

    fn take<const N: usize>(&mut self) -> Check<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk().ok_or(FrameError::Truncated)?;
        self.rest = rest;
        Ok(*taken)
    }

    fn u16(&mut self) -> Check<u16> {
        self.take().map(u16::from_be_bytes)
    }
}

fn push_value(slots: &mut Vec<Type>, ty: Type) {
    slots.push(ty);
    if ty.is_wide() {
        slots.push(Type::HIGH);
    }
}
