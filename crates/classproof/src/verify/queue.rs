//! Hands each input class to exactly one thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use classproof_core::classfile::ClassFile;
use classproof_core::hierarchy::ClassId;

use crate::hierarchy::Backlog;

/// Is told now and then how many of how many classes have been started on.
pub(crate) type Progress<'a> = dyn Fn(usize, usize) + Sync + 'a;

/// Classes are taken in order, except that one which another class has had loaded goes first,
/// while its bytes are at hand. So each is inflated once, and few are in memory.
pub(super) struct Queue<'a> {
    progress: &'a Progress<'a>,
    is_taken: Vec<AtomicBool>,
    cursor: AtomicUsize,
    parsed: Mutex<Parsed>,
}

#[derive(Debug, Default)]
struct Parsed {
    classes: Vec<(ClassId, ClassFile)>,
    bytes: usize,
}

/// Past this, a parsed class is dropped and read again in its turn.
const PARSED_BYTES: usize = 32 << 20;
/// Neighbours load each other, so a thread takes a run of them.
const RUN: usize = 128;

/// The classes that one thread has drawn from the queue and not yet looked at.
pub(super) type Run = std::ops::Range<usize>;

impl<'a> Queue<'a> {
    pub(super) fn new(inputs: usize, progress: &'a Progress<'a>) -> Self {
        let is_taken = (0..inputs).map(|_| AtomicBool::new(false)).collect();
        Self { progress, is_taken, cursor: AtomicUsize::new(0), parsed: Mutex::default() }
    }

    /// Only a thread that is at work offers classes, and it comes back here. So none is left over.
    pub(super) fn next(&self, run: &mut Run) -> Option<(ClassId, Option<ClassFile>)> {
        let mut parsed = self.parsed();
        if let Some((class, file)) = parsed.classes.pop() {
            parsed.bytes -= file.bytes().len();
            return Some((class, Some(file)));
        }
        drop(parsed);
        loop {
            if let Some(number) = run.find(|&number| self.take(number)) {
                return Some((ClassId(number as u32), None));
            }
            let start = self.cursor.fetch_add(RUN, Relaxed);
            if start >= self.is_taken.len() {
                return None;
            }
            (self.progress)(start, self.is_taken.len());
            *run = start..start + RUN;
        }
    }

    fn take(&self, number: usize) -> bool {
        self.is_taken.get(number).is_some_and(|is_taken| !is_taken.swap(true, Relaxed))
    }

    fn parsed(&self) -> MutexGuard<'_, Parsed> {
        self.parsed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Backlog for Queue<'_> {
    fn offer(&self, class: ClassId, file: ClassFile) {
        let mut parsed = self.parsed();
        if parsed.bytes < PARSED_BYTES && self.take(class.0 as usize) {
            parsed.bytes += file.bytes().len();
            parsed.classes.push((class, file));
        }
    }
}
