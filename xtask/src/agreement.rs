//! Counting how often classproof agrees with HotSpot, and printing where it does not.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::classproof::Line;
use crate::oracle::Verdict;

#[derive(Default)]
pub struct Agreement {
    /// How often each pair of labels occurred, HotSpot's first.
    pairs: BTreeMap<(String, String), usize>,
    total: usize,
    same_verdict: usize,
    same_error: usize,
}

impl Agreement {
    /// Records both answers about one class.
    pub fn record(&mut self, subject: &str, hotspot: &Verdict, line: &Line) {
        self.same_verdict += usize::from(matches!(
            (hotspot, line.verdict.as_str()),
            (Verdict::Ok, "verified") | (Verdict::Threw { .. }, "rejected")
        ));
        let message = line.errors.first().map(ToString::to_string).unwrap_or_default();
        self.tally(subject, (hotspot.label(), &hotspot.summary()), (line.label(), &message));
    }

    /// Records a class on which classproof gave no verdict.
    pub fn record_missing(&mut self, subject: &str, hotspot: &Verdict, reason: &str) {
        self.tally(subject, (hotspot.label(), &hotspot.summary()), ("missing", reason));
    }

    /// Records a copy of a class that only classproof takes to be on the class path.
    pub fn record_surplus(&mut self, line: &Line) {
        self.tally(&line.source, ("missing", "the JVM never reads this copy"), (line.label(), ""));
    }

    fn tally(&mut self, subject: &str, hotspot: (&str, &str), classproof: (&str, &str)) {
        self.total += 1;
        *self.pairs.entry((hotspot.0.to_owned(), classproof.0.to_owned())).or_default() += 1;
        if hotspot.0 == classproof.0 {
            self.same_error += 1;
            return;
        }
        println!("{subject}");
        for (verifier, (label, message)) in [("HotSpot", hotspot), ("classproof", classproof)] {
            println!("{}", format!("  {verifier:<10}  {label}  {message}").trim_end());
        }
        println!();
    }

    /// Prints the counts, and fails unless the two agreed on everything.
    pub fn conclude(self) -> Result<()> {
        let Self { pairs, total, same_verdict, same_error } = self;
        println!("{:>8}  {:<30}classproof", "classes", "HotSpot");
        for ((hotspot, classproof), count) in pairs {
            println!("{count:>8}  {hotspot:<30}{classproof}");
        }
        println!("\nSame verdict: {same_verdict} of {total}");
        println!("Same verdict and error class: {same_error} of {total}");
        ensure!(total > 0, "there was nothing to compare");
        ensure!(same_error == total, "classproof and HotSpot disagree on {}", total - same_error);
        Ok(())
    }
}
