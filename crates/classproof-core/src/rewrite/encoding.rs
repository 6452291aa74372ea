//! Frames, and their bytes in `StackMapTable` (JVMS 4.7.4) or in the KVM's `StackMap`.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::classfile::writer::{PoolWriter, Writer};
use crate::classfile::{Pc, PoolIndex};
use crate::environment::Environment;
use crate::rules::FrameView;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// Each frame is written as a change to the one before it.
    Compressed,
    /// Each frame is written in full, with its absolute offset.
    Kvm,
}

#[derive(Clone, Debug)]
pub(super) struct FrameTable {
    /// The slots of all frames, after the locals with which the method is entered.
    types: Vec<Type>,
    entry: usize,
    frames: Vec<FrameSpan>,
}

#[derive(Clone, Debug)]
struct FrameSpan {
    pc: Pc,
    locals: Range<usize>,
    /// The stack runs from the end of the locals to here.
    end: usize,
}

/// One item of the encoded attribute.
#[derive(Clone, Copy, Debug)]
enum Token {
    Byte(u8),
    Word(u16),
    Type(Type),
}

impl FrameTable {
    pub(super) fn new(entry: &[Type]) -> Self {
        Self { types: entry.into(), entry: entry.len(), frames: Vec::new() }
    }

    pub(super) fn push(&mut self, pc: Pc, locals: &[Type], stack: &[Type]) {
        let start = self.types.len();
        self.types.extend_from_slice(locals);
        self.types.extend_from_slice(stack);
        let locals = start..start + locals.len();
        drop_halves(&mut self.types[locals.clone()]);
        self.frames.push(FrameSpan { pc, locals, end: self.types.len() });
    }

    pub(super) fn len(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn entry(&self) -> &[Type] {
        &self.types[..self.entry]
    }

    pub(super) fn types(&self) -> impl Iterator<Item = Type> {
        self.types.iter().copied()
    }

    pub(super) fn locals(&self, number: usize) -> &[Type] {
        &self.types[self.frames[number].locals.clone()]
    }

    /// The offset, the locals and the stack of the frame with this number.
    pub(super) fn get_mut(&mut self, number: usize) -> (Pc, &mut [Type], &mut [Type]) {
        let FrameSpan { pc, locals, end } = &self.frames[number];
        let (locals, stack) = self.types[locals.start..*end].split_at_mut(locals.len());
        (*pc, locals, stack)
    }

    /// A copy in which a local is unusable unless `is_kept(frame, local)`.
    pub(super) fn keeping(&self, is_kept: impl Fn(usize, usize) -> bool) -> Self {
        let mut kept = self.clone();
        for number in 0..kept.len() {
            let (_, locals, _) = kept.get_mut(number);
            let dropped =
                locals.iter_mut().enumerate().filter(|&(local, _)| !is_kept(number, local));
            dropped.for_each(|(_, ty)| *ty = Type::TOP);
            drop_halves(locals);
        }
        kept
    }

    /// A lower bound on the compressed size, which counts the stacks and no locals.
    pub(super) fn least_size(&self) -> usize {
        let stacks = self.frames.iter().flat_map(|it| values(&self.types[it.locals.end..it.end]));
        2 + self.len() + stacks.map(type_size).sum::<usize>()
    }

    pub(super) fn size(&self, encoding: Encoding) -> usize {
        let mut size = 0;
        self.lay_out(encoding, |token| {
            size += match token {
                Token::Byte(_) => 1,
                Token::Word(_) => 2,
                Token::Type(ty) => type_size(ty),
            }
        });
        size
    }

    pub(super) fn encode(
        &self,
        encoding: Encoding,
        constants: &mut Constants<'_>,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Vec<u8>> {
        let (mut out, mut outcome) = (Writer(Vec::with_capacity(4 * self.len() + 32)), Ok(()));
        self.lay_out(encoding, |token| match token {
            Token::Byte(byte) => out.0.push(byte),
            Token::Word(word) => out.u16(word),
            Token::Type(ty) if outcome.is_ok() => {
                outcome = write_type(ty, &mut out, constants, env);
            }
            Token::Type(_) => {}
        });
        outcome.map(|()| out.0)
    }

    #[inline(always)]
    fn lay_out(&self, encoding: Encoding, mut put: impl FnMut(Token)) {
        put(Token::Word(self.len() as u16));
        let (mut previous, mut next_pc) = (self.entry(), 0);
        for FrameSpan { pc, locals, end } in &self.frames {
            let (stack, locals) = (&self.types[locals.end..*end], &self.types[locals.clone()]);
            let locals = FrameView { locals, stack, this_uninitialized: false }.trimmed().locals;
            let delta = (pc.0 - next_pc) as u16;
            match encoding {
                Encoding::Compressed => compress(delta, [previous, locals, stack], &mut put),
                Encoding::Kvm => in_full(pc.0 as u16, [locals, stack], &mut put),
            }
            (previous, next_pc) = (locals, pc.0 + 1);
        }
    }
}

/// Writes a frame as the shortest kind of `stack_map_frame` that fits.
#[inline(always)]
fn compress(delta: u16, [previous, locals, stack]: [&[Type]; 3], put: &mut impl FnMut(Token)) {
    let few = |slots: Option<&[Type]>| {
        slots.map(|it| values(it).count() as u16).filter(|&count| count <= 3 && stack.is_empty())
    };
    let added = locals.strip_prefix(previous);
    let (kind, types) = match (added, values(stack).count()) {
        (Some([]), depth @ (0 | 1)) if delta < 64 => {
            put(Token::Byte(64 * depth as u8 + delta as u8));
            return values(stack).for_each(|ty| put(Token::Type(ty)));
        }
        (Some([]), 1) => (247, stack),
        _ => match (few(added), few(previous.strip_prefix(locals))) {
            (Some(count), _) => (251 + count, added.unwrap_or_default()),
            (_, Some(count)) => (251 - count, &[][..]),
            _ => {
                put(Token::Byte(255));
                return in_full(delta, [locals, stack], put);
            }
        },
    };
    put(Token::Byte(kind as u8));
    put(Token::Word(delta));
    values(types).for_each(|ty| put(Token::Type(ty)));
}

#[inline(always)]
fn in_full(offset: u16, lists: [&[Type]; 2], put: &mut impl FnMut(Token)) {
    put(Token::Word(offset));
    for slots in lists {
        put(Token::Word(values(slots).count() as u16));
        values(slots).for_each(|ty| put(Token::Type(ty)));
    }
}

/// The values in these slots. A `long` or a `double` is one value in two slots.
fn values(slots: &[Type]) -> impl Iterator<Item = Type> {
    slots.iter().copied().filter(|&ty| ty != Type::HIGH)
}

/// Makes each half of a `long` or a `double` unusable if its other half is gone.
fn drop_halves(locals: &mut [Type]) {
    for at in 0..locals.len() {
        let is_lone = match locals[at] {
            Type::HIGH => at == 0 || !locals[at - 1].is_wide(),
            ty => ty.is_wide() && locals.get(at + 1) != Some(&Type::HIGH),
        };
        if is_lone {
            locals[at] = Type::TOP;
        }
    }
}

fn type_size(ty: Type) -> usize {
    if ty.is_reference() && ty != Type::NULL && ty != Type::UNINITIALIZED_THIS { 3 } else { 1 }
}

fn write_type(
    ty: Type,
    out: &mut Writer,
    constants: &mut Constants<'_>,
    env: &mut Environment<'_, Heap>,
) -> Check {
    match (Type::SIMPLE.iter().position(|&it| it == ty), ty.allocated_at()) {
        (Some(tag), _) => out.0.push(tag as u8),
        (_, Some(pc)) => {
            out.0.push(8);
            out.u16(pc.0 as u16);
        }
        _ => {
            out.0.push(7);
            out.u16(constants.class(ty, env)?);
        }
    }
    Ok(())
}

/// The constants that frames name, each looked for once.
#[derive(Debug)]
pub(super) struct Constants<'c> {
    pub(super) pool: PoolWriter<'c>,
    classes: BTreeMap<Type, u16>,
}

impl<'c> Constants<'c> {
    pub(super) fn new(pool: PoolWriter<'c>) -> Self {
        Self { pool, classes: BTreeMap::new() }
    }

    pub(super) fn utf8(&mut self, text: &[u8]) -> Check<PoolIndex> {
        self.pool.utf8(text).map(PoolIndex).ok_or_else(|| Violation::PoolFull.into())
    }

    pub(super) fn class(&mut self, ty: Type, env: &mut Environment<'_, Heap>) -> Check<u16> {
        if let Some(&known) = self.classes.get(&ty) {
            return Ok(known);
        }
        env.budget.spend(env.pool.count() / 4)?;
        let index = self.pool.class(&ty.constant_name(env.names())).ok_or(Violation::PoolFull)?;
        Ok(*self.classes.entry(ty).or_insert(index))
    }
}
