//! Java's class path: its syntax, and the archives that manifests add to it.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use classproof_core::markup;
use foldhash::HashSet;
use rayon::prelude::*;

use super::{Listing, Purpose, is_named_as, open};

/// The elements of a class path. `dir/*` stands for the jars in `dir`, here in order of name.
pub fn split_class_path(class_path: &OsStr) -> Vec<PathBuf> {
    let or_here =
        |path: &Path| Path::new(if path == "" { OsStr::new(".") } else { path.as_ref() }).into();
    let expand = |element: PathBuf| match element.parent() {
        Some(directory) if element.ends_with("*") => jars_in(or_here(directory)),
        _ => vec![or_here(&element)],
    };
    std::env::split_paths(class_path).flat_map(expand).collect()
}

/// If the directory cannot be listed, this gives the wildcard itself, to be reported as missing.
fn jars_in(directory: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&directory) else { return vec![directory.join("*")] };
    let files = entries.flatten().map(|it| it.path());
    let mut jars: Vec<PathBuf> = files.filter(|it| is_named_as(it, ".jar")).collect();
    jars.sort();
    jars
}

/// Lists what the inputs' manifests refer to, then `elements`. Each archive is followed by what
/// its own manifest refers to, and none is listed twice.
pub(crate) fn open_class_path(
    inputs: &[PathBuf],
    references: Vec<PathBuf>,
    elements: &[PathBuf],
    release: u16,
) -> Listing {
    let mut listing = Listing::default();
    if references.is_empty() && elements.is_empty() {
        return listing;
    }
    let mut seen: HashSet<PathBuf> = inputs.iter().flat_map(|path| path.canonicalize()).collect();
    let list = |path: &PathBuf| open(path, Purpose::ClassPath, release);
    let (present, missing): (Vec<&PathBuf>, _) = elements.iter().partition(|path| path.exists());
    for path in missing {
        listing.warnings.push(markup!("{}: on the class path, but not there", path.display()));
    }

    let listed: Vec<_> = present.par_iter().map(|&path| (path.clone(), Some(list(path)))).collect();
    let mut pending: Vec<(PathBuf, Option<Listing>)> =
        references.into_iter().map(|path| (path, None)).chain(listed).rev().collect();
    while let Some((path, listed)) = pending.pop() {
        if path.canonicalize().is_ok_and(|real| seen.insert(real)) {
            let mut found = listed.unwrap_or_else(|| {
                // The JVM passes over what a manifest names and it cannot read.
                let mut found = list(&path);
                found.warnings.extend(found.problems.drain(..).map(|problem| problem.message()));
                found
            });
            pending.extend(found.references.drain(..).rev().map(|path| (path, None)));
            listing.append(found);
        }
    }
    listing
}
