//! Listing a directory tree.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use walkdir::{DirEntry, WalkDir};

use super::container::Content;
use super::{Problem, SourceError};

/// Calls `visit` with the relative path and content of each file, in order of name. What cannot
/// be read goes to `problems`, and the rest is still listed.
pub(super) fn list(
    root: &Path,
    problems: &mut Vec<Problem>,
    mut visit: impl FnMut(&[u8], Content) -> Result<(), SourceError>,
) -> Result<(), SourceError> {
    // Links can lead to one directory or archive in very many ways. It is listed once, by its real
    // path if that is in the tree.
    let real_root = root.canonicalize()?;
    let mut linked: HashSet<PathBuf> = HashSet::default();
    let is_new = |entry: &DirEntry| {
        let is_class = entry.path().extension().is_some_and(|it| it == "class");
        let is_link = entry.path_is_symlink() && entry.depth() > 0 && !is_class;
        !is_link
            || entry
                .path()
                .canonicalize()
                .is_ok_and(|real| !real.starts_with(&real_root) && linked.insert(real))
    };
    for found in
        WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_new)
    {
        match found {
            Ok(file) if file.file_type().is_file() => {
                let parts = file.path().strip_prefix(root).unwrap_or(file.path()).iter();
                let parts: Vec<&[u8]> = parts.map(|part| part.as_encoded_bytes()).collect();
                let path = parts.join(&b'/');
                visit(&path, Content::File(Box::new(file.into_path())))?;
            }
            Ok(_) => {}
            Err(error) => {
                let name = error.path().unwrap_or(root).display().to_string();
                // A link that loops or dangles hides no class.
                match error.into_io_error() {
                    Some(error) if error.kind() != std::io::ErrorKind::NotFound => {
                        problems.push(Problem::new(name, error.into()));
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(())
}
