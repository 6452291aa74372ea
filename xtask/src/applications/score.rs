//! How `preflight` does on one application, measured against its real runs.

use anyhow::Result;
use rayon::prelude::*;

use super::outcome::RunOutcome;
use super::preflight::Preflight;
use super::real_runs::{RealRuns, VariantRun};

/// The most lines that the output for a healthy application may have.
pub(super) const MOST_LINES: usize = 30;

pub(super) struct ApplicationScore<'a> {
    pub(super) runs: &'a RealRuns<'a>,
    /// `None` if a signal has ended `preflight`.
    pub(super) healthy_status: Option<i32>,
    pub(super) healthy_lines: usize,
    /// One for each variant that was kept on disk.
    answers: Vec<VariantAnswer<'a>>,
}

pub(super) struct VariantAnswer<'a> {
    pub(super) variant: &'a VariantRun,
    pub(super) status: Option<i32>,
    names_culprit: bool,
}

impl<'a> ApplicationScore<'a> {
    pub(super) fn measure(runs: &'a RealRuns<'a>, preflight: &Preflight) -> Result<Self> {
        eprintln!("Measuring {}", runs.application.name);
        let (healthy_status, healthy_lines) =
            preflight.default_output(&runs.home, &runs.preflight)?;
        let (_, usual) = preflight.errors(&runs.home, &runs.preflight)?;
        let kept = runs.variants.par_iter().filter_map(|it| Some((it, it.directory.as_ref()?)));
        let answers = kept.map(|(variant, directory)| {
            let (status, errors) = preflight.errors(directory, &runs.preflight)?;
            let names_culprit = variant.culprit.is_named(&errors, &usual);
            Ok(VariantAnswer { variant, status, names_culprit })
        });
        Ok(Self { runs, healthy_status, healthy_lines, answers: answers.collect::<Result<_>>()? })
    }

    pub(super) fn passes_healthy(&self) -> bool {
        self.healthy_status == Some(0) && self.healthy_lines <= MOST_LINES
    }

    /// The answers for the variants that die of a linkage error.
    pub(super) fn dying(&self) -> impl Iterator<Item = &VariantAnswer<'a>> {
        self.answers.iter().filter(|answer| answer.variant.outcome.error().is_some())
    }

    pub(super) fn working(&self) -> impl Iterator<Item = &VariantAnswer<'a>> {
        self.answers.iter().filter(|answer| answer.variant.outcome == RunOutcome::Works)
    }

    pub(super) fn caught(&self) -> usize {
        self.dying().filter(|answer| answer.is_caught()).count()
    }
}

impl VariantAnswer<'_> {
    pub(super) fn exits_with_error(&self) -> bool {
        self.status == Some(1)
    }

    pub(super) fn is_caught(&self) -> bool {
        self.exits_with_error() && self.names_culprit
    }
}
