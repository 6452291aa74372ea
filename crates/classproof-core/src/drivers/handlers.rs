//! Exception edges: which handlers have yet to see the state at an instruction.

use alloc::vec::Vec;

use super::boundaries::InstructionBoundaries;
use crate::classfile::{Code, Handler, Pc};
use crate::environment::Environment;
use crate::rules::{check_catch_type, exception_of};
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, OffsetSource};

#[derive(Debug)]
struct HandlerState {
    handler: Handler,
    exception: Type,
    /// The revision of the frame that was last passed to this handler.
    seen: u64,
}

/// A handler sees only the locals, and few instructions change those. So an edge is followed only
/// where a range starts or the frame has a new revision.
#[derive(Debug, Default)]
pub(super) struct Handlers {
    entries: Vec<HandlerState>,
    /// The frame's revision at the last call of [`Self::follow`], and the next start of a range
    /// after it.
    seen: u64,
    next_start: Pc,
}

impl Handlers {
    /// Checks the exception table (JVMS 4.10.1.6).
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        code: &Code<'_>,
        boundaries: &mut InstructionBoundaries,
        env: &mut Environment<'_, Heap>,
    ) -> Check {
        self.entries.clear();
        self.seen = 0;
        if code.handlers().len() == 0 { Ok(()) } else { self.read_table(code, boundaries, env) }
    }

    fn read_table(
        &mut self,
        code: &Code<'_>,
        boundaries: &mut InstructionBoundaries,
        env: &mut Environment<'_, Heap>,
    ) -> Check {
        let (rows, last_first) = (code.handler_rows, env.policy.handlers_last_first);
        for at in 0..rows.len() {
            let handler = Handler::new(&rows[if last_first { rows.len() - 1 - at } else { at }]);
            boundaries.require_range(handler.start, handler.end, OffsetSource::Handler)?;
            boundaries.require_start(handler.target, OffsetSource::Handler)?;
            let exception = exception_of(handler, env)?;
            self.entries.push(HandlerState { handler, exception, seen: 0 });
            check_catch_type(handler, exception, env)?;
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The target and the exception type of each handler that covers `pc`.
    pub(super) fn over(&self, pc: Pc) -> impl Iterator<Item = (Pc, Type)> {
        let covers = move |it: &&HandlerState| it.handler.covers(pc);
        self.entries.iter().filter(covers).map(|it| (it.handler.target, it.exception))
    }

    /// Must be called before [`Self::may_be_due`] is asked about an earlier offset.
    pub(super) fn rewind(&mut self) {
        self.next_start = Pc(0);
    }

    /// Whether [`Self::follow`] could find an edge to follow.
    #[inline]
    pub(super) fn may_be_due(&self, pc: Pc, revision: u64) -> bool {
        !self.entries.is_empty() && (revision != self.seen || pc >= self.next_start)
    }

    /// Calls `edge` with the target and exception of each handler over `pc` that has not seen
    /// this revision.
    pub(super) fn follow(
        &mut self,
        pc: Pc,
        revision: u64,
        mut edge: impl FnMut(Pc, Type) -> Check,
    ) -> Check {
        self.seen = revision;
        self.next_start = Pc(u32::MAX);
        for HandlerState { handler, exception, seen } in &mut self.entries {
            if pc < handler.start {
                self.next_start = self.next_start.min(handler.start);
            } else if pc < handler.end && *seen != revision {
                *seen = revision;
                edge(handler.target, *exception)?;
            }
        }
        Ok(())
    }
}
