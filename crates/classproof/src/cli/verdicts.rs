//! The end of a command that gives verdicts: its report, and its exit status.

use super::arguments::{Format, Output};
use super::common::{Content, emit};
use super::{Status, fail};
use crate::report::{Counts, Detail, Report, Spelling, alarm, write_summary};
use crate::verify::{Verdict, Verification};

impl Output {
    /// `notes` are for the summary.
    pub(super) fn report(
        &self,
        verification: &Verification,
        spelling: &Spelling,
        notes: &[String],
    ) -> Status {
        let Self { format, quiet, verbose, .. } = *self;
        let counts = Counts::of(verification);
        if counts.total() == 0 && verification.setup.problems.is_empty() {
            fail("the inputs hold no class; sources must be compiled first");
        }
        let detail = match (quiet, verbose) {
            (true, _) => Detail::Quiet,
            (_, true) => Detail::Verbose,
            _ => Detail::Usual,
        };
        let has_summary = !quiet && counts.total() + verification.setup.out_of_view > 0;
        let report = Report { verification, spelling };
        let content = if format == Format::Text { Content::Styled } else { Content::Plain };
        let written = emit(None, content, |out| match format {
            Format::Text => {
                report.write_text(out, detail)?;
                if has_summary { write_summary(out, verification, counts, notes) } else { Ok(()) }
            }
            Format::Concise => report.write_concise(out),
            Format::Jsonl => report.write_jsonl(out),
            Format::Sarif => report.write_sarif(out),
            Format::Junit => report.write_junit(out, counts),
            Format::Github => report.write_github(out),
        });
        if has_summary && format != Format::Text {
            let _unheard = write_summary(&mut anstream::stderr(), verification, counts, notes);
        }

        let is_alarmed = alarm(verification).map(fail).is_some();
        let is_complete = verification.setup.problems.is_empty()
            && counts.get(Verdict::Undecided) == 0
            && !is_alarmed;
        if counts.get(Verdict::Rejected) > 0 {
            Status::Rejected
        } else if is_complete && counts.total() > 0 && written.is_ok() {
            Status::Accepted
        } else {
            Status::Trouble
        }
    }
}
