//! Running `classproof link` on a deployment.

use std::iter;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::observations::Observations;
use crate::classproof::{Classproof, Error, Line};
use crate::jdk::Jdk;

pub(super) struct LinkRun<'a> {
    /// An absolute path, since it is run in the deployment's directory.
    pub binary: &'a Path,
    pub jdk: &'a Jdk,
    pub arguments: &'a [String],
}

impl LinkRun<'_> {
    /// The lines of `link`. For a class that the JVM cannot link, they keep only what `verify` finds
    /// too, so that a fault in code that never runs cannot pass for the fault of the class.
    pub(super) fn lines(&self, directory: &Path, jvm: &Observations) -> Result<Vec<Line>> {
        let run = |subcommand| {
            let mut command = self.command(subcommand);
            command.current_dir(directory);
            Classproof::lines(command, &[] as &[&str])
        };
        let mut lines = run("link")?;
        let is_ambiguous = |line: &&mut Line| {
            jvm.cannot_link(&line.source)
                && !matches!(line.errors[..], [] | [Error { method: None, member: None, .. }])
        };
        let ambiguous = Vec::from_iter(lines.iter_mut().filter(is_ambiguous));
        let verified = if ambiguous.is_empty() { Vec::new() } else { run("verify")? };
        for line in ambiguous {
            let faults =
                verified.iter().filter(|it| it.source == line.source).flat_map(|it| &it.errors);
            let faults = Vec::from_iter(faults.map(|it| (&it.code, &it.method)));
            line.errors.retain(|error| faults.contains(&(&error.code, &error.method)));
        }
        Ok(lines)
    }

    fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new(self.binary);
        command.args([subcommand, "--closed", "--jdk"]).arg(&self.jdk.home).args(self.arguments);
        command
    }

    /// A line for the shell.
    pub(super) fn replay_command(&self, saved: &Path) -> Result<String> {
        let link = self.command("link");
        let words = iter::once(link.get_program()).chain(link.get_args());
        let words: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
        let command = shlex::try_join(words.iter().map(AsRef::as_ref))?;
        Ok(format!("cd {} && {command}\n", shlex::try_quote(&saved.to_string_lossy())?))
    }
}
