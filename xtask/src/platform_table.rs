//! The table of Java SE's classes that is built into classproof.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::jdk::Jdk;
use crate::{java, workspace};

const TABLE: &str = "crates/classproof-analysis/src/source/java-se.txt";

/// Write the built-in table of Java SE's classes again, from a whole JDK
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The feature release of the JDK, 24 or later
    #[arg(long, default_value_t = 25)]
    jdk: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let mut java = java::command(&Jdk::find(args.jdk)?);
    let output = java.arg(java::source("table/PlatformTable.java")).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let heading = "# Written by `cargo xtask platform-table`. Flags are hexadecimal.\n";
    fs::write(workspace::root().join(TABLE), [heading.as_bytes(), &output.stdout].concat())
        .with_context(|| format!("cannot write {TABLE}"))
}
