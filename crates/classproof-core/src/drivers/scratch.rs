//! The memory that the drivers reuse from one method to the next.

use super::Failure;
use super::boundaries::InstructionBoundaries;
use super::handlers::Handlers;
use super::stack_map::StackMap;
use crate::classfile::{Code, Pc};
use crate::environment::Environment;
use crate::storage::Heap;
use crate::violation::OffsetSource;

/// The buffers for what a driver works out about one method.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) boundaries: InstructionBoundaries,
    pub(super) handlers: Handlers,
    pub(super) stack_map: StackMap,
}

impl Scratch {
    /// Requires that the exception table is valid, and that each jump goes to the start of an
    /// instruction. A jump is its offset and its target. The boundaries must be those of `code`.
    pub(crate) fn check_offsets(
        &mut self,
        code: &Code<'_>,
        jumps: impl Iterator<Item = (Pc, Pc)>,
        env: &mut Environment<'_, Heap>,
    ) -> Result<(), Failure> {
        for (pc, target) in jumps {
            self.boundaries.require_start(target, OffsetSource::Branch).map_err(Failure::at(pc))?;
        }
        Ok(self.handlers.prepare(code, &mut self.boundaries, env)?)
    }
}
