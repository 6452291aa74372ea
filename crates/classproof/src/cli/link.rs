//! `classproof link`.

use std::path::PathBuf;

use clap::Args;
use classproof_core::fault::FaultCode;
use classproof_core::hierarchy::ClassId;

use super::arguments::{JvmOptions, Output};
use super::common::open;
use super::progress::with_progress;
use super::{Status, fail, warn};
use crate::mapping::Mapping;
use crate::sift::{Baseline, Pattern};
use crate::text::counted;
use crate::verify::{Request, Setup, Task, Verification};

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
    noise: Noise,

    #[command(flatten)]
    jvm: JvmOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Setting findings aside")]
struct Noise {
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
    let Arguments { inputs, assumptions, open: is_open, noise, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    let accepted = noise.baseline.as_deref().filter(|_| !noise.write_baseline);
    let mut baseline = accepted.map(Baseline::read).transpose().map_err(fail)?.unwrap_or_default();
    let has_no_class_path = jvm.classpath.is_empty();
    let (setup, pool) = open(inputs, jvm, |usual| Request {
        task: Task::Link,
        assumption_files: assumptions,
        closed: !is_open,
        ..usual
    })?;
    let entries = entries(&noise.entry, &setup, &spelling.mapping)?;
    let mut verification =
        with_progress(&pool, output.quiet, |progress| Verification::run(setup, &entries, progress));

    let unreachable: usize = verification.classes().map(|class| class.suppressed()).sum();
    let (mut ignored, mut known) = (0, 0);
    let mut idle: Vec<&Pattern> = noise.ignore.iter().collect();
    verification.suppress(|class, fault| {
        let matches = |pattern: &Pattern| pattern.matches_fault(class, fault, &spelling.mapping);
        if noise.ignore.iter().any(matches) {
            idle.retain(|pattern| !matches(pattern));
            ignored += 1;
            return true;
        } else if noise.write_baseline {
            baseline.insert(class, fault);
        }
        let is_known = baseline.accepts(class, fault);
        known += usize::from(is_known);
        is_known
    });
    if let Some(path) = noise.baseline.as_deref().filter(|_| noise.write_baseline) {
        if !verification.setup.problems.is_empty() || verification.classes().len() == 0 {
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
        (ignored, "matched by --ignore"),
        (known, if noise.write_baseline { "written to the baseline" } else { "in the baseline" }),
    ];
    let note = |&(count, why): &(usize, &str)| {
        format!("{} {why}", counted(count, "finding is", "findings are"))
    };
    let mut notes: Vec<String> =
        set_aside.iter().filter(|(count, _)| *count > 0).map(note).collect();
    let faults = || verification.classes().flat_map(|class| class.faults());
    if faults().next().is_some() {
        let finding = if unreachable > 0 { "reachable finding" } else { "finding" };
        notes.extend(idle.iter().map(|it| format!("--ignore {} matches no {finding}", it.text)));
    }
    if has_no_class_path && faults().any(|fault| fault.code == FaultCode::MissingClass) {
        notes.push(
            "no class path was given: pass --classpath, or --open to assume what is absent".into(),
        );
    }
    Ok(output.report(&verification, &spelling, &notes))
}

fn entries(patterns: &[Pattern], setup: &Setup, mapping: &Mapping) -> Result<Vec<ClassId>, Status> {
    let mut entries = Vec::new();
    for pattern in patterns {
        let before = entries.len();
        let named = setup.input_names().filter(|(_, name)| pattern.matches_class(name, mapping));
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
