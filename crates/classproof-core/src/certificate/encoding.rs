//! Encodes a certificate as the bytes that [`super::entries`] reads.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::vec::Vec;

use super::VERSION;
use super::entries::{
    CLASS, FRAME, IN_DESCRIPTOR, INLINE_DESCRIPTOR, KIND_BITS, LABEL, Parameters, RESUMPTION,
    SECOND_HALF, UNINITIALIZED,
};
use crate::classfile::writer::Writer;
use crate::classfile::{MethodBody, Pc, PoolIndex, Tag};
use crate::drivers::OwnedFrame;
use crate::environment::Environment;
use crate::rules::FrameView;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::Check;

#[derive(Clone, Debug)]
pub(super) enum OwnedEntry {
    Label,
    Resumption,
    /// A frame also serves as a label.
    Frame(OwnedFrame),
}

/// The entries of one method, by offset.
pub(super) type OwnedEntries = BTreeMap<Pc, OwnedEntry>;

/// Writes the certificate of a class, method by method.
#[derive(Debug, Default)]
pub(super) struct Encoder {
    pub(super) bytes: Writer,
    next_method: u32,
    /// The bytes of each type that has been written.
    types: BTreeMap<Type, Vec<u8>>,
}

impl Encoder {
    pub(super) fn add(&mut self, method: u16, entries: &[u8]) {
        if entries.is_empty() {
            return;
        } else if self.bytes.0.is_empty() {
            self.bytes.bytes(&[VERSION]);
        }
        self.bytes.number(u32::from(method) - self.next_method);
        self.bytes.counted(entries);
        self.next_method = u32::from(method) + 1;
    }

    pub(super) fn entries(
        &mut self,
        planned: &OwnedEntries,
        method: &MethodBody<'_>,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Vec<u8>> {
        let signature = env.signature(method.descriptor)?;
        let parameters = Parameters { has_this: !method.is_static, signature };
        let (mut out, mut base) = (Writer::default(), 0);
        for (pc, entry) in planned {
            let kind = match entry {
                OwnedEntry::Label => LABEL,
                OwnedEntry::Resumption => RESUMPTION,
                OwnedEntry::Frame(_) => FRAME,
            };
            out.number((pc.0 - base) << KIND_BITS | kind);
            base = pc.0 + 1;
            if let OwnedEntry::Frame(frame) = entry {
                out.counted(&self.frame(frame.view().trimmed(), parameters, env)?);
            }
        }
        Ok(out.0)
    }

    fn frame(
        &mut self,
        frame: FrameView<'_>,
        parameters: Parameters,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Vec<u8>> {
        let FrameView { locals, stack, this_uninitialized } = frame;
        let is_unchanged =
            |&at: &usize| parameters.get(at, this_uninitialized, env) == Some(locals[at]);
        let unchanged = (0..locals.len()).take_while(is_unchanged).count();
        let mut out = Writer::default();
        for number in
            [2 * unchanged + usize::from(this_uninitialized), locals.len() - unchanged, stack.len()]
        {
            out.number(number as u32);
        }
        for &ty in locals[unchanged..].iter().chain(stack) {
            let bytes = match self.types.entry(ty) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(shortest(ty, env)?.0),
            };
            env.budget.reserve_slots(bytes.len())?;
            out.bytes(bytes);
        }
        Ok(out.0)
    }
}

fn shortest(ty: Type, env: &mut Environment<'_, Heap>) -> Check<Writer> {
    let tagged = |tag: u8, numbers: &[usize]| {
        let mut out = Writer(alloc::vec![tag]);
        numbers.iter().for_each(|&number| out.number(number as u32));
        out
    };
    if let Some(tag) = Type::SIMPLE.iter().position(|&it| it == ty) {
        return Ok(tagged(tag as u8, &[]));
    } else if let Some(pc) = ty.allocated_at() {
        return Ok(tagged(UNINITIALIZED, &[pc.as_usize()]));
    } else if !ty.is_object() {
        return Ok(tagged(SECOND_HALF, &[]));
    }
    let (pool, name, descriptor) =
        (env.pool, ty.constant_name(env.names()), ty.descriptor(env.names()));
    env.budget.spend(env.class.flags_offset())?;
    if let Some(index) = pool.indices_of(Tag::Class).find(|&it| pool.class_name(it) == name) {
        return Ok(tagged(CLASS, &[index.as_usize()]));
    }
    let within = |index: PoolIndex| {
        let at = pool.utf8(index).windows(descriptor.len()).position(|it| it == descriptor)?;
        Some(tagged(IN_DESCRIPTOR, &[index.as_usize(), at]))
    };
    Ok(pool.indices_of(Tag::Utf8).find_map(within).unwrap_or_else(|| {
        let mut out = tagged(INLINE_DESCRIPTOR, &[]);
        out.counted(&descriptor);
        out
    }))
}
