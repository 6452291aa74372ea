//! Having HotSpot link every class of some jars and directories.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::jvm::Jvm;
use super::wire::Request;
use super::{Oracle, Verdict};
use crate::jdk::Jdk;

/// The verdict on the copy of a class that the JVM picks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClassVerdict {
    /// The internal name, as the path of the file gives it.
    pub class: String,
    /// Where the class was read: a path, or `a.jar!/entry`.
    pub source: String,
    pub verdict: Verdict,
}

/// Links the first class of each name in `inputs`, in their order, on `threads` JVMs.
///
/// The inputs and then `class_path` form one loader above the platform.
pub fn link_class_path(
    jdk: &Jdk,
    inputs: &[PathBuf],
    class_path: &[PathBuf],
    threads: NonZeroUsize,
) -> Result<Vec<ClassVerdict>> {
    let listing = Jvm::start(jdk, inputs)?.ask(&Request::List)?;
    let (classes, _) = listing.as_chunks();
    let whole_path = [inputs, class_path].concat();
    // Neighbours share supertypes, so each JVM takes one contiguous share.
    let shares = classes.chunks(classes.len().div_ceil(threads.get()).max(1));
    thread::scope(|scope| {
        let workers: Vec<_> =
            shares.map(|share| scope.spawn(|| link_share(jdk, &whole_path, share))).collect();
        let mut verdicts = Vec::with_capacity(classes.len());
        for worker in workers {
            verdicts.extend(worker.join().expect("a worker panicked")?);
        }
        Ok(verdicts)
    })
}

fn link_share(
    jdk: &Jdk,
    class_path: &[PathBuf],
    share: &[[String; 2]],
) -> Result<Vec<ClassVerdict>> {
    let mut oracle = Oracle::start(jdk, class_path)?;
    let link = |[class, source]: [String; 2]| {
        let verdict = oracle.ask(&Request::LinkName(&class))?.verdict;
        Ok(ClassVerdict { class, source, verdict })
    };
    share.iter().cloned().map(link).collect()
}
