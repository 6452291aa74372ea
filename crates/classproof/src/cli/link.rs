//! `classproof link`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::Options;
use classproof_core::fault::FaultCode;

use super::Status;
use super::arguments::{JvmOptions, Output};
use super::open::cannot_open;
use super::progress::with_progress;
use super::suppression::Suppression;

pub(super) const NOTES: &str = "\
Examples:
  classproof link app.jar --classpath 'lib/*'
  classproof link --release 8 library.jar --ignore org.slf4j
  classproof link app.jar lib/*.jar --entry com.example.Main --baseline link.json

Exit status:
  0  there is no finding, or each is set aside; with --fail-on error, each is a warning
  1  a class is rejected, or one of its references would fail
  2  a class is undecided, an input is unreadable, or there is no class at all";

#[derive(Debug, Args)]
#[command(mut_arg("entry", |entry| entry.conflicts_with_all(["assumptions", "isolate"])))]
pub(super) struct Arguments {
    /// Class files, directories or archives
    #[arg(required_unless_present = "assumptions", value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// A file from `classproof assumptions`, whose classes are linked without their code
    #[arg(long, value_name = "FILE")]
    assumptions: Vec<PathBuf>,

    /// The class path is not complete: assume what is needed of a class that is absent
    #[arg(long, conflicts_with = "closed")]
    open: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    suppression: Suppression,

    #[command(flatten)]
    jvm: JvmOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { inputs, assumptions, open: is_open, suppression, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    let baseline = suppression.read_baseline()?;
    let options = if suppression.write_baseline {
        jvm.options_for_writing(inputs)
    } else {
        jvm.options(inputs)
    };
    let options = Options {
        assumption_files: assumptions,
        closed: Some(!is_open),
        checks_providers: true,
        ..options
    };
    let (analysis, pool) = jvm.open_for_linking(&options, output.quiet)?;
    spelling.mapping.consult(&analysis);
    let entries = suppression.entries(&analysis, &spelling.mapping)?;
    let linking = with_progress(&pool, output.quiet, |progress| {
        analysis.link(jvm.engine(), &entries, progress)
    });
    let mut linking = linking.map_err(cannot_open)?;

    let mut notes = suppression.apply(&mut linking, baseline, &spelling.mapping, output.quiet)?;
    if jvm.classpath.is_empty()
        && jvm.container.is_empty()
        && jvm.modules.module_path.is_none()
        && linking.verdicts.faults().any(|(_, fault)| fault.code == FaultCode::MissingClass)
    {
        notes.push(
            "no class path was given: pass --classpath, or --open to assume what is absent".into(),
        );
    }
    Ok(output.report(&linking, &spelling, &notes))
}
