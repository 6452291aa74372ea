//! The binary under test, driven as a user would drive it.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::jdk::Jdk;
use crate::{process, workspace};

/// How to get the binary.
#[derive(clap::Args)]
pub struct Origin {
    /// Use this classproof binary instead of building one in release mode
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

pub struct Classproof {
    binary: PathBuf,
}

/// One line of `--format jsonl`.
#[derive(Debug, Deserialize)]
pub struct Line {
    pub source: String,
    pub verdict: String,
    pub errors: Vec<Error>,
    /// The JVM would pick another copy of this class.
    #[serde(default)]
    pub shadowed: bool,
}

#[derive(Debug, Deserialize)]
pub struct Error {
    pub code: String,
    pub jvm_error: Option<String>,
    pub method: Option<String>,
    pub pc: Option<u32>,
    pub message: String,
}

impl Classproof {
    pub fn obtain(origin: &Origin) -> Result<Self> {
        let binary = origin.binary.clone().map_or_else(build, Ok)?;
        Ok(Self { binary })
    }

    /// Runs `classproof verify --closed` against `jdk`, with further options and the inputs.
    pub fn verify(&self, jdk: &Jdk, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<Line>> {
        let mut command = Command::new(&self.binary);
        command.args(["verify", "--closed", "--format", "jsonl", "--jdk"]).arg(&jdk.home);
        let output = command.args(arguments).output().context("cannot run classproof")?;
        // Statuses up to 2 come with verdicts. Anything else is a crash.
        ensure!(
            matches!(output.status.code(), Some(0..=2)) && !output.stdout.is_empty(),
            "classproof failed ({}): {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        lines.collect::<Result<_, _>>().context("classproof printed malformed JSON")
    }
}

fn build() -> Result<PathBuf> {
    let target = env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| workspace::root().join("target"), PathBuf::from);
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--release", "--package", "classproof", "--target-dir"]).arg(&target);
    process::run(cargo.arg("--manifest-path").arg(workspace::root().join("Cargo.toml")))?;
    Ok(target.join(format!("release/classproof{EXE_SUFFIX}")))
}

impl Line {
    /// The verdict in the oracle's terms: `ok`, or the error that the JVM would throw.
    pub fn label(&self) -> &str {
        let thrown = self.errors.first().and_then(|error| error.jvm_error.as_deref());
        match (self.verdict.as_str(), thrown) {
            ("verified", _) => "ok",
            ("rejected", Some(error)) => error,
            (verdict, _) => verdict,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] ", self.code)?;
        match (&self.method, self.pc) {
            (Some(method), Some(pc)) => write!(f, "{method} @{pc}: ")?,
            (Some(method), None) => write!(f, "{method}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}
