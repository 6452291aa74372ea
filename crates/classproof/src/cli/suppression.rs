//! The options that set findings aside. The doc comments are the text of `--help`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::jobs::Linking;
use classproof_analysis::suppress::{Baseline, Pattern};
use classproof_analysis::text::counted;
use classproof_analysis::{Analysis, Mapping};
use classproof_core::hierarchy::ClassId;

use super::{Status, fail, warn};

#[derive(Debug, Args)]
#[command(next_help_heading = "Setting findings aside")]
pub(super) struct Suppression {
    /// Report only what can be reached from this class, or from those that a pattern matches
    #[arg(long, value_name = "CLASS")]
    pub(super) entry: Vec<Pattern>,

    /// Leave out findings in or about a package, class or member; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    ignore: Vec<Pattern>,

    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Accept the findings of this run, by writing them to the --baseline file
    #[arg(long, requires = "baseline")]
    pub(super) write_baseline: bool,
}

impl Suppression {
    pub(super) fn read_baseline(&self) -> Result<Baseline, Status> {
        match &self.baseline {
            _ if self.write_baseline => Ok(Baseline::recording()),
            Some(path) => Baseline::read(path).map_err(fail),
            None => Ok(Baseline::default()),
        }
    }

    /// The inputs that `--entry` names.
    pub(super) fn entries(
        &self,
        analysis: &Analysis,
        mapping: &Mapping,
    ) -> Result<Vec<ClassId>, Status> {
        let mut entries = Vec::new();
        for pattern in &self.entry {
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

    /// Sets findings aside, writes the baseline if that is asked for, and gives notes for the summary.
    pub(super) fn apply(
        &self,
        linking: &mut Linking,
        mut baseline: Baseline,
        mapping: &Mapping,
        quiet: bool,
    ) -> Result<Vec<String>, Status> {
        let unreachable = linking.suppressed();
        let (ignored, known) = linking.suppress_accepted(&self.ignore, &mut baseline, mapping);
        if let Some(path) = self.baseline.as_deref().filter(|_| self.write_baseline) {
            let analysis = &linking.verdicts.analysis;
            if !analysis.problems.is_empty() || !analysis.has_inputs() {
                return Err(fail(
                    "the baseline is not written, since not every input could be read",
                ));
            }
            baseline.write(path).map_err(fail)?;
        }
        if let (stale @ 1.., false) = (baseline.stale(), quiet) {
            let stale =
                counted(stale, "finding of the baseline is", "findings of the baseline are");
            warn(format_args!("{stale} gone; renew it with --write-baseline"));
        }

        let set_aside = [
            (unreachable, "not reachable from --entry"),
            (ignored.count, "matched by --ignore"),
            (
                known,
                if self.write_baseline { "written to the baseline" } else { "in the baseline" },
            ),
        ];
        let note = |&(count, why): &(usize, &str)| {
            format!("{} {why}", counted(count, "finding is", "findings are"))
        };
        let mut notes: Vec<String> =
            set_aside.iter().filter(|(count, _)| *count > 0).map(note).collect();
        if linking.verdicts.faults().next().is_some() {
            let finding = if unreachable > 0 { "reachable finding" } else { "finding" };
            notes.extend(
                ignored
                    .unused
                    .iter()
                    .map(|it| format!("--ignore {} matches no {finding}", it.text)),
            );
        }
        Ok(notes)
    }
}
