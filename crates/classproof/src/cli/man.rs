//! `classproof man`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use classproof_analysis::text::Printable;

use super::arguments::Cli;
use super::output::{Content, emit};
use super::{Status, fail};

pub(super) const NOTES: &str = "\
Examples:
  classproof man ~/.local/share/man/man1 && man classproof-verify";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// Where to write a page for classproof, and one for each command
    directory: PathBuf,
}

pub(super) fn run(Arguments { directory }: Arguments) -> Result<Status, Status> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    fs::create_dir_all(&directory)
        .and_then(|()| write_pages(&mut command, None, &directory))
        .map_err(|error| fail(format_args!("cannot write {}: {error}", directory.display())))?;
    let written = Printable(directory.display());
    emit(None, Content::Plain, |out| writeln!(out, "wrote the manual pages to {written}"))?;
    Ok(Status::Accepted)
}

/// The generator's own synopsis has no values of options, and its notes have no sections.
fn write_pages(command: &mut Command, parent: Option<&str>, directory: &Path) -> io::Result<()> {
    let man = Man::new(command.clone()).source(concat!("classproof ", env!("CARGO_PKG_VERSION")));
    let mut out = File::create(directory.join(man.get_filename()))?;
    man.render_title(&mut out)?;
    man.render_name_section(&mut out)?;
    let usage = command.render_usage().to_string();
    write_section(&mut out, "Synopsis", usage.trim_start_matches("Usage: "))?;
    man.render_options_section(&mut out)?;
    if command.has_subcommands() {
        man.render_subcommands_section(&mut out)?;
    }
    let notes = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    for paragraph in notes.split_terminator("\n\n") {
        let (heading, text) = paragraph.split_once(":\n").unwrap_or(("Notes", paragraph));
        write_section(&mut out, heading, text)?;
    }
    if let Some(parent) = parent {
        let mut roff = Roff::new();
        roff.control("SH", ["SEE ALSO"]).text([bold(parent), roman("(1)")]).to_writer(&mut out)?;
    }
    let name = command.get_display_name().unwrap_or(command.get_name()).to_owned();
    command.get_subcommands_mut().try_for_each(|it| write_pages(it, Some(&name), directory))
}

/// Writes a section whose lines are not filled, so that they stay as they are.
fn write_section(out: &mut impl Write, heading: &str, text: &str) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
    text.lines().for_each(|line| _ = roff.text([roman(line)]));
    roff.control("fi", []).to_writer(out)
}
