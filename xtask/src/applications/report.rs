//! The tables and the rates.

use super::application::Half;
use super::outcome::RunOutcome;
use super::real_runs::RealRuns;
use super::score::{ApplicationScore, MOST_LINES};
use crate::table::{self, Column};

/// Both rates must reach this.
const TARGET_PERCENT: usize = 90;

#[derive(Clone, Copy)]
struct Share {
    part: usize,
    whole: usize,
}

impl Share {
    fn percent(self) -> Option<f64> {
        (self.whole > 0).then(|| 100.0 * self.part as f64 / self.whole as f64)
    }

    fn meets_target(self) -> bool {
        self.part * 100 >= self.whole * TARGET_PERCENT
    }

    fn text(self) -> String {
        format!("{} of {} ({})", self.part, self.whole, percentage(self.percent()))
    }
}

pub(super) fn print_real_runs(all: &[RealRuns<'_>]) {
    let count = |heading, is_counted: fn(&RunOutcome) -> bool| {
        let in_one =
            |runs: &RealRuns<'_>| runs.variants.iter().filter(|it| is_counted(&it.outcome)).count();
        Column::new(heading, all.iter().map(|runs| in_one(runs).to_string()))
    };
    table::print(&[
        Column::of_text("Application", all.iter().map(|runs| runs.application.name.clone())),
        Column::of_text("Half", all.iter().map(|runs| runs.application.half.to_string())),
        count("Variants", |_| true),
        count("Not run", |it| *it == RunOutcome::NotRun),
        count("Work", |it| *it == RunOutcome::Works),
        count("Linkage error", |it| it.error().is_some()),
        count("Fail otherwise", |it| *it == RunOutcome::FailsOtherwise),
        count("Timed out", |it| *it == RunOutcome::TimedOut),
    ]);
}

/// Prints the scores of one half, and returns the targets that it misses.
pub(super) fn print_half(half: Half, scores: &[ApplicationScore<'_>]) -> Vec<String> {
    println!("\nThe {half} half\n");
    print_scores(scores);
    print_misses(scores);

    let sum = |count: fn(&ApplicationScore<'_>) -> usize| scores.iter().map(count).sum();
    let healthy = Share { part: sum(|it| it.passes_healthy().into()), whole: scores.len() };
    let caught = Share { part: sum(|it| it.caught()), whole: sum(|it| it.dying().count()) };
    let rates: Vec<_> = scores.iter().filter_map(rate).collect();
    let mean = (!rates.is_empty()).then(|| rates.iter().sum::<f64>() / rates.len() as f64);
    println!("\nHealthy, with status 0 in at most {MOST_LINES} lines: {}", healthy.text());
    println!("Broken, with status 1: {}", Share { part: sum(failed), ..caught }.text());
    println!("Broken, with status 1 and the culprit named: {}", caught.text());
    println!("Mean of the applications' rates: {}", percentage(mean));

    let missed = [("healthy", healthy), ("broken", caught)].into_iter();
    let missed = missed.filter(|(_, share)| !share.meets_target());
    missed.map(|(kind, share)| format!("{kind} in the {half} half, {}", share.text())).collect()
}

fn print_scores(scores: &[ApplicationScore<'_>]) {
    let column = |heading, cell: fn(&ApplicationScore<'_>) -> String| {
        Column::new(heading, scores.iter().map(cell))
    };
    let mut columns = vec![
        Column::of_text("Application", scores.iter().map(|it| it.runs.application.name.clone())),
        column("Healthy status", |it| status(it.healthy_status)),
        column("Lines", |it| it.healthy_lines.to_string()),
        column("Linkage errors", |it| it.dying().count().to_string()),
        column("Status 1", |it| failed(it).to_string()),
        column("Named", |it| it.caught().to_string()),
        column("Rate", |it| percentage(rate(it))),
    ];
    if scores.iter().any(|score| score.working().next().is_some()) {
        columns.push(column("Work, with status 1", |score| {
            let failed = score.working().filter(|answer| answer.exits_with_error()).count();
            format!("{failed} of {}", score.working().count())
        }));
    }
    table::print(&columns);
}

fn print_misses(scores: &[ApplicationScore<'_>]) {
    for score in scores {
        for miss in score.dying().filter(|answer| !answer.is_caught()) {
            let (application, variant) = (&score.runs.application.name, &miss.variant.name);
            let unnamed = if miss.exits_with_error() { ", culprit not named" } else { "" };
            println!("\nMissed {application}, {variant}: status {}{unnamed}", status(miss.status));
            println!("  {}", miss.variant.outcome.error().unwrap_or_default());
        }
    }
}

/// How many of the variants that die get status 1, whatever the findings name.
fn failed(score: &ApplicationScore<'_>) -> usize {
    score.dying().filter(|answer| answer.exits_with_error()).count()
}

fn rate(score: &ApplicationScore<'_>) -> Option<f64> {
    Share { part: score.caught(), whole: score.dying().count() }.percent()
}

fn percentage(percent: Option<f64>) -> String {
    percent.map_or_else(|| "-".into(), |percent| format!("{percent:.1}%"))
}

fn status(code: Option<i32>) -> String {
    code.map_or_else(|| "signal".into(), |code| code.to_string())
}

#[test]
fn nine_in_ten_just_meet_the_target() {
    assert!(Share { part: 9, whole: 10 }.meets_target());
    assert!(!Share { part: 899, whole: 1000 }.meets_target());
}
