//! Stores the pending and the saved frames (Rose, 5.1.10), end to end in the caller's memory.

use super::entries::FrameShape;
use crate::classfile::Pc;
use crate::rules::FrameView;
use crate::types::Type;
use crate::violation::{Check, Limit, Violation};

/// The words before each frame. One has its offset and its flags, and the other its two lengths.
const HEADER: usize = 2;
const IS_PENDING: u32 = 1 << 16;
const THIS_UNINITIALIZED: u32 = 1 << 17;

#[derive(Debug)]
pub(super) struct FrameStore<'a> {
    words: &'a mut [Type],
    used: usize,
    count: usize,
    pending: usize,
    pub(super) peak: Peak,
}

/// The most that the store has held at once.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    pub(crate) types: usize,
    /// The slots of the frames together with their headers.
    pub(crate) words: usize,
    pub(crate) pending: usize,
}

/// The position of a frame in the store. Removing any frame makes it invalid.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredFrame {
    start: usize,
    pub(super) pc: Pc,
    pub(super) is_pending: bool,
    pub(super) shape: FrameShape,
}

impl StoredFrame {
    fn end(self) -> usize {
        self.start + HEADER + self.shape.locals + self.shape.depth
    }
}

impl<'a> FrameStore<'a> {
    pub(super) fn new(words: &'a mut [Type]) -> Self {
        Self { words, used: 0, count: 0, pending: 0, peak: Peak::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn records(&self) -> impl Iterator<Item = StoredFrame> {
        let at = |start: usize| {
            let [Type(key), Type(lengths)] = *self.words[start..self.used].first_chunk()?;
            let shape = FrameShape {
                locals: (lengths >> 16) as usize,
                depth: usize::from(lengths as u16),
                this_uninitialized: key & THIS_UNINITIALIZED != 0,
            };
            Some(StoredFrame {
                start,
                pc: Pc(key & 0xFFFF),
                is_pending: key & IS_PENDING != 0,
                shape,
            })
        };
        core::iter::successors(at(0), move |record| at(record.end()))
    }

    /// Finds the frame of an offset. There is at most one: it is pending until the pass gets there,
    /// and may then be saved.
    pub(super) fn find(&self, pc: Pc) -> Option<StoredFrame> {
        self.records().find(|record| record.pc == pc)
    }

    pub(super) fn add(&mut self, pc: Pc, is_pending: bool, frame: FrameView<'_>) -> Check {
        let FrameView { locals, stack, this_uninitialized } = frame.trimmed();
        let end = self.used + HEADER + locals.len() + stack.len();
        let room = self.words.get_mut(self.used..end).ok_or(Violation::Limit(Limit::Scratch))?;
        let flags =
            IS_PENDING * u32::from(is_pending) + THIS_UNINITIALIZED * u32::from(this_uninitialized);
        let header = [Type(pc.0 | flags), Type((locals.len() << 16 | stack.len()) as u32)];
        room.iter_mut()
            .zip(header.iter().chain(locals).chain(stack))
            .for_each(|(to, from)| *to = *from);
        (self.used, self.count) = (end, self.count + 1);
        self.pending += usize::from(is_pending);
        self.peak = Peak {
            types: self.peak.types.max(self.used - HEADER * self.count),
            words: self.peak.words.max(self.used),
            pending: self.peak.pending.max(self.pending),
        };
        Ok(())
    }

    /// Removes a pending frame, and returns how many words had to move.
    pub(super) fn remove_pending(&mut self, record: StoredFrame) -> usize {
        self.words.copy_within(record.end()..self.used, record.start);
        self.used -= record.end() - record.start;
        (self.count, self.pending) = (self.count - 1, self.pending - 1);
        self.used - record.start
    }

    pub(super) fn frame(&self, record: StoredFrame) -> FrameView<'_> {
        let (locals, stack) =
            self.words[record.start + HEADER..record.end()].split_at(record.shape.locals);
        FrameView { locals, stack, this_uninitialized: record.shape.this_uninitialized }
    }

    /// Returns the locals and the stack of a stored frame for a join, and joins
    /// `this_uninitialized` into its flag.
    pub(super) fn open(
        &mut self,
        record: StoredFrame,
        this_uninitialized: bool,
    ) -> (&mut [Type], &mut [Type]) {
        self.words[record.start].0 |= THIS_UNINITIALIZED * u32::from(this_uninitialized);
        self.words[record.start + HEADER..record.end()].split_at_mut(record.shape.locals)
    }
}
