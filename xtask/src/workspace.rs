//! Places in the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// The ignored directory for all that can be fetched or computed again.
pub fn cache() -> PathBuf {
    root().join(".cache")
}

/// The paths in a directory, in name order.
pub fn sorted_entries(directory: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<_> = fs::read_dir(directory)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .with_context(|| format!("cannot list {}", directory.display()))?;
    paths.sort();
    Ok(paths)
}

/// A directory in the cache, which `fill` produces if it is not there yet.
///
/// It appears whole or not at all, even if the task is interrupted or runs twice at once.
pub fn cached_directory(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let directory = cache().join(name);
    if !directory.is_dir() {
        let parent = directory.parent().expect("the cache is a parent");
        fs::create_dir_all(parent)?;
        let staging = tempfile::tempdir_in(parent)?;
        fill(staging.path())?;
        if let Err(error) = fs::rename(&staging, &directory)
            && !directory.is_dir()
        {
            return Err(error).with_context(|| format!("cannot create {}", directory.display()));
        }
    }
    Ok(directory)
}
