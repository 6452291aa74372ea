//! `classproof assumptions`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{JvmOptions, Output};
use super::common::{open, require_apart};
use super::progress::with_progress;
use super::{Status, fail};
use crate::assumption_file::{AssumptionFile, ClassEntry};
use crate::text::counted;
use crate::verify::{Request, Task, Verification};

pub(super) const NOTES: &str = "\
Examples:
  classproof assumptions library.jar -o library.json
  classproof link --assumptions library.json --classpath 'lib/*'";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// Class files, directories or archives
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// The JSON file to write
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    file: PathBuf,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jvm: JvmOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { inputs, file, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    require_apart(&file, &inputs)?;
    if jvm.closed {
        return Err(fail("--closed leaves nothing to assume; for a whole class path, use `link`"));
    }
    let (setup, pool) = open(inputs, jvm, |usual| Request { task: Task::Record, ..usual })?;
    let (verification, entries) =
        with_progress(&pool, output.quiet, |progress| Verification::record(setup, progress));

    if !verification.setup.problems.is_empty() || entries.is_empty() {
        output.report(&verification, &spelling, &[]);
        return Err(fail(format_args!("{} is not written", file.display())));
    }
    let count = counted(
        entries.iter().map(ClassEntry::assumption_count).sum(),
        "assumption",
        "assumptions",
    );
    AssumptionFile::write(&file, verification.setup.release, entries.into_iter()).map_err(fail)?;
    Ok(output.report(&verification, &spelling, &[format!("{} has {count}", file.display())]))
}
