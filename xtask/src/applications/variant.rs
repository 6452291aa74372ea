//! An application with one component removed or swapped.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::application::Application;
use super::component::{Component, Extent};
use super::culprit::Culprit;
use super::versions::OtherVersion;
use super::{archive, manifest, tree};
use crate::workspace;

pub(super) struct BrokenVariant<'a> {
    pub(super) application: &'a Application,
    /// The directory of the healthy application.
    pub(super) home: &'a Path,
    pub(super) component: &'a Component,
    /// What takes the component's place. It gets the component's file name, to keep the order.
    pub(super) replacement: Option<OtherVersion>,
}

impl BrokenVariant<'_> {
    pub(super) fn name(&self) -> String {
        match &self.replacement {
            None => format!("without-{}", self.component.label()),
            Some(version) => format!("swap-{}-for-{}", self.component.label(), version.label()),
        }
    }

    pub(super) fn culprit(&self) -> Culprit {
        let new = self.replacement.iter().flat_map(|version| version.classes.keys());
        Culprit {
            jar: self.component.jar_name(),
            classes: self.component.classes.keys().chain(new).cloned().collect(),
            is_swapped: self.replacement.is_some(),
        }
    }

    /// Its directory in the cache, which is made on first use.
    pub(super) fn directory(&self) -> Result<PathBuf> {
        let name = format!("applications/{}/variants/{}", self.application.name, self.name());
        Ok(fs::canonicalize(workspace::cached_directory(&name, |it| self.write(it))?)?)
    }

    pub(super) fn write(&self, directory: &Path) -> Result<()> {
        tree::link(self.home, directory)?;
        let file = directory.join(&self.component.file);
        fs::remove_file(&file)?;
        self.write_changed(&file).with_context(|| format!("cannot make {}", self.name()))
    }

    fn write_changed(&self, file: &Path) -> Result<()> {
        let original = || archive::open(&self.home.join(&self.component.file));
        let replacement = self.replacement.as_ref();
        match &self.component.extent {
            Extent::Whole => replacement
                .map_or(Ok(()), |it| manifest::copy_without_class_path(&it.jar, file).map(drop)),
            Extent::NestedJar(nested) => {
                let added = replacement.map(|it| as_nested_jar(it, nested)).transpose()?;
                archive::rewrite(&mut original()?, |entry| entry != nested, added.as_slice(), file)
            }
            Extent::Library(_) => {
                let added = replacement.map(class_entries).transpose()?.unwrap_or_default();
                let changed = self.culprit().classes;
                let keep =
                    |it: &str| archive::class_name(it).is_none_or(|it| !changed.contains(it));
                archive::rewrite(&mut original()?, keep, &added, file)
            }
        }
    }
}

fn as_nested_jar(version: &OtherVersion, entry: &str) -> Result<(String, Vec<u8>)> {
    let scratch = tempfile::tempdir()?;
    let copy = scratch.path().join("copy.jar");
    manifest::copy_without_class_path(&version.jar, &copy)?;
    Ok((entry.to_owned(), fs::read(copy)?))
}

fn class_entries(version: &OtherVersion) -> Result<Vec<(String, Vec<u8>)>> {
    let mut jar = archive::open(&version.jar)?;
    let mut entries = archive::entries(&jar)?;
    entries.retain(|it| archive::class_name(it).is_some_and(|it| version.classes.contains_key(it)));
    let read = |entry: String| archive::contents(&mut jar, &entry).map(|bytes| (entry, bytes));
    entries.into_iter().map(read).collect()
}
