//! The syntax of Java's class path, in which `dir/*` stands for the jars in `dir`.

use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use super::container::WildcardPlace;

/// An element `dir/*`. The launcher lists its jars in the order of the file system.
#[derive(Clone, Debug)]
pub struct Wildcard {
    pub(crate) element: PathBuf,
    /// Where its jars are among the elements of the class path.
    jars: Range<usize>,
}

impl Wildcard {
    pub(super) fn places(&self) -> impl Iterator<Item = WildcardPlace> {
        let wildcard: Arc<Path> = self.element.as_path().into();
        self.jars.clone().map(move |jar| WildcardPlace { wildcard: wildcard.clone(), jar })
    }
}

/// The elements of some class paths, with the jars of each wildcard in order of name.
pub fn split_class_path(class_paths: &[OsString]) -> (Vec<PathBuf>, Vec<Wildcard>) {
    let (mut elements, mut wildcards) = (Vec::new(), Vec::new());
    class_paths.iter().for_each(|path| append_class_path(&mut elements, &mut wildcards, path));
    (elements, wildcards)
}

/// Like [`split_class_path`], for a class path that follows some elements.
pub(crate) fn append_class_path(
    elements: &mut Vec<PathBuf>,
    wildcards: &mut Vec<Wildcard>,
    class_path: &OsStr,
) {
    let or_here = |path: &Path| if path == "" { PathBuf::from(".") } else { path.into() };
    for element in env::split_paths(class_path) {
        match element.parent().filter(|_| element.ends_with("*") && !element.exists()) {
            Some(directory) => {
                let start = elements.len();
                elements.extend(jars_in(or_here(directory)));
                wildcards.push(Wildcard { element, jars: start..elements.len() });
            }
            None => elements.push(or_here(&element)),
        }
    }
}

/// If the directory cannot be listed, this gives the wildcard itself, to be reported as missing.
fn jars_in(directory: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&directory) else { return vec![directory.join("*")] };
    let is_jar = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        // The launcher joins the names into a class path again, where a separator would split one.
        matches!(name.as_encoded_bytes().last_chunk(), Some(b".jar" | b".JAR"))
            && env::split_paths(&name).count() == 1
    };
    let mut jars: Vec<PathBuf> = entries.flatten().filter(is_jar).map(|it| it.path()).collect();
    jars.sort();
    jars
}
