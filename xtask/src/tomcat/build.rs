//! Turning a case into a war, and a jar for the common loader.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::case::{Destination, WarCase};
use super::installation::Installation;
use crate::changes;
use crate::jar::{self, Entry};
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::server::Server;

const PARENT_FIRST: &[u8] = br#"<Context><Loader delegate="true"/></Context>"#;
const MULTI_RELEASE: &[u8] = b"Manifest-Version: 1.0\nMulti-Release: true\n";

/// The bytes of the two archives.
pub(super) struct BuiltWar {
    pub(super) war: Vec<u8>,
    pub(super) shared: Option<Vec<u8>>,
}

pub(super) struct WarBuilder<'a> {
    tomcat: &'a Installation,
    servlet_api: Vec<Entry>,
    compiler: Server,
}

/// The contents of a war, while they are collected.
#[derive(Default)]
struct WarContents {
    files: Vec<Entry>,
    archives: BTreeMap<String, Vec<Entry>>,
}

impl<'a> WarBuilder<'a> {
    pub(super) fn new(tomcat: &'a Installation, jdk: &Jdk) -> Result<Self> {
        // For a later release, javac refuses a class in a package of the JDK.
        let compiler = changes::PROGRAM.start(jdk, "SourceCompiler", &["--release=8".into()])?;
        Ok(Self { tomcat, servlet_api: jar::read(&tomcat.library("servlet-api.jar")?)?, compiler })
    }

    pub(super) fn build(&mut self, case: &WarCase) -> Result<BuiltWar> {
        let (mut war, mut shared) = (WarContents::default(), Vec::new());
        let class_path = tempfile::tempdir()?;
        write_below(class_path.path(), &self.servlet_api)?;
        for section in &case.sections {
            let classes = self.compile(&case.source(section), class_path.path())?;
            write_below(class_path.path(), &classes)?;
            match &section.destination {
                Destination::Absent => {}
                Destination::Shared => shared.extend(classes),
                Destination::Request => war.add("WEB-INF/classes", classes),
                Destination::War(path) => war.add(path, classes),
            }
        }
        for jar in &case.bundled {
            war.files
                .push(Entry::stored(&format!("WEB-INF/lib/{jar}"), &self.tomcat.library(jar)?));
        }
        if case.is_parent_first {
            war.files.push(Entry::stored("META-INF/context.xml", PARENT_FIRST));
        }
        let shared = (!shared.is_empty()).then(|| jar::write(&shared)).transpose()?;
        Ok(BuiltWar { war: war.pack()?, shared })
    }

    fn compile(&mut self, source: &str, class_path: &Path) -> Result<Vec<Entry>> {
        let (sources, classes) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let file = sources.path().join("Section.java");
        fs::write(&file, source)?;
        let request = [classes.path(), class_path, &file].map(Path::to_string_lossy);
        let verdict = self.compiler.ask(&request)?;
        ensure!(verdict == Verdict::Ok, "{}", verdict.message());
        read_below(classes.path())
    }
}

impl WarContents {
    /// `place` is a directory, an archive, or a directory after an archive's `!/`.
    fn add(&mut self, place: &str, classes: Vec<Entry>) {
        let (entries, directory) = match place.split_once("!/") {
            Some((archive, directory)) => {
                (self.archives.entry(archive.into()).or_default(), directory)
            }
            None if place.contains('.') => (self.archives.entry(place.into()).or_default(), ""),
            None => (&mut self.files, place),
        };
        for mut class in classes {
            if !directory.is_empty() {
                class.path = format!("{directory}/{}", class.path);
            }
            entries.push(class);
        }
    }

    fn pack(mut self) -> Result<Vec<u8>> {
        for (path, mut entries) in self.archives {
            if entries.iter().any(|entry| entry.path.starts_with("META-INF/versions/")) {
                entries.insert(0, Entry::stored("META-INF/MANIFEST.MF", MULTI_RELEASE));
            }
            self.files.push(Entry::stored(&path, &jar::write(&entries)?));
        }
        jar::write(&self.files)
    }
}

fn read_below(directory: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for file in WalkDir::new(directory).sort_by_file_name() {
        let file = file?.into_path();
        if file.is_file() {
            let path = file.strip_prefix(directory)?.to_string_lossy().replace('\\', "/");
            entries.push(Entry::stored(&path, &fs::read(&file)?));
        }
    }
    Ok(entries)
}

fn write_below(directory: &Path, entries: &[Entry]) -> Result<()> {
    for entry in entries {
        let file = directory.join(&entry.path);
        fs::create_dir_all(file.parent().context("an entry has no name")?)?;
        fs::write(file, entry.contents()?)?;
    }
    Ok(())
}
