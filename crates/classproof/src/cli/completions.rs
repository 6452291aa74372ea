//! `classproof completions` and `classproof man`: files that are made from the arguments' definitions.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::arguments::Cli;
use super::common::{Content, emit};
use super::{Status, fail};
use crate::text::Printable;

pub(super) const COMPLETIONS_NOTES: &str = "\
Examples:
  source <(classproof completions bash)    # in ~/.bashrc
  source <(classproof completions zsh)     # in ~/.zshrc, after compinit
  classproof completions fish | source     # in config.fish";

pub(super) const MAN_NOTES: &str = "\
Examples:
  classproof man ~/.local/share/man/man1 && man classproof-verify";

#[derive(Debug, Args)]
pub(super) struct Completions {
    shell: Shell,
}

#[derive(Debug, Args)]
pub(super) struct Man {
    /// Where to write a page for classproof, and one for each command
    directory: PathBuf,
}

pub(super) fn completions(Completions { shell }: Completions) -> Result<Status, Status> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "classproof", &mut script);
    emit(None, Content::Plain, |out| out.write_all(&script))?;
    Ok(Status::Accepted)
}

pub(super) fn man(Man { directory }: Man) -> Result<Status, Status> {
    std::fs::create_dir_all(&directory)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), &directory))
        .map_err(|error| fail(format_args!("cannot write {}: {error}", directory.display())))?;
    let written = Printable(directory.display());
    emit(None, Content::Plain, |out| writeln!(out, "wrote the manual pages to {written}"))?;
    Ok(Status::Accepted)
}
