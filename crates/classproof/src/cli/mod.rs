//! The command line.

mod argument_file;
mod arguments;
mod assumptions;
mod certify;
mod check;

mod completions;
mod explain;
mod folding;
mod frames;
mod hints;
mod java_command;
mod language;
mod link;
mod man;
mod micro;
mod modules;
mod open;
mod output;
mod preflight;
mod progress;
mod show;
mod snippet;
mod suppression;
mod verdicts;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};
use classproof_analysis::report;
use classproof_analysis::text::Printable;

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
    let arguments =
        argument_file::expand(arguments, java_command::start_of_arguments).map_err(fail);
    let outcome = arguments.and_then(|(own, for_java)| match parse(&own)? {
        Command::Verify(arguments) => verify::run(arguments),
        Command::Link(arguments) => link::run(arguments),
        Command::Preflight(arguments) => preflight::run(arguments, &for_java),
        Command::Assumptions(arguments) => assumptions::run(arguments),
        Command::Frames(arguments) => frames::run(arguments),
        Command::Certify(arguments) => certify::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Micro(arguments) => micro::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
        Command::Man(arguments) => man::run(arguments),
    });
    let (Ok(status) | Err(status)) = outcome;
    ExitCode::from(status as u8)
}

/// Parses the arguments. After wrong usage or `--help`, it prints, and gives the status to end with.
fn parse(arguments: &[OsString]) -> Result<Command, Status> {
    let cli = Cli::try_parse_from(arguments).map_err(|mut error| {
        if let Some(hint) = hints::for_usage(&error, arguments) {
            let hint = Printable(hint).to_string().into();
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint]));
        }
        let _unheard = error.print();
        if error.use_stderr() { Status::Trouble } else { Status::Accepted }
    })?;
    hints::for_arguments(arguments).into_iter().for_each(warn);
    Ok(cli.command)
}

fn fail(error: impl std::fmt::Display) -> Status {
    // If standard error is gone too, the status is all that is left to say it with.
    let _ = report::style::write_error(&mut anstream::stderr(), error);
    Status::Trouble
}

fn warn(warning: impl std::fmt::Display) {
    let _unheard = report::style::write_warning(&mut anstream::stderr(), warning);
}
