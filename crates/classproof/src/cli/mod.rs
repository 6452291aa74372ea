//! The command line.

mod argument_file;
mod arguments;
mod assumptions;
mod certify;
mod check;
mod common;
mod explain;
mod frames;
mod generated;
mod link;
mod progress;
mod show;
mod verdicts;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::report;
use arguments::{Cli, Command};

/// The exit statuses, which are a stable interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Accepted = 0,
    Rejected = 1,
    /// Wrong usage, an unreadable input, no class at all, or a class that is undecided.
    Trouble = 2,
}

/// Runs the `classproof` command. The first argument is the program's name.
pub fn run(arguments: impl Iterator<Item = OsString>) -> ExitCode {
    let arguments = argument_file::expand(arguments).map_err(fail);
    let outcome = arguments.and_then(|arguments| match Cli::parse_from(arguments).command {
        Command::Verify(arguments) => verify::run(arguments),
        Command::Link(arguments) => link::run(arguments),
        Command::Assumptions(arguments) => assumptions::run(arguments),
        Command::Frames(arguments) => frames::run(arguments),
        Command::Certify(arguments) => certify::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Completions(arguments) => generated::completions(arguments),
        Command::Man(arguments) => generated::man(arguments),
    });
    let (Ok(status) | Err(status)) = outcome;
    ExitCode::from(status as u8)
}

fn fail(error: impl std::fmt::Display) -> Status {
    // If standard error is gone too, the status is all that is left to say it with.
    let _ = report::style::write_error(&mut anstream::stderr(), error);
    Status::Trouble
}

fn warn(warning: impl std::fmt::Display) {
    let _unheard = report::style::write_warning(&mut anstream::stderr(), warning);
}
