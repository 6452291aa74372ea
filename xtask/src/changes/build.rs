//! Turning a case into directories of classes.

use std::collections::btree_map::{BTreeMap, Entry};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use classproof_asm::{AssembledClass, Version};
use sha2::{Digest, Sha256};

use super::PROGRAM;
use super::case::{LibraryChange, Role, Section};
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::server::Server;
use crate::workspace;

/// The first release with nestmates and dynamic constants. Later JVMs share what is built for it.
const USUAL_TARGET: u32 = 11;

/// The release of `javac`, which a case may need.
const NEWEST_TARGET: u32 = 17;

/// The class directories of a library's two versions, and that of its client.
pub(crate) struct BuiltChange {
    pub(crate) old: PathBuf,
    pub(crate) new: PathBuf,
    pub(crate) client: PathBuf,
}

pub(super) struct Builder {
    jdk: Jdk,
    /// The directory of the compiler program's classes, which is named after their digest.
    program: PathBuf,
    /// A compiler for each target release, started when a case is first missing from the cache.
    compilers: BTreeMap<u32, Server>,
}

impl Builder {
    pub(super) fn new() -> Result<Self> {
        let jdk = Jdk::find_compiler(NEWEST_TARGET)?;
        Ok(Self { jdk, program: PROGRAM.compiled()?, compilers: BTreeMap::new() })
    }

    /// Builds a case for the JVM of `release`.
    pub(super) fn build(&mut self, case: &LibraryChange, release: u32) -> Result<BuiltChange> {
        let target = release.min(USUAL_TARGET).max(case.since);
        let old = self.part(case, target, [Role::Both, Role::Old], None)?;
        let new = self.part(case, target, [Role::Both, Role::New], None)?;
        let client = self.part(case, target, [Role::Client, Role::Main], Some(&old))?;
        Ok(BuiltChange { old, new, client })
    }

    /// Builds some sections once, into a directory of the cache that is named after all inputs.
    fn part(
        &mut self,
        case: &LibraryChange,
        target: u32,
        roles: [Role; 2],
        library: Option<&Path>,
    ) -> Result<PathBuf> {
        let (mut assembled, mut sources) = (Vec::new(), Vec::new());
        for section in case.sections.iter().filter(|section| roles.contains(&section.role)) {
            if section.is_assembly {
                assembled.extend(assemble(section, target)?);
            } else if !section.text.is_empty() {
                sources.push(java_source(section));
            }
        }
        let tools = (&self.jdk.version, self.program.file_name(), target);
        let inputs = (tools, library.map(Path::file_name), &assembled, &sources);
        let digest = Sha256::digest(format!("{inputs:?}"));
        workspace::cached_directory(&format!("changes/{digest:.16x}"), |classes| {
            for class in &assembled {
                class.write_below(classes)?;
            }
            self.compile(target, &sources, library.unwrap_or(classes), classes)
        })
    }

    fn compile(
        &mut self,
        target: u32,
        sources: &[String],
        library: &Path,
        classes: &Path,
    ) -> Result<()> {
        if sources.is_empty() {
            return Ok(());
        }
        let directory = tempfile::tempdir()?;
        let mut request = vec![classes.display().to_string(), library.display().to_string()];
        for (index, source) in sources.iter().enumerate() {
            let file = directory.path().join(format!("Section{index}.java"));
            fs::write(&file, source)?;
            request.push(file.display().to_string());
        }
        let compiler = match self.compilers.entry(target) {
            Entry::Occupied(compiler) => compiler.into_mut(),
            Entry::Vacant(absent) => {
                let option = format!("--release={target}").into();
                absent.insert(PROGRAM.start(&self.jdk, "SourceCompiler", &[option])?)
            }
        };
        let verdict = compiler.ask(&request)?;
        ensure!(verdict == Verdict::Ok, "{}", verdict.message());
        Ok(())
    }
}

fn assemble(Section { role, text, .. }: &Section, target: u32) -> Result<Vec<AssembledClass>> {
    let text = match role {
        Role::Main => &format!(
            "class public app/Client, method public static main ([Ljava/lang/String;)V
             {text}
             return"
        ),
        _ => text,
    };
    Ok(classproof_asm::assemble_at(text, Version::of_release(target.try_into()?))?)
}

fn java_source(Section { role, text, .. }: &Section) -> String {
    const CLIENT_HEADER: &str =
        "package app; import lib.*; import java.lang.invoke.*; import java.util.function.*;";
    match role {
        _ if text.trim_start().starts_with("package ") => text.clone(),
        Role::Both | Role::Old | Role::New => format!("package lib; {text}"),
        Role::Client => format!("{CLIENT_HEADER} {text}"),
        Role::Main => format!(
            "{CLIENT_HEADER}
             public class Client {{ public static void main(String[] args) throws Throwable {{
             {text}
             }} }}"
        ),
    }
}
