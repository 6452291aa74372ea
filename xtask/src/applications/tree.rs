//! Trees of files.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

/// The files below a directory, relative to it and in name order. Broken links are left out.
pub(super) fn files(root: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            files.push(path.strip_prefix(root)?.to_owned());
        }
    }
    Ok(files)
}

/// The jars and wars among the [`files`].
pub(super) fn archives(root: &Path) -> Result<Vec<PathBuf>> {
    let mut files = files(root)?;
    files.retain(|file| file.extension().is_some_and(|it| it == "jar" || it == "war"));
    Ok(files)
}

pub(super) fn copy(from: &Path, to: &Path) -> Result<()> {
    mirror(from, to, |from, to| fs::copy(from, to).map(drop))
}

/// Makes hard links, since a JVM that follows a symbolic link finds the other jars beside its target.
pub(super) fn link(from: &Path, to: &Path) -> Result<()> {
    mirror(from, to, |from, to| fs::hard_link(from, to))
}

fn mirror(from: &Path, to: &Path, make: fn(&Path, &Path) -> io::Result<()>) -> Result<()> {
    for file in files(from)? {
        let target = to.join(&file);
        fs::create_dir_all(target.parent().expect("it lies in a directory"))
            .and_then(|()| make(&from.join(&file), &target))
            .with_context(|| format!("cannot create {}", target.display()))?;
    }
    Ok(())
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}
