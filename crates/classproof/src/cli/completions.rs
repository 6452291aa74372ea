//! `classproof completions`.

use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Status;
use super::arguments::Cli;
use super::output::{Content, emit};

pub(super) const NOTES: &str = "\
Examples:
  source <(classproof completions bash)    # in ~/.bashrc
  source <(classproof completions zsh)     # in ~/.zshrc, after compinit
  classproof completions fish | source     # in config.fish";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    shell: Shell,
}

pub(super) fn run(Arguments { shell }: Arguments) -> Result<Status, Status> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "classproof", &mut script);
    emit(None, Content::Plain, |out| out.write_all(&script))?;
    Ok(Status::Accepted)
}
