//! Writing the output. Each file is complete before it gets its name, and no path comes from the
//! name of an archive's entry.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::edits::{Edit, Edits};
use super::zip::{Plan, ZipError};
use crate::atomic::replace_file;
use crate::source::Kind;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", .path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: String,
}

impl WriteError {
    fn at<E: ToString>(path: &Path) -> impl Fn(E) -> Self + use<'_, E> {
        move |cause| Self { path: path.into(), cause: cause.to_string() }
    }
}

#[derive(Debug)]
pub(crate) struct Destination<'a> {
    input: &'a Path,
    /// `None` for the input itself.
    output: Option<&'a Path>,
    strips_signatures: bool,
}

impl<'a> Destination<'a> {
    /// Refuses, before any work is done, an output that could harm the input.
    pub(crate) fn new(
        input: &'a Path,
        output: Option<&'a Path>,
        strips_signatures: bool,
    ) -> Result<Self, WriteError> {
        let real_input = input.canonicalize().map_err(WriteError::at(input))?;
        if Kind::of(input) == Some(Kind::Image) {
            return Err(WriteError::at(input)("a JDK image cannot be written"));
        }
        if let Some(output) = output {
            let real = real_path(output).map_err(WriteError::at(output))?;
            let objection = if real == real_input {
                "it is the input; to replace that, pass --in-place"
            } else if input.is_dir()
                && (real.starts_with(&real_input) || real_input.starts_with(&real))
            {
                "the output and the input must not lie in one another"
            } else if input.is_dir() && output.exists() && !output.is_dir() {
                "the input is a directory, so the output must be one"
            } else if !input.is_dir() && output.is_dir() {
                "the input is a file, so the output must be one"
            } else {
                ""
            };
            if !objection.is_empty() {
                return Err(WriteError::at(output)(objection));
            }
        }
        Ok(Self { input, output, strips_signatures })
    }

    /// Runs on the current rayon pool.
    pub(crate) fn write(&self, Edits(mut edits): Edits) -> Result<(), WriteError> {
        // An archive that is the input is refused for a signature, or stripped, even if no class changes.
        if Kind::of(self.input) == Some(Kind::Archive) {
            edits.entry(self.input.into()).or_insert(Edit::Archive(BTreeMap::new()));
        } else if !self.strips_signatures {
            // A refusal must come before any file is written.
            edits.par_iter().try_for_each(|(path, edit)| {
                self.produce(path, Some(edit), &mut io::sink()).map_err(WriteError::at(path))
            })?;
        }
        let files: Vec<(PathBuf, PathBuf)> = match self.output {
            None => edits.keys().map(|path| (path.clone(), path.clone())).collect(),
            Some(output) if self.input.is_dir() => mirror(self.input, output, &edits)?,
            Some(output) => vec![(self.input.into(), output.into())],
        };
        files.par_iter().try_for_each(|(from, to)| self.write_file(from, to, edits.get(from)))
    }

    fn write_file(&self, from: &Path, to: &Path, edit: Option<&Edit>) -> Result<(), WriteError> {
        let metadata = from.metadata().map_err(WriteError::at(from))?;
        if let Some(parent) = to.parent() {
            fs::create_dir_all(parent).map_err(WriteError::at(parent))?;
        }
        let finish = |file: &File| {
            file.set_permissions(metadata.permissions())?;
            // A file in a directory is like an entry in an archive.
            if self.input.is_dir() { file.set_modified(metadata.modified()?) } else { Ok(()) }
        };
        replace_file(to, |out| self.produce(from, edit, out), finish).map_err(|error| match error {
            ZipError::Io(error) => WriteError::at(to)(format!("cannot write it: {error}")),
            error => WriteError::at(from)(error),
        })
    }

    fn produce(
        &self,
        from: &Path,
        edit: Option<&Edit>,
        out: &mut dyn Write,
    ) -> Result<(), ZipError> {
        match edit {
            None => _ = io::copy(&mut File::open(from)?, out)?,
            Some(Edit::Class(class)) => out.write_all(&class.stored)?,
            Some(Edit::Archive(edits)) => {
                let archive = fs::read(from)?;
                Plan::new(&archive, edits, self.strips_signatures)?.write(out)?;
            }
        }
        Ok(())
    }
}

/// Makes the directories and links of `input` in `output`, and lists the files that are to follow.
fn mirror(
    input: &Path,
    output: &Path,
    edits: &BTreeMap<PathBuf, Edit>,
) -> Result<Vec<(PathBuf, PathBuf)>, WriteError> {
    let (mut files, mut roots) = (Vec::new(), vec![input.to_path_buf()]);
    while let Some(root) = roots.pop() {
        for entry in WalkDir::new(&root) {
            let entry = entry.map_err(WriteError::at(&root))?;
            let from = entry.path();
            let to = output.join(from.strip_prefix(input).unwrap_or(from));
            // A link that is there could lead out of the output.
            if from != input && to.is_symlink() {
                fs::remove_file(&to).map_err(WriteError::at(&to))?;
            }
            let leads_to_edit = edits
                .range(from.to_path_buf()..)
                .next()
                .is_some_and(|(it, _)| it.starts_with(from));
            match entry.path_is_symlink() && entry.depth() > 0 {
                true if !leads_to_edit => copy_link(from, &to).map_err(WriteError::at(&to))?,
                true if from.is_dir() => roots.push(from.into()),
                _ if from.is_dir() => fs::create_dir_all(&to).map_err(WriteError::at(&to))?,
                _ if from.is_file() => files.push((from.into(), to)),
                _ => {}
            }
        }
    }
    Ok(files)
}

fn copy_link(from: &Path, to: &Path) -> io::Result<()> {
    let target = from.read_link()?;
    #[cfg(unix)]
    return std::os::unix::fs::symlink(target, to);
    #[cfg(windows)]
    return if from.is_dir() {
        std::os::windows::fs::symlink_dir(target, to)
    } else {
        std::os::windows::fs::symlink_file(target, to)
    };
}

/// Like `canonicalize`, for a path whose last parts need not exist.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let existing = path.ancestors().find(|it| it.exists()).unwrap_or(&path);
    let rest = path.strip_prefix(existing).unwrap_or(&path);
    if rest.components().any(|part| part == std::path::Component::ParentDir) {
        return Err(io::Error::other("it has `..` after a directory that does not exist"));
    }
    Ok(existing.canonicalize()?.components().chain(rest.components()).collect())
}
