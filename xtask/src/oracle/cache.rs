//! Remembering HotSpot's verdicts, which take far longer to get than classproof's.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::wire::Request;
use super::{Class, ClassVerdict, DetailedVerdict, Oracle, jvm, link_class_path};
use crate::jdk::Jdk;
use crate::workspace;

const FILE: &str = "verdicts.json";

/// Like [`link_class_path`], but asks again only if the JDK, the oracle or an input has changed.
pub fn link_class_path_cached(
    jdk: &Jdk,
    inputs: &[PathBuf],
    threads: NonZeroUsize,
) -> Result<Vec<ClassVerdict>> {
    cached(jdk, key_of(jdk, inputs)?, || {
        eprintln!("Asking HotSpot {}; its verdicts will be cached", jdk.version);
        link_class_path(jdk, inputs, &[], threads)
    })
}

/// An [`Oracle`] that starts only when it meets a batch of cases that it has never seen.
pub struct CachingOracle {
    jdk: Jdk,
    class_path: Vec<PathBuf>,
    key: Sha256,
    started: Option<Oracle>,
}

impl CachingOracle {
    pub fn new(jdk: &Jdk, class_path: &[PathBuf]) -> Result<Self> {
        let key = key_of(jdk, class_path)?;
        Ok(Self { jdk: jdk.clone(), class_path: class_path.to_vec(), key, started: None })
    }

    /// Returns the result of [`Oracle::link_with_details`] for each case.
    pub fn link_all(&mut self, cases: &[Vec<Class<'_>>]) -> Result<Vec<DetailedVerdict>> {
        let mut key = self.key.clone().chain_update(cases.len().to_string());
        for case in cases {
            key.update(Request::LinkCase(case).encode());
        }
        cached(&self.jdk, key, || {
            let oracle = match &mut self.started {
                Some(oracle) => oracle,
                absent => absent.insert(Oracle::start(&self.jdk, &self.class_path)?),
            };
            cases.iter().map(|case| oracle.link_with_details(case)).collect()
        })
    }
}

fn cached<T: Serialize + DeserializeOwned>(
    jdk: &Jdk,
    key: Sha256,
    ask: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let name = format!("verdicts/{}-{:.16x}", jdk.version, key.finalize());
    let directory = workspace::cached_directory(&name, |directory| {
        Ok(fs::write(directory.join(FILE), serde_json::to_vec(&ask()?)?)?)
    })?;
    Ok(serde_json::from_slice(&fs::read(directory.join(FILE))?)?)
}

fn key_of(jdk: &Jdk, class_path: &[PathBuf]) -> Result<Sha256> {
    let oracle = (jdk, jvm::FLAGS, jvm::compiled_program()?);
    let mut key = Sha256::new_with_prefix(format!("{oracle:?}"));
    class_path.iter().try_for_each(|path| add_stamps(&mut key, path))?;
    Ok(key)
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
