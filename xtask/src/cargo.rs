//! Running cargo on the workspace.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{process, workspace};

/// The cargo that started this task, in the root of the checkout.
pub fn command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(workspace::root());
    cargo
}

/// Builds one binary in release mode, and gives its path.
pub fn build_release(package: &str, binary: &str) -> Result<PathBuf> {
    let target = env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| Ok(workspace::root().join("target")), path::absolute)?;
    build_release_of(workspace::root(), &target, package, binary)
}

/// Builds one binary of the workspace at `root` into the directory `target`, and gives its path.
pub fn build_release_of(
    root: &Path,
    target: &Path,
    package: &str,
    binary: &str,
) -> Result<PathBuf> {
    let mut cargo = command();
    cargo.current_dir(root).args(["build", "--release", "--package", package, "--bin", binary]);
    process::run(cargo.arg("--target-dir").arg(target))?;
    Ok(target.join(format!("release/{binary}{EXE_SUFFIX}")))
}
