//! `classproof verify`.

use super::arguments::{Format, Verify};
use super::common::{Content, emit, open};
use super::progress::Progress;
use super::{Status, fail};
use crate::report::{Counts, Detail, Report, write_summary};
use crate::verify::{Verdict, Verification};

pub(super) fn run(arguments: Verify) -> Result<Status, Status> {
    let Verify { inputs, jvm, format, appearance, quiet, verbose } = arguments;
    let spelling = appearance.apply()?;
    let progress = Progress::new(quiet);
    let (setup, pool) = open(inputs, jvm)?;
    let verification =
        pool.install(|| Verification::run(setup, &|done, all| progress.update(done, all)));
    drop(progress);

    let counts = Counts::of(&verification);
    if counts.total() == 0 && verification.setup.problems.is_empty() {
        fail("the inputs hold no class");
    }
    let detail = match (quiet, verbose) {
        (true, _) => Detail::Quiet,
        (_, true) => Detail::Verbose,
        _ => Detail::Usual,
    };
    let has_summary = !quiet && counts.total() + verification.setup.out_of_view > 0;
    let report = Report { verification: &verification, spelling: &spelling };
    let content = if format == Format::Text { Content::Styled } else { Content::Plain };
    let written = emit(None, content, |out| match format {
        Format::Text => {
            report.write_text(out, detail)?;
            if has_summary { write_summary(out, &verification, counts) } else { Ok(()) }
        }
        Format::Concise => report.write_concise(out),
        Format::Jsonl => report.write_jsonl(out),
        Format::Sarif => report.write_sarif(out),
        Format::Junit => report.write_junit(out, counts),
        Format::Github => report.write_github(out),
    });
    if has_summary && format != Format::Text {
        let _unheard = write_summary(&mut anstream::stderr(), &verification, counts);
    }

    let is_complete = verification.setup.problems.is_empty() && counts.get(Verdict::Undecided) == 0;
    Ok(if counts.get(Verdict::Rejected) > 0 {
        Status::Rejected
    } else if is_complete && counts.total() > 0 && written.is_ok() {
        Status::Accepted
    } else {
        Status::Trouble
    })
}
