//! The binary under test, driven as a user would drive it.

use std::collections::BTreeMap;
use std::env;
use std::ffi::OsStr;
use std::fmt;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::jdk::Jdk;
use crate::{cargo, process, workspace};

/// The environment variable that names the program which `--proved` runs.
pub const REFERENCE: &str = "CLASSPROOF_REFERENCE";

/// How to get the binary.
#[derive(clap::Args)]
pub struct BinaryArgs {
    /// Use this classproof binary instead of building one in release mode
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

pub struct Classproof {
    binary: PathBuf,
    reference: Option<PathBuf>,
}

/// One line of `--format jsonl`.
#[derive(Debug, Deserialize)]
pub struct Line {
    pub source: String,
    pub class: Option<String>,
    pub verdict: String,
    pub errors: Vec<Error>,
    /// Whether the JVM would pick another copy of this class.
    #[serde(default)]
    pub shadowed: bool,
    /// The repairs that `frames` has made, if it changed the class.
    pub repaired: Option<Vec<serde::de::IgnoredAny>>,
    pub unproved: Option<Error>,
    pub unstable: Option<ReferenceResult>,
}

/// The extracted verifier's result for a class, which `--unstable-compare` adds.
#[derive(Debug, Deserialize)]
pub struct ReferenceResult {
    /// `frames` or `inference` if the reference confirms the class, or else its cause for refusing.
    pub reference: String,
    /// The interfaces among the class itself and those that its errors name, written as in the
    /// errors.
    pub interfaces: Vec<String>,
}

#[derive(Debug, Deserialize)]
pub struct Error {
    #[serde(alias = "cause")]
    pub code: String,
    pub jvm_error: Option<String>,
    pub method: Option<String>,
    pub descriptor: Option<String>,
    pub pc: Option<u32>,
    pub message: String,
    /// From `link`: the class that is missing, or that the reference names.
    pub target: Option<String>,
    pub member: Option<String>,
    pub member_descriptor: Option<String>,
    pub supplier: Option<String>,
}

impl Classproof {
    pub fn obtain(origin: &BinaryArgs) -> Result<Self> {
        let binary = origin
            .binary
            .clone()
            .map_or_else(|| cargo::build_release("classproof", "classproof"), Ok)?;
        Ok(Self { binary, reference: None })
    }

    pub fn binary(&self) -> &Path {
        &self.binary
    }

    /// Builds what `--proved` runs, unless the environment names it.
    pub fn with_reference(self) -> Result<Self> {
        if env::var_os(REFERENCE).is_some() {
            return Ok(self);
        }
        let (proofs, mut make) = (workspace::root().join("proofs"), Command::new("make"));
        process::run(make.arg("-sC").arg(&proofs).arg("reference").stdout(std::io::stderr()))?;
        Ok(Self { reference: Some(proofs.join("build/classproof-reference")), ..self })
    }

    /// `classproof verify --closed` against `jdk`, which still needs its inputs.
    pub fn command(&self, jdk: &Jdk) -> Command {
        self.closed("verify", jdk)
    }

    /// Runs [`command`](Self::command) with further options and the inputs.
    pub fn verify(&self, jdk: &Jdk, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<Line>> {
        Self::lines(self.command(jdk), arguments)
    }

    /// Runs `classproof link --closed` against `jdk`, with further options and the inputs.
    pub fn link(&self, jdk: &Jdk, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<Line>> {
        Self::lines(self.closed("link", jdk), arguments)
    }

    pub fn write_assumptions(&self, jdk: &Jdk, input: &Path, file: &Path) -> Result<()> {
        let mut command = self.open("assumptions", jdk);
        command.arg(input).arg("-o").arg(file);
        Self::lines(command, &["--quiet"]).map(drop)
    }

    pub fn frames(&self, jdk: &Jdk, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<Line>> {
        Self::lines(self.open("frames", jdk), arguments)
    }

    /// `classproof micro`, which may be run in any directory.
    pub fn micro(&self) -> Result<Command> {
        let mut command = Command::new(std::path::absolute(&self.binary)?);
        command.arg("micro");
        Ok(command)
    }

    /// Any subcommand against `jdk`.
    pub fn open(&self, subcommand: &str, jdk: &Jdk) -> Command {
        let mut command = Command::new(&self.binary);
        command.args([subcommand, "--jdk"]).arg(&jdk.home);
        command.envs(self.reference.iter().map(|reference| (REFERENCE, reference)));
        command
    }

    /// Any subcommand against `jdk`, with `--closed`.
    pub fn closed(&self, subcommand: &str, jdk: &Jdk) -> Command {
        let mut command = self.open(subcommand, jdk);
        command.arg("--closed");
        command
    }

    pub fn lines(mut command: Command, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<Line>> {
        command.arg("--format=jsonl").args(arguments);
        let output = command.output().context("cannot run classproof")?;
        ensure!(
            gave_verdicts(output.status) && !output.stdout.is_empty(),
            "classproof failed ({}): {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        lines.collect::<Result<_, _>>().context("classproof printed malformed JSON")
    }

    /// How many classes get each verdict, or are `shadowed`. Holds only one line at a time.
    pub fn count_verdicts(
        mut command: Command,
        inputs: &[PathBuf],
    ) -> Result<BTreeMap<String, usize>> {
        command.args(["--format=jsonl", "--quiet"]).args(inputs).stdout(Stdio::piped());
        let mut process = command.spawn().context("cannot run classproof")?;
        let output = BufReader::new(process.stdout.take().expect("stdout is piped"));
        let mut counts = BTreeMap::new();
        for line in serde_json::Deserializer::from_reader(output).into_iter() {
            let Line { verdict, shadowed, .. } =
                line.context("classproof printed malformed JSON")?;
            *counts.entry(if shadowed { "shadowed".into() } else { verdict }).or_default() += 1;
        }
        let status = process.wait()?;
        ensure!(gave_verdicts(status) && !counts.is_empty(), "classproof failed ({status})");
        Ok(counts)
    }
}

/// Statuses up to 2 come with verdicts. Anything else is a crash.
pub fn gave_verdicts(status: ExitStatus) -> bool {
    matches!(status.code(), Some(0..=2))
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
