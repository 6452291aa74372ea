//! Hands each input class to exactly one thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use classproof_core::classfile::ClassFile;
use classproof_core::hierarchy::ClassId;

use crate::catalog::Inputs;

/// Is told now and then how many classes have been started on, and how many there are.
pub type Progress<'a> = dyn Fn(usize, usize) + Sync + 'a;

/// Takes the inputs that have been parsed because another class needs them, ahead of their own turn.
pub(super) trait ParsedInputs: Sync {
    fn offer(&self, class: ClassId, file: ClassFile);
}

/// Classes are taken in order, except that one which another class has had loaded goes first,
/// while its bytes are at hand. So each is inflated once, and few are in memory.
pub(crate) struct Queue<'a> {
    inputs: Inputs,
    progress: &'a Progress<'a>,
    is_taken: Vec<AtomicBool>,
    cursor: AtomicUsize,
    parsed: Mutex<Parsed>,
}

#[derive(Debug, Default)]
struct Parsed {
    classes: Vec<(usize, ClassFile)>,
    bytes: usize,
}

/// Past this, a parsed class is dropped and read again in its turn.
const PARSED_BYTES: usize = 32 << 20;
/// Neighbours load each other, so a thread takes this many at once.
const BATCH: usize = 128;

/// The positions that one thread has drawn from the queue and not yet looked at.
pub(crate) type Batch = std::ops::Range<usize>;

impl<'a> Queue<'a> {
    pub(crate) fn new(inputs: Inputs, progress: &'a Progress<'a>) -> Self {
        let is_taken = inputs.iter().map(|_| AtomicBool::new(false)).collect();
        Self { inputs, progress, is_taken, cursor: AtomicUsize::new(0), parsed: Mutex::default() }
    }

    /// The position of the next input, with its file if that has been parsed. Only a thread that
    /// is at work offers classes, and it comes back here, so none is left over.
    pub(crate) fn next(&self, batch: &mut Batch) -> Option<(usize, Option<ClassFile>)> {
        let mut parsed = self.parsed();
        if let Some((position, file)) = parsed.classes.pop() {
            parsed.bytes -= file.bytes().len();
            return Some((position, Some(file)));
        }
        drop(parsed);
        loop {
            if let Some(position) = batch.find(|&position| self.take(position)) {
                return Some((position, None));
            }
            let start = self.cursor.fetch_add(BATCH, Relaxed);
            if start >= self.is_taken.len() {
                return None;
            }
            (self.progress)(start, self.is_taken.len());
            *batch = start..start + BATCH;
        }
    }

    fn take(&self, position: usize) -> bool {
        self.is_taken.get(position).is_some_and(|is_taken| !is_taken.swap(true, Relaxed))
    }

    fn parsed(&self) -> MutexGuard<'_, Parsed> {
        self.parsed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ParsedInputs for Queue<'_> {
    /// Puts the class at the front, if nobody has taken it.
    fn offer(&self, class: ClassId, file: ClassFile) {
        let Some(position) = self.inputs.position(class) else { return };
        let mut parsed = self.parsed();
        if parsed.bytes < PARSED_BYTES && self.take(position) {
            parsed.bytes += file.bytes().len();
            parsed.classes.push((position, file));
        }
    }
}
