//! Writing the output. Each file is complete before it gets its name, and no path comes from the
//! name of an archive's entry.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::edits::{Edit, Edits};
use super::mirror::Mirror;
use super::zip::{Plan, ZipError};
use crate::atomic::{CopiedMetadata, replace_file};
use crate::path_error::PathError;
use crate::source::Kind;

/// Where an input is written again.
#[derive(Debug)]
pub struct Destination<'a> {
    input: &'a Path,
    real_input: PathBuf,
    /// A real path, or `None` for the input itself.
    output: Option<PathBuf>,
    strips_signatures: bool,
}

impl<'a> Destination<'a> {
    /// Refuses, before any work is done, an output that could harm the input.
    pub fn new(
        input: &'a Path,
        output: Option<&Path>,
        strips_signatures: bool,
    ) -> Result<Self, PathError> {
        let real_input = input.canonicalize().map_err(PathError::at(input))?;
        if Kind::of(input) == Some(Kind::Image) {
            return Err(PathError::at(input)("a JDK image cannot be written"));
        }
        let output = output.map(|output| {
            let real = real_path(output).map_err(PathError::at(output))?;
            objection(&real_input, &real).map_or(Ok(real), |it| Err(PathError::at(output)(it)))
        });
        Ok(Self { input, real_input, output: output.transpose()?, strips_signatures })
    }

    /// Whether the input is an archive whose signature is in the way, even if no class changes.
    pub fn check_signature(&self) -> Result<(), PathError> {
        self.plan(self.input, &BTreeMap::new()).map(drop)
    }

    /// Writes the input with these edits, on the current rayon pool.
    pub fn write(&self, edits: Edits) -> Result<(), PathError> {
        let by_real_path = |(path, edit): (PathBuf, Edit)| {
            Ok((path.canonicalize().map_err(PathError::at(&path))?, edit))
        };
        let mut edits: BTreeMap<PathBuf, Edit> =
            edits.files.into_iter().map(by_real_path).collect::<Result<_, PathError>>()?;
        if !edits.contains_key(&self.real_input) && self.plan(self.input, &BTreeMap::new())? {
            edits.insert(self.real_input.clone(), Edit::Archive(BTreeMap::new()));
        }
        if self.input.is_dir() && !self.strips_signatures {
            // A refusal must come before any file is written.
            edits.par_iter().try_for_each(|(path, edit)| match edit {
                Edit::Archive(edits) => self.plan(path, edits).map(drop),
                Edit::Class(_) => Ok(()),
            })?;
        }
        let write = |from: &PathBuf, to: &PathBuf| self.write_file(from, to, edits.get(from));
        let outcome = match &self.output {
            None => edits.par_iter().try_for_each(|(path, _)| write(path, path)),
            Some(output) if self.input.is_dir() => {
                let changes = |path: &Path| {
                    edits
                        .range(path.to_owned()..)
                        .next()
                        .is_some_and(|(it, _)| it.starts_with(path))
                };
                let mirror = Mirror::plan(&self.real_input, output, changes)?;
                mirror.prepare()?;
                let written = mirror.files.par_iter().try_for_each(|(from, to)| write(from, to));
                written.and_then(|()| mirror.finish())
            }
            Some(output) => write(&self.real_input, output),
        };
        let rest =
            if self.input.is_dir() { "; other files may be written, each whole" } else { "" };
        outcome.map_err(|error| error.followed_by(rest))
    }

    /// Finds what would keep an archive from being written, and says whether it would change.
    fn plan(&self, path: &Path, edits: &BTreeMap<u64, Edit>) -> Result<bool, PathError> {
        if Kind::of(path) != Some(Kind::Archive) {
            return Ok(false);
        }
        let archive = fs::read(path).map_err(PathError::at(path))?;
        let plan = Plan::new(&archive, edits, self.strips_signatures);
        Ok(plan.map_err(PathError::at(path))?.changes_anything())
    }

    fn write_file(&self, from: &Path, to: &Path, edit: Option<&Edit>) -> Result<(), PathError> {
        let metadata = from.metadata().map_err(PathError::at(from))?;
        if let Some(parent) = to.parent() {
            fs::create_dir_all(parent).map_err(PathError::at(parent))?;
        }
        // A file in a directory is like an entry in an archive.
        let copied = CopiedMetadata { metadata: &metadata, with_time: self.input.is_dir() };
        let produce = |out: &mut dyn Write| self.produce(from, edit, out);
        replace_file(to, Some(copied), produce).map_err(|error| match error {
            ZipError::Io(error) => PathError::at(to)(format!("cannot write it: {error}")),
            error => PathError::at(from)(error),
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

/// Why the output may not be written there. Both paths must be canonical.
fn objection(input: &Path, output: &Path) -> Option<&'static str> {
    Some(match input.is_dir() {
        _ if output == input => "it is the input; to replace that, pass --in-place",
        true if output.starts_with(input) || input.starts_with(output) => {
            "the output and the input must not lie in one another"
        }
        true if output.exists() && !output.is_dir() => {
            "the input is a directory, so the output must be one"
        }
        false if output.is_dir() => "the input is a file, so the output must be one",
        _ => return None,
    })
}

/// Like `canonicalize`, for a path whose last parts need not exist.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let existing = path.ancestors().find(|it| it.exists()).unwrap_or(&path);
    let rest = path.strip_prefix(existing).unwrap_or(&path);
    if rest.components().any(|part| part == std::path::Component::ParentDir) {
        return Err(io::Error::other("it has `..` after a directory that does not exist"));
    }
    // A pipe, such as standard output, has no real path.
    let existing = existing.canonicalize().unwrap_or_else(|_| existing.into());
    Ok(existing.components().chain(rest.components()).collect())
}
