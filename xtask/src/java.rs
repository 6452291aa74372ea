//! Compiling and starting the programs in `xtask/java`.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::Result;
use sha2::{Digest, Sha256};

use crate::jdk::Jdk;
use crate::{process, workspace};

/// These could switch verification off or bring in an agent.
const OPTION_VARIABLES: [&str; 3] = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];

/// For a program that links classes when it is asked to, and replies on standard output.
pub const SERVER_FLAGS: &[&str] = &[
    "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
    // The time goes to the JVM's native code: a better compiler or collector only costs cores.
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
];

/// A file or directory in `xtask/java`.
pub fn source(path: &str) -> PathBuf {
    workspace::root().join("xtask/java").join(path)
}

/// Compiles once, into a directory of the cache's `folder` that is named after a digest of it all.
pub fn compile(
    folder: &str,
    sources: &[PathBuf],
    release: u32,
    libraries: &[PathBuf],
) -> Result<PathBuf> {
    let mut digest = Sha256::new_with_prefix(format!("{release} {libraries:?}"));
    for source in sources {
        digest.update(fs::read(source)?);
    }
    workspace::cached_directory(&format!("{folder}/{:.16x}", digest.finalize()), |classes| {
        let mut javac = Command::new(Jdk::find_compiler(release)?.tool("javac"));
        javac.arg(format!("--release={release}")).arg("-d").arg(classes);
        process::run(javac.arg("-cp").arg(env::join_paths(libraries)?).args(sources))
    })
}

/// `java`, with no options from the environment.
pub fn command(jdk: &Jdk) -> Command {
    let mut java = Command::new(jdk.tool("java"));
    for variable in OPTION_VARIABLES {
        java.env_remove(variable);
    }
    java
}
