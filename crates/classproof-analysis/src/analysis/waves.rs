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

/// A class that another has had loaded is mostly wanted soon or never. So it is dropped once classes of
/// between one and two times this size have come after it.
const GENERATION_BYTES: usize = 24 << 20;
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
        let (mut has_verdict, done) = (vec![false; inputs.len()], AtomicUsize::new(0));
        let result = steer(&mut |wave| {
            let positions = wave.iter().filter_map(|&class| inputs.position(class));
            let wave: Vec<usize> =
                positions.filter(|&it| !std::mem::replace(&mut has_verdict[it], true)).collect();
            let (next, total) = (AtomicUsize::new(0), done.load(Relaxed) + wave.len());
            let threads = workers.len().min(wave.len().div_ceil(BATCH));
            workers[..threads].par_iter_mut().with_max_len(1).for_each(|worker| {
                while let Some(batch) = wave.chunks(BATCH).nth(next.fetch_add(1, Relaxed)) {
                    batch.iter().for_each(|&it| worker.run_job(it, parsed.take(inputs.at(it))));
                    progress(done.fetch_add(batch.len(), Relaxed), total);
                }
            });
        });
        let shares = workers.into_iter().map(|worker| worker.share).collect();
        let (mut verdicts, outputs) = shared.conclude(shares);
        verdicts.has_verdict = Some(has_verdict);
        // Freeing them takes a while, and nothing need wait for it.
        rayon::spawn(|| drop(parsed));
        (verdicts, outputs, result)
    }
}

/// The classes that have been parsed before they are wanted.
#[derive(Default)]
struct ParsedAhead(Mutex<Generations>);

#[derive(Default)]
struct Generations {
    young: HashMap<ClassId, ClassFile>,
    old: HashMap<ClassId, ClassFile>,
    young_bytes: usize,
}

impl ParsedAhead {
    fn take(&self, class: ClassId) -> Option<ClassFile> {
        let Generations { young, old, young_bytes } = &mut *self.lock();
        young
            .remove(&class)
            .inspect(|file| *young_bytes -= file.bytes().len())
            .or_else(|| old.remove(&class))
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ParsedInputs for ParsedAhead {
    fn offer(&self, class: ClassId, file: ClassFile) {
        let mut generations = self.lock();
        generations.young_bytes += file.bytes().len();
        generations.young.insert(class, file);
        if generations.young_bytes > GENERATION_BYTES {
            let old = std::mem::take(&mut generations.young);
            let _dropped =
                std::mem::replace(&mut *generations, Generations { old, ..Generations::default() });
            // The other threads need not wait while those are freed.
            drop(generations);
        }
    }
}
