//! Counting how the runs ended.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Mutex;

use anyhow::{Result, ensure};

use crate::table::{self, Column};

/// How many runs with one result are reported in full, for each row of the table.
const REPORTED: usize = 3;

/// How one command line ended with both binaries.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RunResult {
    Same {
        status: i32,
    },
    Different,
    /// Only the old binary crashed, so there is nothing to compare with.
    OldCrashed,
    /// The new binary crashed, whatever the old one did.
    NewCrashed,
    Skipped,
}

impl fmt::Display for RunResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Same { status } => write!(f, "Same, exit {status}"),
            Self::Different => f.write_str("Different"),
            Self::OldCrashed => f.write_str("Old crashed"),
            Self::NewCrashed => f.write_str("New crashed"),
            Self::Skipped => f.write_str("Skipped"),
        }
    }
}

type Counts = BTreeMap<RunResult, usize>;

#[derive(Default)]
pub(super) struct Summary {
    /// The counts for each group of inputs and subcommand.
    rows: Mutex<BTreeMap<(&'static str, String), Counts>>,
    notes: Mutex<BTreeSet<String>>,
}

impl Summary {
    /// Counts a run, and tells whether to report it in full.
    pub(super) fn count(&self, group: &'static str, subcommand: &str, result: RunResult) -> bool {
        let mut rows = self.rows.lock().expect("counting does not panic");
        let count = rows.entry((group, subcommand.into())).or_default().entry(result).or_default();
        *count += 1;
        match result {
            RunResult::Different | RunResult::NewCrashed => *count <= REPORTED,
            RunResult::OldCrashed => *count == 1,
            RunResult::Same { .. } | RunResult::Skipped => false,
        }
    }

    /// Records what was not compared, to be said once below the table.
    pub(super) fn note(&self, note: String) {
        self.notes.lock().expect("noting does not panic").insert(note);
    }

    /// Prints the table, and fails if the binaries differ or the new one crashed.
    pub(super) fn conclude(self) -> Result<()> {
        use RunResult::{Different, NewCrashed, OldCrashed, Same, Skipped};

        let rows = self.rows.into_inner()?;
        let counts = |result| rows.values().map(move |row| row.get(&result).copied().unwrap_or(0));
        let total = |result| counts(result).sum::<usize>();
        let groups = rows.keys().map(|(group, _)| group.to_string());
        let subcommands = rows.keys().map(|(_, subcommand)| subcommand.clone());
        let mut columns = vec![
            Column::of_text("Inputs", groups.chain(["all".into()])),
            Column::of_text("Command", subcommands.chain(["all".into()])),
        ];
        let same = [0, 1, 2].map(|status| Same { status });
        for result in same.into_iter().chain([Different, OldCrashed, NewCrashed, Skipped]) {
            let cells = counts(result).chain([total(result)]).map(|count| count.to_string());
            columns.push(Column::new(&result.to_string(), cells));
        }
        table::print(&columns);
        println!();
        for note in self.notes.into_inner()? {
            println!("note: {note}");
        }

        let (same, different) = (same.map(total).iter().sum::<usize>(), total(Different));
        let crashes = total(NewCrashed);
        ensure!(
            different + crashes == 0,
            "{different} runs differ, and the new binary crashed in {crashes}"
        );
        ensure!(same > 0, "no run could be compared");
        println!("All {same} compared runs are the same.");
        Ok(())
    }
}
