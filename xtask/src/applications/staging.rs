//! Making the directory in which a healthy application runs.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

use super::application::{Application, DESCRIPTION, FileSet, RELEASE};
use super::{manifest, tree};
use crate::jdk::Jdk;
use crate::{process, workspace};

/// The directory, which is made on first use.
pub(super) fn stage(application: &Application) -> Result<PathBuf> {
    discard_if_stale(application)?;
    let name = format!("applications/{}/healthy", application.name);
    let home = workspace::cached_directory(&name, |home| fill(application, home))
        .with_context(|| format!("cannot stage {}", application.name))?;
    Ok(fs::canonicalize(home)?)
}

/// A change to the application's folder voids its variants and their outcomes too.
fn discard_if_stale(application: &Application) -> Result<()> {
    let (folder, cache) = (application.folder(), application.cache());
    let mut digest = Sha256::new();
    for file in tree::files(&folder)? {
        digest.update(file.as_os_str().as_encoded_bytes());
        digest.update(fs::read(folder.join(file))?);
    }
    let (digest, stamp) = (format!("{:x}", digest.finalize()), cache.join("digest"));
    if fs::read_to_string(&stamp).is_ok_and(|staged| staged != digest) {
        fs::remove_dir_all(&cache)?;
    }
    if !stamp.exists() {
        fs::create_dir_all(&cache)?;
        fs::write(stamp, digest)?;
    }
    Ok(())
}

fn fill(application: &Application, home: &Path) -> Result<()> {
    let root = application.distribution.root()?;
    tree::copy(&application.folder(), home)?;
    fs::remove_file(home.join(DESCRIPTION))?;
    let mut taken = HashSet::new();
    for FileSet { from, to, names } in &application.files {
        let (from, to) = (root.join(from), home.join(to));
        fs::create_dir_all(&to)?;
        match names {
            None => tree::copy(&from, &to)?,
            Some(names) if application.distribution.is_debian() => {
                copy_with_closure(select(&from, names)?, &to, &mut taken)?;
            }
            Some(names) => {
                for file in select(&from, names)? {
                    fs::copy(&file, to.join(tree::file_name(&file)))?;
                }
            }
        }
    }
    if let Some(classes) = &application.classes {
        compile(home, classes)?;
    }
    application.pack.iter().try_for_each(|(archive, directory)| pack(home, directory, archive))
}

fn select(directory: &Path, patterns: &[String]) -> Result<Vec<PathBuf>> {
    let mut present = workspace::sorted_entries(directory)?;
    present.retain(|path| path.is_file());
    let mut selected = Vec::new();
    for pattern in patterns {
        let before = selected.len();
        selected.extend(present.iter().filter(|it| fits(pattern, &tree::file_name(it))).cloned());
        ensure!(selected.len() > before, "found no {pattern} in {}", directory.display());
    }
    Ok(selected)
}

fn fits(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => name == pattern,
    }
}

/// Copies the jars and all that their `Class-Path` reaches into one directory.
///
/// Debian has several links to each jar, so `taken` collects the real files and the copies' paths.
fn copy_with_closure(jars: Vec<PathBuf>, to: &Path, taken: &mut HashSet<PathBuf>) -> Result<()> {
    let mut pending = VecDeque::from(jars);
    while let Some(jar) = pending.pop_front() {
        let copy = to.join(tree::file_name(&jar));
        if taken.insert(fs::canonicalize(&jar)?) && taken.insert(copy.clone()) {
            pending.extend(manifest::copy_without_class_path(&jar, &copy)?);
        }
    }
    Ok(())
}

/// Replaces `src` with its classes.
fn compile(home: &Path, classes: &Path) -> Result<()> {
    let sources = home.join("src");
    let mut javac = Command::new(Jdk::find_compiler(RELEASE)?.tool("javac"));
    // The class reader of Spring 4 knows no later release.
    javac.args(["--release=8", "-proc:none", "-nowarn", "-d"]).arg(classes);
    javac.arg("-cp").arg(env::join_paths(tree::archives(home)?)?);
    javac.args(tree::files(&sources)?.iter().map(|file| sources.join(file)));
    process::run(javac.current_dir(home))?;
    Ok(fs::remove_dir_all(sources)?)
}

/// Replaces a directory with an archive of it.
fn pack(home: &Path, directory: &Path, archive: &Path) -> Result<()> {
    let mut jar = Command::new(Jdk::find_compiler(RELEASE)?.tool("jar"));
    jar.args(["--create", "--no-compress", "--no-manifest", "--file"]).arg(archive);
    process::run(jar.arg("-C").arg(directory).arg(".").current_dir(home))?;
    Ok(fs::remove_dir_all(home.join(directory))?)
}
