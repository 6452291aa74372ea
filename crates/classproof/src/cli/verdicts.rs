//! The end of a command that gives verdicts: its report, and its exit status.

use classproof_analysis::Verdict;
use classproof_analysis::report::{Counts, Detail, Spelling, ToReport};
use classproof_core::assessment::Severity;

use super::arguments::{FailOn, Format, Output};
use super::output::{Content, emit};
use super::{Status, fail, warn};

impl Output {
    /// Writes the result of a job, with `notes` in its summary.
    pub(super) fn report(
        &self,
        result: &impl ToReport,
        spelling: &Spelling,
        notes: &[String],
    ) -> Status {
        self.report_failing_on(self.fail_on.unwrap_or(FailOn::Any), result, spelling, notes)
    }

    pub(super) fn report_failing_on(
        &self,
        fail_on: FailOn,
        result: &impl ToReport,
        spelling: &Spelling,
        notes: &[String],
    ) -> Status {
        let Self { format, quiet, verbose, .. } = *self;
        let report = result.report(spelling).failing_on(match fail_on {
            FailOn::Error => Severity::Error,
            FailOn::Any => Severity::Warning,
        });
        let (analysis, counts) = (&report.verdicts.analysis, Counts::of(report.verdicts));
        report.verdicts.order_warnings().iter().for_each(|warning| warn(warning.plain()));
        spelling.mapping.consult(analysis);
        let has_classes = counts.total() > 0 || report.verdicts.are_of_some_inputs();
        if !has_classes && analysis.problems.is_empty() {
            fail(match analysis.unresolved_inputs() {
                0 => "the inputs hold no class; sources must be compiled first",
                _ => "the inputs hold no class of a resolved module",
            });
        }
        let detail = match (quiet, verbose) {
            (true, _) => Detail::Quiet,
            (_, true) => Detail::Verbose,
            _ => Detail::Usual,
        };
        let has_summary = !quiet && (has_classes || analysis.out_of_view > 0);

        let content = if format == Format::Text { Content::Styled } else { Content::Plain };
        let written = emit(None, content, |out| match format {
            Format::Text => {
                report.write_text(out, detail)?;
                if has_summary { report.write_summary(out, counts, detail, notes) } else { Ok(()) }
            }
            Format::Concise => report.write_concise(out),
            Format::Jsonl => report.write_jsonl(out),
            Format::Sarif => report.write_sarif(out),
            Format::Junit => report.write_junit(out, counts),
            Format::Github => report.write_github(out),
        });
        if has_summary && format != Format::Text {
            let _unheard = report.write_summary(&mut anstream::stderr(), counts, detail, notes);
        }

        let is_alarmed = report.alarm().map(fail).is_some();
        let is_complete =
            analysis.problems.is_empty() && counts.get(Verdict::Undecided) == 0 && !is_alarmed;
        if report.has_failure() {
            Status::Rejected
        } else if is_complete && has_classes && written.is_ok() {
            Status::Accepted
        } else {
            Status::Trouble
        }
    }
}
