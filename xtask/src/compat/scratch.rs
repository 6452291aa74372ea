//! The two directories in which the binaries run, and the files in them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::Result;
use tempfile::TempDir;
use walkdir::WalkDir;

use super::difference::{self, Difference};
use super::sides::Sides;

/// The folder for outputs that no later command reads.
const OUT: &str = "out";

/// Relative paths, each with the contents of its file.
pub(super) type Files = Vec<(PathBuf, Vec<u8>)>;

pub(super) struct Scratch {
    pub(super) directories: Sides<TempDir>,
}

impl Scratch {
    pub(super) fn new(inputs: &Files) -> Result<Self> {
        let directories = Sides { old: tempfile::tempdir()?, new: tempfile::tempdir()? };
        directories.try_map(|directory| write(inputs, directory.path()))?;
        Ok(Self { directories })
    }

    pub(super) fn empty_outputs(&self) -> Result<()> {
        self.directories.try_map(|directory| make_empty(&directory.path().join(OUT))).map(drop)
    }

    /// Compares everything in the directories, since a command may also change its inputs.
    pub(super) fn first_difference(&self) -> Result<Option<Difference>> {
        let paths = self.directories.try_map(|directory| paths_below(directory.path()))?;
        for path in paths.old.union(&paths.new) {
            let place = format!("file {}", path.display());
            let files = self.directories.map(|directory| directory.path().join(path));
            let kinds = files.map(|file| kind(file).to_owned());
            if kinds.old != kinds.new {
                return Ok(Some(Difference { place, found: kinds }));
            }
            if files.old.is_file()
                && let Some(found) =
                    difference::between(&place, files.try_map(|it| File::open(it))?)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Replaces the contents of `target` by those of the old binary's directory.
    pub(super) fn copy_old_to(&self, target: &Path) -> Result<()> {
        make_empty(target)?;
        let old = self.directories.old.path();
        for path in paths_below(old)? {
            if old.join(&path).is_dir() {
                fs::create_dir(target.join(path))?;
            } else {
                fs::copy(old.join(&path), target.join(path))?;
            }
        }
        Ok(())
    }
}

pub(super) fn write(files: &Files, directory: &Path) -> Result<()> {
    fs::create_dir_all(directory.join(OUT))?;
    for (path, contents) in files {
        let path = directory.join(path);
        fs::create_dir_all(path.parent().unwrap_or(directory))?;
        fs::write(path, contents)?;
    }
    Ok(())
}

/// The relative paths of all files and folders below a directory, each folder before its contents.
pub(super) fn paths_below(directory: &Path) -> Result<BTreeSet<PathBuf>> {
    let entries = WalkDir::new(directory).min_depth(1).into_iter();
    entries.map(|entry| Ok(entry?.path().strip_prefix(directory)?.to_owned())).collect()
}

fn make_empty(directory: &Path) -> Result<()> {
    fs::remove_dir_all(directory)?;
    Ok(fs::create_dir(directory)?)
}

fn kind(path: &Path) -> &'static str {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => "(a directory)",
        Ok(metadata) if metadata.is_symlink() => "(a link)",
        Ok(_) => "(a file)",
        Err(_) => "(absent)",
    }
}
