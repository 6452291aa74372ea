//! Counting what has become of each class.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::campaign::Case;
use crate::classproof::Line;
use crate::oracle::Verdict;
use crate::table::{self, Column};

/// How many cases are printed for each kind of failure.
const EXAMPLES: usize = 5;

/// Why a sound class may stay at its version: words of the message, and the name of the cause.
const CAUSES: [(&str, &str); 9] = [
    ("handler covers super()", "a handler covers `super()`"),
    ("but finds uninitialized this", "`this` is stored in a field before `super()`"),
    ("is protected", "an interface uses a protected method of `Object`"),
    ("crosses jsr or ret", "an uninitialized object crosses a subroutine on the stack"),
    ("\" is no ", "a name with a stray `/` is in use"),
    ("overlong UTF-8", "a name that other classes see is overlong"),
    ("must stay final", "an interface writes its field outside `<clinit>`"),
    ("would start to override", "a method would start to override another"),
    ("would pass 64 KB", "inlining passes 64 KB"),
];

pub(super) enum Fate {
    Raised,
    /// It stays at its version, for this cause.
    Kept(&'static str),
    /// The kind of failure, and what was said.
    Failed(&'static str, String),
}

impl Fate {
    pub(super) fn of_refusal(line: &Line) -> Self {
        let said = Vec::from_iter(line.errors.iter().map(ToString::to_string)).join("; ");
        let cause_of = |message: &str| CAUSES.iter().find(|(words, _)| message.contains(words));
        let causes: Option<Vec<_>> = line.errors.iter().map(|it| cause_of(&it.message)).collect();
        match causes.as_deref() {
            _ if line.verdict == "rejected" => Self::Failed("called faulty", said),
            Some([(_, cause), ..]) => Self::Kept(cause),
            _ => Self::Failed("kept for an unknown cause", said),
        }
    }

    pub(super) fn of_linking(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Ok => Self::Raised,
            _ => Self::Failed("raised, and refused by HotSpot", verdict.summary()),
        }
    }
}

pub(super) struct Tally<'a> {
    targets: &'a [u16],
    cases: usize,
    left_out: BTreeMap<&'static str, usize>,
    /// The count for each target, by the heading of the row.
    rows: BTreeMap<String, BTreeMap<u16, usize>>,
    failures: usize,
}

impl<'a> Tally<'a> {
    pub(super) fn new(targets: &'a [u16], cases: usize) -> Self {
        Self { targets, cases, left_out: BTreeMap::new(), rows: BTreeMap::new(), failures: 0 }
    }

    pub(super) fn leave_out(&mut self, reason: &'static str, count: usize) {
        *self.left_out.entry(reason).or_default() += count;
    }

    pub(super) fn record(&mut self, target: u16, case: &Case, fate: Fate) {
        let heading = match &fate {
            Fate::Raised => "raised, and linked".into(),
            Fate::Kept(cause) => format!("stays: {cause}"),
            Fate::Failed(kind, _) => format!("wrong: {kind}"),
        };
        let count = self.rows.entry(heading).or_default().entry(target).or_default();
        *count += 1;
        if let Fate::Failed(kind, said) = fate {
            self.failures += 1;
            if *count <= EXAMPLES {
                println!("{kind} at version {target}: {said}\n// {}", case.description);
                println!("{}", case.text.as_deref().unwrap_or_default());
            }
        }
    }

    pub(super) fn conclude(self) -> Result<()> {
        let left_out = self.left_out.iter().map(|(reason, count)| format!("{count} {reason}"));
        println!("Of {} cases, {}.\n", self.cases, Vec::from_iter(left_out).join(", "));
        let mut columns = vec![Column::of_text("Target version", self.rows.keys().cloned())];
        for target in self.targets {
            let counts = self.rows.values().map(|row| row.get(target).unwrap_or(&0).to_string());
            columns.push(Column::new(&target.to_string(), counts));
        }
        table::print(&columns);
        println!();
        ensure!(!self.rows.is_empty(), "no class was old and sound");
        ensure!(self.failures == 0, "raising went wrong {} times", self.failures);
        Ok(())
    }
}
