//! Asking `classproof preflight` about a staged directory.

use std::path::{self, Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::classproof::{self, Classproof};

pub(super) struct Preflight {
    /// An absolute path, since each run has its own working directory.
    binary: PathBuf,
}

/// A finding with the severity `error`, and the class that has it.
pub(super) struct PreflightError {
    pub(super) source: String,
    pub(super) class: Option<String>,
    pub(super) error: classproof::Error,
}

#[derive(Deserialize)]
struct PreflightLine {
    source: String,
    class: Option<String>,
    errors: Vec<GradedFinding>,
}

#[derive(Deserialize)]
struct GradedFinding {
    severity: String,
    #[serde(flatten)]
    error: classproof::Error,
}

impl Preflight {
    pub(super) fn new(classproof: &Classproof) -> Result<Self> {
        Ok(Self { binary: path::absolute(classproof.binary())? })
    }

    /// Any subcommand, with as little from the environment as the real runs get.
    pub(super) fn command(&self, subcommand: &str, directory: &Path) -> Command {
        let mut command = Command::new(&self.binary);
        for variable in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
            command.env_remove(variable);
        }
        command.arg(subcommand).current_dir(directory);
        command
    }

    /// The exit status, and how many lines a user sees.
    pub(super) fn default_output(
        &self,
        directory: &Path,
        arguments: &[String],
    ) -> Result<(Option<i32>, usize)> {
        let Output { status, stdout, stderr } = self.output(directory, &[], arguments)?;
        let lines = |bytes: &[u8]| String::from_utf8_lossy(bytes).lines().count();
        Ok((status.code(), lines(&stdout) + lines(&stderr)))
    }

    /// The exit status and the errors.
    pub(super) fn errors(
        &self,
        directory: &Path,
        arguments: &[String],
    ) -> Result<(Option<i32>, Vec<PreflightError>)> {
        let output = self.output(directory, &["--format", "jsonl"], arguments)?;
        let errors = errors_in(&output.stdout).with_context(|| {
            format!("preflight printed malformed JSON in {}", directory.display())
        })?;
        Ok((output.status.code(), errors))
    }

    fn output(&self, directory: &Path, options: &[&str], arguments: &[String]) -> Result<Output> {
        let output = self.command("preflight", directory).args(options).args(arguments).output();
        output.with_context(|| format!("cannot run {}", self.binary.display()))
    }
}

pub(super) fn errors_in(jsonl: &[u8]) -> Result<Vec<PreflightError>> {
    let mut found = Vec::new();
    for line in serde_json::Deserializer::from_slice(jsonl).into_iter() {
        let PreflightLine { source, class, errors } = line?;
        for GradedFinding { error, .. } in errors.into_iter().filter(|it| it.severity == "error") {
            found.push(PreflightError { source: source.clone(), class: class.clone(), error });
        }
    }
    Ok(found)
}

impl PreflightError {
    /// The source, the offset and the wording may differ between directories and versions.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    fn identity(&self) -> (&str, [&Option<String>; 6]) {
        let classproof::Error {
            code, method, descriptor, target, member, member_descriptor, ..
        } = &self.error;
        (code, [&self.class, method, descriptor, target, member, member_descriptor])
    }
}
