//! Where the directories, links and files of an input go in the output.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use crate::path_error::PathError;

/// The plan for copying a directory. Each canonical path of the input comes with its path in the output.
#[derive(Debug, Default)]
pub(super) struct Mirror {
    /// Each directory comes after its parent.
    directories: Vec<(PathBuf, PathBuf)>,
    /// The target of each symbolic link, and its place in the output.
    links: Vec<(PathBuf, PathBuf)>,
    pub(super) files: Vec<(PathBuf, PathBuf)>,
}

impl Mirror {
    /// Writes nothing. A link stays one, and leads to the copy of its target if there is any. What
    /// lies outside the input is copied only if it `changes`.
    pub(super) fn plan(
        input: &Path,
        output: &Path,
        changes: impl Fn(&Path) -> bool,
    ) -> Result<Self, PathError> {
        let (mut mirror, mut roots) =
            (Self::default(), vec![(input.to_owned(), output.to_owned())]);
        let mut walked = 0;
        while let Some((root, copy)) = roots.get(walked).cloned() {
            walked += 1;
            for entry in WalkDir::new(&root).sort_by_file_name() {
                let entry = entry.map_err(PathError::at(&root))?;
                let (from, kind) = (entry.path(), entry.file_type());
                let to = moved(from, &root, &copy).unwrap_or_default();
                if kind.is_dir() {
                    mirror.directories.push((from.into(), to));
                } else if kind.is_file() {
                    mirror.files.push((from.into(), to));
                } else if kind.is_symlink() {
                    let text = from.read_link().map_err(PathError::at(from))?;
                    let Ok(target) = from.canonicalize() else {
                        mirror.links.push((text, to));
                        continue;
                    };
                    let first_step = from.with_file_name("").join(&text);
                    let mut steps = first_step.ancestors().filter_map(|it| it.canonicalize().ok());
                    let is_copied =
                        roots.iter().find_map(|(root, copy)| moved(&target, root, copy));
                    if steps.any(|it| it.starts_with(output))
                        || is_copied.is_none() && changes(&target) && output.starts_with(&target)
                    {
                        return Err(PathError::at(from)("it is a link that leads to the output"));
                    }
                    match is_copied {
                        Some(copy) => mirror.links.push((relative(&copy, &to), to)),
                        None if changes(&target) => roots.push((target, to)),
                        None if text.is_absolute() => mirror.links.push((text, to)),
                        None => mirror.links.push((relative(&target, &to), to)),
                    }
                }
            }
        }
        Ok(mirror)
    }

    /// Makes the directories and the links.
    pub(super) fn prepare(&self) -> Result<(), PathError> {
        // A link that is there could lead out of the output.
        let unlink = |path: &Path| if path.is_symlink() { remove(path) } else { Ok(()) };
        for (_, to) in &self.directories {
            unlink(to).and_then(|()| fs::create_dir_all(to)).map_err(PathError::at(to))?;
        }
        for (_, to) in &self.files {
            unlink(to).map_err(PathError::at(to))?;
        }
        for (text, to) in &self.links {
            if to.is_symlink() || to.is_file() {
                remove(to).map_err(PathError::at(to))?;
            }
            link(text, to).map_err(PathError::at(to))?;
        }
        Ok(())
    }

    /// Gives the directories their times and permissions. It must come after the files are written,
    /// since writing changes a time, and a permission could forbid it.
    pub(super) fn finish(&self) -> Result<(), PathError> {
        for (from, to) in self.directories.iter().rev() {
            let metadata = from.metadata().map_err(PathError::at(from))?;
            // Not every system opens a directory.
            let _untimed = fs::File::open(to).and_then(|it| it.set_modified(metadata.modified()?));
            fs::set_permissions(to, metadata.permissions()).map_err(PathError::at(to))?;
        }
        Ok(())
    }
}

/// Where `path` goes if `root` goes to `copy`, unless it lies outside.
fn moved(path: &Path, root: &Path, copy: &Path) -> Option<PathBuf> {
    Some(copy.components().chain(path.strip_prefix(root).ok()?.components()).collect())
}

/// The text with which `link` leads to `target`.
fn relative(target: &Path, link: &Path) -> PathBuf {
    let directory = link.parent().unwrap_or(link);
    let shared =
        target.components().zip(directory.components()).take_while(|(a, b)| a == b).count();
    let up = directory.components().skip(shared).map(|_| Component::ParentDir);
    let text: PathBuf = up.chain(target.components().skip(shared)).collect();
    if text.as_os_str().is_empty() { ".".into() } else { text }
}

/// Removes a file or a link. On Windows, a link to a directory is removed as a directory is.
fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|error| fs::remove_dir(path).map_err(|_| error))
}

fn link(text: &Path, at: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(text, at);
    #[cfg(windows)]
    return if at.with_file_name("").join(text).is_dir() {
        std::os::windows::fs::symlink_dir(text, at)
    } else {
        std::os::windows::fs::symlink_file(text, at)
    };
}
