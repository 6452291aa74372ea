//! One command line of a script, split as a shell would split it.

use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

pub(super) struct Invocation {
    /// The leading words of the form `NAME=VALUE`. A later one overrides an earlier one.
    environment: Vec<String>,
    arguments: Vec<String>,
    /// The file that a last word of the form `<FILE` names.
    stdin: Option<String>,
}

impl Invocation {
    pub(super) fn parse(line: &str) -> Result<Self> {
        let mut environment = shlex::split(line).with_context(|| format!("cannot split {line}"))?;
        let assignments = environment.iter().take_while(|word| word.contains('=')).count();
        let mut arguments = environment.split_off(assignments);
        let stdin = arguments.pop_if(|word| word.starts_with('<')).map(|word| word[1..].to_owned());
        Ok(Self { environment, arguments, stdin })
    }

    /// The subcommand under which the summary counts this run.
    pub(super) fn subcommand(&self) -> &str {
        let asks_for_help = self.arguments.iter().any(|word| word == "--help" || word == "-h");
        match self.arguments.first() {
            Some(first) if !asks_for_help && !first.contains('-') => first,
            _ => "help",
        }
    }

    /// The environment holds only what the script sets, so that no other JDK can be found.
    pub(super) fn command(&self, binary: &Path, directory: &Path) -> Result<Command> {
        let mut command = Command::new(binary);
        command.current_dir(directory).args(&self.arguments).env_clear();
        command.envs(self.environment.iter().filter_map(|word| word.split_once('=')));
        match &self.stdin {
            Some(file) => command.stdin(File::open(directory.join(file))?),
            None => command.stdin(Stdio::null()),
        };
        Ok(command)
    }

    /// The shell command that runs the same as [`command`](Self::command).
    pub(super) fn for_shell(&self, binary: &Path, directory: &Path) -> String {
        let mut words = vec![format!("cd {} && env -i", quote(directory))];
        words.extend(self.environment.iter().map(quote));
        words.push(quote(binary));
        words.extend(self.arguments.iter().map(quote));
        words.extend(self.stdin.iter().map(|file| format!("<{}", quote(file))));
        words.join(" ")
    }
}

/// Quotes a word for a script or a shell.
pub(super) fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    shlex::try_quote(&word).expect("paths and arguments hold no NUL").into_owned()
}
