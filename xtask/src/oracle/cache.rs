//! Remembering HotSpot's verdicts on a class path, which take far longer to get than classproof's.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::{Judged, judge_class_path, jvm};
use crate::jdk::Jdk;
use crate::workspace;

const FILE: &str = "verdicts.json";

/// Like [`judge_class_path`], but asks again only if the JDK, the oracle or an input has changed.
pub fn judge_class_path_cached(
    jdk: &Jdk,
    inputs: &[PathBuf],
    threads: NonZeroUsize,
) -> Result<Vec<Judged>> {
    let mut key = Sha256::new();
    key.update(format!("{jdk:?} {:?}", jvm::compiled_program()?));
    for input in inputs {
        add_stamps(&mut key, input)?;
    }
    let name = format!("verdicts/{}-{:.16x}", jdk.version, key.finalize());
    let directory = workspace::cached_directory(&name, |directory| {
        eprintln!("Asking HotSpot {}; its verdicts will be cached", jdk.version);
        let judged = judge_class_path(jdk, inputs, &[], threads)?;
        Ok(fs::write(directory.join(FILE), serde_json::to_vec(&judged)?)?)
    })?;
    Ok(serde_json::from_slice(&fs::read(directory.join(FILE))?)?)
}

/// Adds the name, size and modification time of every file at or under `path`.
fn add_stamps(key: &mut Sha256, path: &Path) -> Result<()> {
    let metadata = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
    if metadata.is_dir() {
        return workspace::sorted_entries(path)?.iter().try_for_each(|path| add_stamps(key, path));
    }
    key.update(format!("{path:?} {} {:?}", metadata.len(), metadata.modified()?));
    Ok(())
}
