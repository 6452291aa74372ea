//! The `Code` attribute.
//!
//! Everything that points into the code keeps the *position* that it had in the original, and is
//! moved when the code is written. So an edit that changes a length breaks only what it means to.

use super::{Attribute, Body, Frame, Instruction};

#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) max_stack: u16,
    pub(crate) max_locals: u16,
    /// The places of the original instructions, of which there is at least one.
    pub(crate) slots: Vec<Slot>,
    /// The position after the last instruction.
    pub(crate) end: i32,
    pub(crate) handlers: Vec<Handler>,
    pub(crate) attributes: Vec<Attribute>,
}

/// The place of an original instruction, which edits may leave with none or with several.
#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) position: i32,
    pub(crate) instructions: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Handler {
    pub(crate) start: i32,
    pub(crate) end: i32,
    pub(crate) target: i32,
    pub(crate) catch_type: u16,
}

/// The position and the new offset of each slot. The default moves nothing.
#[derive(Default)]
pub(super) struct Layout(Vec<(i32, i32)>);

impl Code {
    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.slots.iter().flat_map(|slot| &slot.instructions)
    }

    pub(crate) fn frames_mut(&mut self) -> Option<&mut Vec<Frame>> {
        self.attributes.iter_mut().find_map(|attribute| match &mut attribute.body {
            Body::Frames(frames) => Some(frames),
            _ => None,
        })
    }

    pub(super) fn assemble(&self) -> (Vec<u8>, Layout) {
        // No length depends on a target, so a first pass with wrong targets finds the layout.
        let (_, layout) = self.assemble_with(&Layout::default());
        self.assemble_with(&layout)
    }

    fn assemble_with(&self, layout: &Layout) -> (Vec<u8>, Layout) {
        let (mut code, mut offsets) = (Vec::new(), Vec::new());
        for slot in &self.slots {
            offsets.push((slot.position, code.len() as i32));
            slot.instructions.iter().for_each(|instruction| instruction.write(&mut code, layout));
        }
        offsets.push((self.end, code.len() as i32));
        (code, Layout(offsets))
    }
}

impl Layout {
    /// A position inside an instruction, or past the end, keeps its distance from the slot before.
    pub(super) fn offset(&self, position: i32) -> i32 {
        let before = &self.0[..self.0.partition_point(|&(slot, _)| slot <= position)];
        before.last().map_or(position, |&(slot, offset)| offset.wrapping_add(position - slot))
    }
}
