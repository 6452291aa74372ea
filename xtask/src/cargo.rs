//! Running cargo on the workspace.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::{self, PathBuf};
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
    let mut cargo = command();
    cargo.args(["build", "--release", "--package", package, "--bin", binary]);
    process::run(cargo.arg("--target-dir").arg(&target))?;
    Ok(target.join(format!("release/{binary}{EXE_SUFFIX}")))
}
