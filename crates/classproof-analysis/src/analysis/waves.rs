//! Running a job on those inputs that turn out to be wanted, one wave after another.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use classproof_core::classfile::ClassFile;
use classproof_core::hierarchy::ClassId;
use foldhash::HashMap;
use rayon::prelude::*;

use super::worker::{Shared, Worker};
use super::{Analysis, Job, LoadedClasses, Outputs, ParsedInputs, Progress, Verdicts};

/// Past this, a class that another has had loaded is dropped, and read again if it is wanted.
const PARSED_BYTES: usize = 128 << 20;
/// Neighbours load each other, so a thread takes this many at once.
const BATCH: usize = 8;

impl Analysis {
    /// Runs a job on the inputs that `steer` passes to the function that it is given. Only those get a
    /// verdict, which is the class's own until [`Verdicts::inherit`].
    pub(crate) fn run_in_waves<J: Job, T>(
        &self,
        classes: &Arc<LoadedClasses>,
        job: &J,
        progress: &Progress<'_>,
        steer: impl FnOnce(&mut (dyn FnMut(&[ClassId]) + Send)) -> T,
    ) -> (Verdicts, Outputs<J::Output>, T) {
        let (inputs, parsed) = (self.catalog.inputs(), ParsedAhead::default());
        let shared = Shared::new(self, classes, job, &parsed);
        let mut workers: Vec<_> =
            (0..rayon::current_num_threads()).map(|_| Worker::new(&shared)).collect();
        let (mut is_judged, done) = (vec![false; inputs.len()], AtomicUsize::new(0));
        let result = steer(&mut |wave| {
            let positions = wave.iter().filter_map(|&class| inputs.position(class));
            let wave: Vec<usize> =
                positions.filter(|&it| !std::mem::replace(&mut is_judged[it], true)).collect();
            let (next, total) = (AtomicUsize::new(0), done.load(Relaxed) + wave.len());
            let threads = workers.len().min(wave.len().div_ceil(BATCH));
            workers[..threads].par_iter_mut().with_max_len(1).for_each(|worker| {
                while let Some(batch) = wave.chunks(BATCH).nth(next.fetch_add(1, Relaxed)) {
                    batch.iter().for_each(|&it| worker.judge(it, parsed.take(inputs.at(it))));
                    progress(done.fetch_add(batch.len(), Relaxed), total);
                }
            });
        });
        let shares = workers.into_iter().map(|worker| worker.share).collect();
        let (mut verdicts, outputs) = shared.conclude(shares);
        verdicts.is_judged = Some(is_judged);
        // Freeing them takes a while, and nothing need wait for it.
        rayon::spawn(|| drop(parsed));
        (verdicts, outputs, result)
    }
}

/// The classes that have been parsed before they are wanted, with their size in all.
#[derive(Default)]
struct ParsedAhead(Mutex<(HashMap<ClassId, ClassFile>, usize)>);

impl ParsedAhead {
    fn take(&self, class: ClassId) -> Option<ClassFile> {
        let (files, bytes) = &mut *self.lock();
        files.remove(&class).inspect(|file| *bytes -= file.bytes().len())
    }

    fn lock(&self) -> MutexGuard<'_, (HashMap<ClassId, ClassFile>, usize)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ParsedInputs for ParsedAhead {
    fn offer(&self, class: ClassId, file: ClassFile) {
        let (files, bytes) = &mut *self.lock();
        if *bytes < PARSED_BYTES && !files.contains_key(&class) {
            *bytes += file.bytes().len();
            files.insert(class, file);
        }
    }
}
