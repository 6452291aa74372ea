//! The `classproof` command. Imports point one way: cli, report, verify, hierarchy, source, core.

mod cli;
mod hierarchy;
mod report;
mod source;
mod text;
mod verify;

fn main() -> std::process::ExitCode {
    cli::run()
}
