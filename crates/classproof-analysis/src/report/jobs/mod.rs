//! What each job adds to the verdicts in a report.

mod certify;
mod check;
mod confirm;
mod link;
mod preflight;
mod repair;

use std::io::{self, Write};

use super::jsonl::JobFields;
use super::{Counts, Detail, Remark, Report, Spelling};
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Verification;

/// The parts of a report that depend on the job. By default a job adds nothing to its verdicts.
pub(super) trait JobReport {
    fn verdicts(&self) -> &Verdicts;

    /// Writes all of the text that comes before the summary.
    fn write_findings(
        &self,
        report: &Report<'_>,
        mut out: &mut dyn Write,
        detail: Detail,
    ) -> io::Result<()> {
        report.write_by_class(&mut out, detail)
    }

    /// Whether text at this detail lists the conditional classes.
    fn shows_assumptions(&self, detail: Detail) -> bool {
        detail != Detail::Quiet
    }

    /// Whether text sums up missing classes by package, unless it is verbose.
    fn groups_missing_classes(&self) -> bool {
        false
    }

    /// Writes the job's own part of the text, which comes before the faults.
    fn write_section(&self, _: &mut dyn Write, _: Detail, _: &Spelling) -> io::Result<()> {
        Ok(())
    }

    /// What there is to say of a class besides its faults.
    fn remark<'a>(&self, _: ClassVerdict<'a>, _: &Spelling) -> Option<Remark<'a>> {
        None
    }

    /// The further fields of a class in JSON.
    fn json_fields<'a>(&'a self, _: ClassVerdict<'_>, _: &'a Spelling) -> Option<JobFields<'a>> {
        None
    }

    /// Whether the summary tells how many inputs are shadowed, and which jars overlap.
    fn counts_shadowed_classes(&self) -> bool {
        true
    }

    /// The job's own notes in the summary.
    fn summary_notes(&self, _: &Spelling) -> Vec<String> {
        Vec::new()
    }

    /// Writes the lines of the summary that count the verdicts.
    fn write_totals(&self, out: &mut dyn Write, counts: Counts) -> io::Result<()> {
        counts.write_line(out)
    }

    /// What to say if the result shows a bug in classproof itself.
    fn alarm(&self) -> Option<String> {
        None
    }
}

impl JobReport for Verification {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }
}

/// A method with its class, such as `a.B.run(int): void`.
fn qualified(
    class: ClassVerdict<'_>,
    [method, descriptor]: &[String; 2],
    spelling: &Spelling,
) -> String {
    let name = class.name().unwrap_or_default();
    format!("{}.{}", spelling.class(&name), spelling.method(&name, method, descriptor))
}
