//! A jar whose manifest the launcher reads: the main jar, or that of an agent.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use classproof_core::markup::Markup;
use classproof_link::AddedExport;

use super::LaunchError;
use crate::files::read_whole;
use crate::path_error::PathError;
use crate::source::{self, ClassReader, MainSection, Manifest, Purpose, is_named_as};

/// Only a war or an ear has one of these.
const MARKS_OF_DEPLOYMENT: [&str; 4] =
    ["WEB-INF/web.xml", "WEB-INF/classes", "WEB-INF/lib", "META-INF/application.xml"];

#[derive(Clone, Debug, Default)]
pub(crate) struct LaunchedJar {
    pub(crate) path: PathBuf,
    /// Why it cannot be opened as an archive.
    pub(crate) damage: Option<Markup>,
    pub(crate) has_manifest: bool,
    /// Whether it is a war or an ear.
    pub(super) is_deployable: bool,
    pub(crate) headers: MainSection,
    exports: Vec<AddedExport>,
}

impl LaunchedJar {
    /// Like [`Self::open`], but a file that is absent or cannot be read is an error.
    pub(super) fn require(path: &Path) -> Result<Self, LaunchError> {
        let readable = path.metadata().and_then(|found| match found {
            _ if found.is_dir() => Ok(()),
            _ if found.is_file() => File::open(path).map(drop),
            _ => Err(io::Error::other("this is neither a file nor a directory")),
        });
        readable.map_err(PathError::at(path)).map_err(LaunchError::Unreadable)?;
        Ok(Self::open(path))
    }

    /// Reads the manifest of an archive, or of one that is unpacked.
    pub(super) fn open(path: &Path) -> Self {
        let mut jar = Self { path: path.into(), ..Self::default() };
        let manifest = if path.is_dir() { jar.read_directory() } else { jar.read_archive() };
        jar.is_deployable |= is_named_as(path, ".war") || is_named_as(path, ".ear");
        if let Some(bytes) = manifest {
            (jar.has_manifest, jar.headers) = (true, MainSection::parse(&bytes));
            jar.exports = Manifest::parse(&bytes).exports;
        }
        jar
    }

    fn read_directory(&mut self) -> Option<Vec<u8>> {
        self.is_deployable = MARKS_OF_DEPLOYMENT.iter().any(|it| self.path.join(it).exists());
        read_whole(Some(&self.path.join("META-INF/MANIFEST.MF")).filter(|it| it.is_file())?).ok()
    }

    fn read_archive(&mut self) -> Option<Vec<u8>> {
        let mut listing = source::open(&self.path, Purpose::ClassPath, 0);
        self.damage = listing.problems.pop().map(|problem| problem.cause);
        let archive = listing.containers.first()?;
        let is_mark = |path: &[u8]| MARKS_OF_DEPLOYMENT.iter().any(|it| it.as_bytes() == path);
        self.is_deployable = !is_named_as(&self.path, ".jar")
            && archive.files.iter().any(|file| is_mark(archive.path(file)));
        ClassReader::default().manifest(archive)
    }

    /// The name that messages know it by.
    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The value of a header of the manifest's main section, without white space around it.
    pub(crate) fn header(&self, name: &str) -> Option<String> {
        Some(self.headers.value(name)?.trim_matches(|c| c <= ' ').into())
    }

    pub(super) fn exports(&self) -> impl Iterator<Item = AddedExport> {
        self.exports.iter().cloned()
    }

    pub(super) fn is_of_spring_boot(&self) -> bool {
        self.header("Start-Class").is_some()
    }

    /// What an agent adds to the boot class path. A relative path starts beside the agent's jar.
    pub(super) fn boot_class_path(&self) -> Vec<PathBuf> {
        let list = self.header("Boot-Class-Path").unwrap_or_default();
        let real = self.path.canonicalize().unwrap_or_default();
        let resolve = |url: &str| {
            real.with_file_name(&*percent_encoding::percent_decode_str(url).decode_utf8_lossy())
        };
        list.split_whitespace().map(resolve).filter(|path| path.exists()).collect()
    }
}
