//! Counting the outcomes on one JVM, and printing them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;

use super::Case;
use super::case::Tag;
use super::location::{Location, Locations};
use super::outcome::{Outcome, normalized_message};
use crate::classproof::Line;
use crate::oracle::{DetailedVerdict, Verdict};
use crate::text::abridged;

/// Of the cases that both reject, this share must have HotSpot's error class.
const REQUIRED_PERCENTAGE: f64 = 99.5;

pub(super) struct Report {
    /// Where examples are saved, each in a directory named after its number.
    directory: PathBuf,
    examples_per_kind: usize,
    hotspot_labels: BTreeMap<String, usize>,
    /// How many of the cases with each tag HotSpot accepts.
    accepted: BTreeMap<Tag, usize>,
    outcomes: BTreeMap<Outcome, usize>,
    same_error_class: usize,
    locations: Locations,
    kinds: BTreeMap<(Outcome, String), DisagreementGroup>,
}

/// Disagreements that probably have one cause.
#[derive(Default)]
struct DisagreementGroup {
    count: usize,
    examples: Vec<String>,
}

impl Report {
    pub(super) fn new(directory: PathBuf, examples_per_kind: usize) -> Self {
        Self {
            directory,
            examples_per_kind,
            hotspot_labels: BTreeMap::new(),
            accepted: BTreeMap::new(),
            outcomes: BTreeMap::new(),
            same_error_class: 0,
            locations: Locations::default(),
            kinds: BTreeMap::new(),
        }
    }

    pub(super) fn record(
        &mut self,
        number: u64,
        case: &Case,
        details: &DetailedVerdict,
        line: &Line,
    ) -> Result<()> {
        let (verdict, outcome) = (&details.verdict, Outcome::of(details, line));
        *self.hotspot_labels.entry(verdict.label().to_owned()).or_default() += 1;
        for &tag in &case.tags {
            *self.accepted.entry(tag).or_default() += usize::from(*verdict == Verdict::Ok);
        }
        *self.outcomes.entry(outcome).or_default() += 1;
        let (outcome, error) = if outcome == Outcome::Agreed {
            self.same_error_class += usize::from(*verdict != Verdict::Ok);
            // If a supertype fails, the place is in that class.
            let place =
                Location::in_message(verdict.message()).filter(|_| !details.supertype_failed);
            match place.and_then(|place| self.locations.record(case, &place, &line.errors)) {
                Some((outcome, error)) => (outcome, Some(error)),
                None => return Ok(()),
            }
        } else {
            (outcome, line.errors.first())
        };

        let code = error.map(|error| format!(" [{}]", error.code)).unwrap_or_default();
        let title = format!(
            "{} \"{}\" / {}{code}",
            verdict.label(),
            normalized_message(verdict),
            line.label()
        );
        let kind = self.kinds.entry((outcome, title)).or_default();
        kind.count += 1;
        if kind.examples.len() < self.examples_per_kind {
            let ours = error.map(|error| abridged(&error.to_string())).unwrap_or_default();
            let (description, theirs) = (abridged(&case.description), abridged(&verdict.summary()));
            kind.examples.push(format!(
                "  case {number}: {description}\n    HotSpot     {theirs}\n    classproof  {ours}"
            ));
            self.save(number, case, verdict, line)?;
        }
        Ok(())
    }

    pub(super) fn save(
        &self,
        number: u64,
        case: &Case,
        verdict: &Verdict,
        line: &Line,
    ) -> Result<PathBuf> {
        let directory = self.directory.join(number.to_string());
        case.save(&directory, &both_in_full(verdict, line))?;
        Ok(directory)
    }

    pub(super) fn print_disagreements(&self) {
        for ((outcome, title), kind) in &self.kinds {
            println!("{} x {}: {title}", kind.count, outcome.title());
            kind.examples.iter().for_each(|example| println!("{example}"));
            println!();
        }
        if !self.kinds.is_empty() {
            println!("Examples are in {}. Replay one with --case N.\n", self.directory.display());
        }
    }

    pub(super) fn print_counts(&self) {
        println!("{:>9}  cases", self.outcomes.values().sum::<usize>());
        for (label, count) in &self.hotspot_labels {
            println!("{count:>9}  HotSpot: {label}");
        }
        for outcome in Outcome::DISAGREEMENTS {
            println!("{:>9}  {}", self.count(outcome), outcome.title());
        }
        let (percentage, rejected) = (self.same_error_percentage(), self.rejected_by_both());
        println!("{percentage:>8.3}%  same error class, of {rejected} that both reject");
        self.locations.print();
        println!();
    }

    pub(super) fn accepted_by_hotspot(&self, tag: Tag) -> usize {
        self.accepted[&tag]
    }

    pub(super) fn passes(&self) -> bool {
        let intolerable = [Outcome::MissedFault, Outcome::FalseAlarm, Outcome::Undecided];
        intolerable.into_iter().all(|outcome| self.count(outcome) == 0)
            && self.same_error_percentage() >= REQUIRED_PERCENTAGE
    }

    fn count(&self, outcome: Outcome) -> usize {
        self.outcomes.get(&outcome).copied().unwrap_or(0)
    }

    fn rejected_by_both(&self) -> usize {
        self.same_error_class
            + self.count(Outcome::OtherErrorClass)
            + self.count(Outcome::OtherMethodFirst)
    }

    fn same_error_percentage(&self) -> f64 {
        match self.rejected_by_both() {
            0 => 100.0,
            rejected => 100.0 * self.same_error_class as f64 / rejected as f64,
        }
    }
}

pub(super) fn both_in_full(verdict: &Verdict, line: &Line) -> String {
    let (theirs, ours) = (verdict.label(), line.label());
    let errors: String = line.errors.iter().map(|error| format!("{error}\n")).collect();
    format!("HotSpot: {theirs}\n{}\nclassproof: {ours}\n{errors}", verdict.message())
}
