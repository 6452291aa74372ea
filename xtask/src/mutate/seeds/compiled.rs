//! Seeds compiled from the sources in `xtask/seeds`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::jdk::Jdk;
use crate::{process, workspace};

pub(super) fn with_javac() -> Result<PathBuf> {
    let mut javac = Command::new(Jdk::find_compiler(17)?.tool("javac"));
    javac.args(["--release=17", "-g", "-parameters"]);
    compile(javac, &["Finally.java", "Classic.java", "Modern.java"])
}

/// Compiles with ecj, because no supported javac still emits `jsr`.
pub(super) fn with_ecj() -> Result<PathBuf> {
    let mut ecj = Command::new("ecj");
    ecj.args(["-1.4", "-target", "1.4", "-nowarn"]);
    compile(ecj, &["Finally.java"]).context("install ecj, or use --quick")
}

pub(super) fn classes_in(directory: &Path) -> Result<Vec<Vec<u8>>> {
    let files = workspace::sorted_entries(&directory.join("seeds"))?;
    Ok(files.iter().map(fs::read).collect::<Result<_, _>>()?)
}

fn compile(mut compiler: Command, names: &[&str]) -> Result<PathBuf> {
    let mut digest = Sha256::new_with_prefix(format!("{compiler:?}"));
    for name in names {
        let source = workspace::root().join("xtask/seeds").join(name);
        digest.update(fs::read(&source)?);
        compiler.arg(source);
    }
    workspace::cached_directory(&format!("seeds/{:.16x}", digest.finalize()), |classes| {
        process::run(compiler.arg("-d").arg(classes))
    })
}
