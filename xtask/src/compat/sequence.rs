//! Running a series of commands with both binaries, and comparing what they do.

use std::fs::File;
use std::io::Seek;
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::difference::{self, Difference};
use super::invocation::{Invocation, quote};
use super::scratch::{self, Files, Scratch};
use super::script::{self, Variables};
use super::sides::Sides;
use super::summary::{RunResult, Summary};
use crate::classproof::gave_verdicts;
use crate::jdk::Jdk;

/// What the commands of a sequence run on.
pub(super) struct Setup {
    /// The heading under which the summary counts the runs.
    pub(super) group: &'static str,
    pub(super) name: String,
    /// The JDK for `JAVA_HOME`, or the reason why the runs are skipped.
    pub(super) jdk: Result<Jdk, String>,
    pub(super) files: Files,
    pub(super) variables: Variables,
}

/// Commands that run one after another, in one directory for each binary.
pub(super) struct CommandSequence {
    pub(super) setup: Arc<Setup>,
    pub(super) commands: Vec<String>,
}

impl CommandSequence {
    pub(super) fn compare(&self, binaries: &Sides<PathBuf>, summary: &Summary) -> Result<()> {
        let Setup { group, name, jdk, files, variables } = &*self.setup;
        let scratch = Scratch::new(files)?;
        let home = jdk.as_ref().map_or_else(|_| String::new(), |jdk| quote(&jdk.home));
        let variables = [&variables[..], &[("JDK", home)]].concat();
        for command in &self.commands {
            let line = script::substitute(&format!("JAVA_HOME=$JDK {command}"), &variables);
            let invocation = Invocation::parse(&line)?;
            if let Err(reason) = jdk {
                summary.note(format!("{group}: skipped runs: {reason}"));
                summary.count(group, invocation.subcommand(), RunResult::Skipped);
                continue;
            }
            let (result, differences) = run(&invocation, binaries, &scratch)?;
            scratch.empty_outputs()?;
            if summary.count(group, invocation.subcommand(), result) {
                let directory = self.save_inputs(&scratch)?;
                let replay = invocation.for_shell(&binaries.new, &directory);
                let differences: Vec<_> = differences.iter().map(ToString::to_string).collect();
                println!("{result}: {name}\n  {replay}\n{}\n", differences.join("\n"));
            }
            if !differences.is_empty() {
                // The new binary must read what the old one wrote, and each difference counts once.
                scratch.copy_old_to(scratch.directories.new.path())?;
            }
        }
        Ok(())
    }

    /// Keeps a directory in which the latest command can be replayed.
    fn save_inputs(&self, scratch: &Scratch) -> Result<PathBuf> {
        let directory = tempfile::Builder::new().prefix("classproof-compat-").tempdir()?.keep();
        scratch.copy_old_to(&directory)?;
        // The command may have changed its inputs in place.
        scratch::write(&self.setup.files, &directory)?;
        Ok(directory)
    }
}

/// Runs both binaries at once, so that their standard output is compared without being stored.
fn run(
    invocation: &Invocation,
    binaries: &Sides<PathBuf>,
    scratch: &Scratch,
) -> Result<(RunResult, Vec<Difference>)> {
    // With a second pair of pipes, each binary could end up waiting for the other.
    let stderr = Sides { old: tempfile::tempfile()?, new: tempfile::tempfile()? };
    let start = |binary: &Path, directory: &Path, stderr: File| {
        let mut command = invocation.command(binary, directory)?;
        let process = command.stdout(Stdio::piped()).stderr(stderr).spawn();
        process.with_context(|| format!("cannot run {}", binary.display()))
    };
    let mut old = start(&binaries.old, scratch.directories.old.path(), stderr.old.try_clone()?)?;
    let mut new = start(&binaries.new, scratch.directories.new.path(), stderr.new.try_clone()?)?;
    let [old_stdout, new_stdout] = [&mut old, &mut new].map(|it| it.stdout.take().expect("piped"));
    let in_stdout = difference::between("stdout", Sides { old: old_stdout, new: new_stdout })?;
    let status = Sides { old: old.wait()?, new: new.wait()? };

    stderr.try_map(|mut file| file.rewind())?;
    let in_stderr = difference::between("stderr", Sides { old: &stderr.old, new: &stderr.new })?;
    let in_status = (status.old != status.new || !gave_verdicts(status.new))
        .then(|| Difference { place: "status".into(), found: status.map(ExitStatus::to_string) });
    let differences = [in_status, in_stdout, in_stderr, scratch.first_difference()?];
    let differences: Vec<_> = differences.into_iter().flatten().collect();
    let result = match status.old.code() {
        _ if !gave_verdicts(status.new) => RunResult::NewCrashed,
        _ if !gave_verdicts(status.old) => RunResult::OldCrashed,
        Some(status) if differences.is_empty() => RunResult::Same { status },
        _ => RunResult::Different,
    };
    Ok((result, differences))
}
