//! The release binary of an earlier commit.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo, process, workspace};

/// Builds the binary on first use, and caches it under the commit's full hash.
pub(super) fn of_commit(commit: &str) -> Result<PathBuf> {
    let hash = full_hash(commit)?;
    let name = format!("classproof{EXE_SUFFIX}");
    let directory = workspace::cached_directory(&format!("compat/{hash}"), |directory| {
        // Outside the checkout, so that cargo reads none of the working tree's configuration.
        let export = tempfile::tempdir()?;
        let (root, archive) = (export.path(), export.path().join("source.tar"));
        process::run(git().args(["archive", &hash, "--output"]).arg(&archive))?;
        process::run(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(root))?;
        let built =
            cargo::build_release_of(root, &root.join("target"), "classproof", "classproof")?;
        fs::copy(built, directory.join(&name))?;
        Ok(())
    })?;
    Ok(directory.join(name))
}

fn full_hash(commit: &str) -> Result<String> {
    let mut git = git();
    git.args(["rev-parse", "--verify", "--end-of-options", &format!("{commit}^{{commit}}")]);
    let output = git.output().context("cannot run git")?;
    ensure!(output.status.success(), "git knows no commit {commit}");
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

fn git() -> Command {
    let mut git = Command::new("git");
    git.current_dir(workspace::root());
    git
}
