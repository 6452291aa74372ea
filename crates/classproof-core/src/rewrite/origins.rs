//! Where the instructions of new code have come from.

use alloc::vec::Vec;

use crate::classfile::Pc;

/// The new offset of each copy, in order, with the offset of the instruction that it is a copy of.
#[derive(Debug)]
pub(super) struct Origins(pub(super) Vec<(usize, Pc)>);

impl Origins {
    pub(super) fn of(&self, new: Pc) -> Pc {
        let up_to = &self.0[..self.0.partition_point(|&(offset, _)| offset <= new.as_usize())];
        up_to.last().map_or(Pc(0), |&(_, origin)| origin)
    }
}
