//! `classproof link`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::suppress::{Baseline, Pattern};
use classproof_analysis::text::counted;
use classproof_analysis::{Analysis, Mapping, Options};
use classproof_core::fault::FaultCode;
use classproof_core::hierarchy::ClassId;

use super::arguments::{JvmOptions, Output};
use super::open::cannot_open;
use super::progress::with_progress;
use super::{Status, fail, warn};

pub(super) const NOTES: &str = "\
Examples:
  classproof link app.jar --classpath 'lib/*'
  classproof link --release 8 library.jar --ignore org.slf4j
  classproof link app.jar lib/*.jar --entry com.example.Main --baseline link.json

Exit status:
  0  there is no finding, or each is set aside
  1  a class is rejected, or one of its references would fail
  2  a class is undecided, an input is unreadable, or there is no class at all";

#[derive(Debug, Args)]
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Setting findings aside")]
struct Suppression {
    /// Report only what can be reached from this class, or from those that a pattern matches
    #[arg(long, value_name = "CLASS", conflicts_with_all = ["assumptions", "isolate"])]
    entry: Vec<Pattern>,

    /// Leave out findings in or about a package, class or member; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    ignore: Vec<Pattern>,

    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Accept the findings of this run, by writing them to the --baseline file
    #[arg(long, requires = "baseline")]
    write_baseline: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { inputs, assumptions, open: is_open, suppression, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    let mut baseline = match &suppression.baseline {
        _ if suppression.write_baseline => Baseline::recording(),
        Some(path) => Baseline::read(path).map_err(fail)?,
        None => Baseline::default(),
    };
    let options = if suppression.write_baseline {
        jvm.options_for_writing(inputs)
    } else {
        jvm.options(inputs)
    };
    let options = Options { assumption_files: assumptions, closed: Some(!is_open), ..options };
    let (analysis, pool) = jvm.open_for_linking(&options)?;
    spelling.mapping.consult(&analysis);
    let entries = entries(&suppression.entry, &analysis, &spelling.mapping)?;
    let linking = with_progress(&pool, output.quiet, |progress| {
        analysis.link(jvm.engine(), &entries, progress)
    });
    let mut linking = linking.map_err(cannot_open)?;

    let unreachable = linking.suppressed();
    let (ignored, known) =
        linking.suppress_accepted(&suppression.ignore, &mut baseline, &spelling.mapping);
    if let Some(path) = suppression.baseline.as_deref().filter(|_| suppression.write_baseline) {
        if !analysis.problems.is_empty() || !analysis.has_inputs() {
            return Err(fail("the baseline is not written, since not every input could be read"));
        }
        baseline.write(path).map_err(fail)?;
    }
    if let (stale @ 1.., false) = (baseline.stale(), output.quiet) {
        let stale = counted(stale, "finding of the baseline is", "findings of the baseline are");
        warn(format_args!("{stale} gone; renew it with --write-baseline"));
    }

    let set_aside = [
        (unreachable, "not reachable from --entry"),
        (ignored.count, "matched by --ignore"),
        (
            known,
            if suppression.write_baseline { "written to the baseline" } else { "in the baseline" },
        ),
    ];
    let note = |&(count, why): &(usize, &str)| {
        format!("{} {why}", counted(count, "finding is", "findings are"))
    };
    let mut notes: Vec<String> =
        set_aside.iter().filter(|(count, _)| *count > 0).map(note).collect();
    let faults = || linking.verdicts.faults();
    if faults().next().is_some() {
        let finding = if unreachable > 0 { "reachable finding" } else { "finding" };
        notes.extend(
            ignored.unused.iter().map(|it| format!("--ignore {} matches no {finding}", it.text)),
        );
    }
    if jvm.classpath.is_empty()
        && jvm.container.is_empty()
        && faults().any(|(_, fault)| fault.code == FaultCode::MissingClass)
    {
        notes.push(
            "no class path was given: pass --classpath, or --open to assume what is absent".into(),
        );
    }
    Ok(output.report(&linking, &spelling, &notes))
}

fn entries(
    patterns: &[Pattern],
    analysis: &Analysis,
    mapping: &Mapping,
) -> Result<Vec<ClassId>, Status> {
    let mut entries = Vec::new();
    for pattern in patterns {
        let before = entries.len();
        let named = analysis
            .input_names()
            .into_iter()
            .filter(|(_, name)| pattern.matches_class(name, mapping));
        entries.extend(named.map(|(class, _)| class));
        if entries.len() == before {
            return Err(fail(format_args!(
                "--entry: the inputs have no class {}; it needs its package",
                pattern.text
            )));
        }
    }
    Ok(entries)
}
