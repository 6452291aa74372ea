//! Passes a frame along a jump or an exception edge (Rose, figure 5.9 and 8.1.2).

use super::entries::{Entries, Entry, FrameShape, Parameters, SlotReader};
use super::store::{FrameStore, StoredFrame};
use crate::classfile::Pc;
use crate::environment::{Backend, Environment};
use crate::rules::FrameView;
use crate::types::Type;
use crate::violation::{Check, Edge, Mismatch, OffsetSource, Violation};

#[derive(Debug)]
pub(super) struct Edges<'a> {
    pub(super) store: FrameStore<'a>,
    pub(super) certificate: Entries<'a>,
    pub(super) parameters: Parameters,
    pub(super) code_end: Pc,
    /// The least offset that has a pending frame.
    pub(super) next_pending: Option<Pc>,
}

impl Edges<'_> {
    /// Passes `frame` from the instruction at `from` to the one at `to`.
    pub(super) fn follow<B: Backend>(
        &mut self,
        edge: Edge,
        [from, to]: [Pc; 2],
        frame: FrameView<'_>,
        env: &mut Environment<'_, B>,
    ) -> Check {
        if to >= self.code_end {
            return Err(Violation::NoInstructionAt(OffsetSource::Branch, to).into());
        }
        if let Some(mut declared) = self.declared_at(to, env)? {
            return require_frame_assignable(edge, to, frame, declared.shape, env, |env| {
                declared.next(env)
            });
        }
        env.budget.spend(self.store.len())?;
        match self.store.find(to) {
            Some(pending) if to > from => self.join(pending, frame, env),
            None if to > from => {
                self.next_pending = Some(self.next_pending.map_or(to, |next| next.min(to)));
                env.budget.spend(frame.size())?;
                self.store.add(to, true, frame)
            }
            Some(saved) => {
                let there = self.store.frame(saved);
                let mut slots = there.locals.iter().chain(there.stack).copied();
                require_frame_assignable(edge, to, frame, saved.shape, env, |_| {
                    Ok(slots.next().unwrap_or_default())
                })
            }
            None => Err(Violation::NoLabel(edge, to).into()),
        }
    }

    fn declared_at<B: Backend>(
        &self,
        pc: Pc,
        env: &mut Environment<'_, B>,
    ) -> Check<Option<SlotReader<'_>>> {
        let mut entries = self.certificate;
        while let Some((at, entry)) = entries.next()?.filter(|&(at, _)| at <= pc) {
            env.budget.spend(1)?;
            if let (true, Entry::Frame(bytes)) = (at == pc, entry) {
                return Ok(Some(SlotReader::new(bytes, self.parameters)?));
            }
        }
        Ok(None)
    }

    /// Joins `frame` into a pending frame. Rose calls this the meet, since her order is reversed.
    pub(super) fn join<B: Backend>(
        &mut self,
        pending: StoredFrame,
        frame: FrameView<'_>,
        env: &mut Environment<'_, B>,
    ) -> Check {
        let clash = |mismatch: Mismatch| Violation::StackMerge(pending.pc, mismatch);
        let (locals, stack) = self.store.open(pending, frame.this_uninitialized);
        if stack.len() != frame.stack.len() {
            let (found, there) = (frame.stack.len() as u16, stack.len() as u16);
            return Err(clash(Mismatch::Depth { found, there }).into());
        }
        env.budget.spend(locals.len() + stack.len())?;
        for (index, (there, &found)) in stack.iter_mut().zip(frame.stack).enumerate() {
            let mismatch = Mismatch::Stack { index: index as u16, found, there: *there };
            *there = env.join(*there, found)?.ok_or(clash(mismatch))?;
        }
        for (index, there) in locals.iter_mut().enumerate() {
            *there = env.join(*there, frame.local(index))?.unwrap_or(Type::TOP);
        }
        Ok(())
    }
}

/// Requires that `frame` is assignable to the one at `pc`, whose slots `next` gives one by one.
///
/// This is the rule of frame checking, which has whole frames to compare. Here there is no memory
/// to decode one into.
pub(super) fn require_frame_assignable<'c, B: Backend>(
    edge: Edge,
    pc: Pc,
    frame: FrameView<'_>,
    shape: FrameShape,
    env: &mut Environment<'c, B>,
    mut next: impl FnMut(&mut Environment<'c, B>) -> Check<Type>,
) -> Check {
    let mismatch = |mismatch: Mismatch| Err(Violation::Uncertified(edge, pc, mismatch).into());
    if frame.stack.len() != shape.depth {
        return mismatch(Mismatch::Depth {
            found: frame.stack.len() as u16,
            there: shape.depth as u16,
        });
    }
    env.budget.spend(shape.locals + shape.depth)?;
    for index in 0..shape.locals {
        let (found, there) = (frame.local(index), next(env)?);
        if there != Type::TOP && !env.is_assignable(found, there)? {
            return mismatch(Mismatch::Local { index: index as u16, found, there });
        }
    }
    for (index, &found) in frame.stack.iter().enumerate() {
        let there = next(env)?;
        if !env.is_assignable(found, there)? {
            return mismatch(Mismatch::Stack { index: index as u16, found, there });
        }
    }
    if frame.this_uninitialized && !shape.this_uninitialized {
        return mismatch(Mismatch::ThisUninitialized);
    }
    Ok(())
}
