//! `classproof assumptions`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::Options;
use classproof_analysis::text::counted;

use super::arguments::{JvmOptions, Output};
use super::open::cannot_open;
use super::output::require_apart;
use super::progress::with_progress;
use super::{Status, fail};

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
    // What happens to lie beside a jar is among the things to be assumed.
    let options = Options { ignores_manifest_class_path: true, ..jvm.options_for_writing(inputs) };
    let (analysis, pool) = jvm.open_for_linking(&options, output.quiet)?;
    let context =
        with_progress(&pool, output.quiet, |progress| analysis.assumptions(jvm.engine(), progress));
    let context = context.map_err(cannot_open)?;

    if !analysis.problems.is_empty() || context.is_empty() {
        output.report(&context.linking, &spelling, &[]);
        return Err(fail(format_args!("{} is not written", file.display())));
    }
    context.write(&file).map_err(fail)?;
    let count = counted(context.assumption_count(), "assumption", "assumptions");
    Ok(output.report(&context.linking, &spelling, &[format!("{} has {count}", file.display())]))
}
