//! `--format junit`: a test case for each class, in the XML that CI servers read.

use std::io::{self, Write};

use anstream::StripStream;

use super::second_look::SecondLook;
use super::{Counts, Remark, Report};
use crate::text::{Printable, XmlText};
use crate::verify::{Judged, Verdict};

impl Report<'_> {
    pub(crate) fn write_junit(&self, out: &mut impl Write, counts: Counts) -> io::Result<()> {
        let problems = &self.verification.setup.problems;
        let (tests, errors) =
            (counts.total() + problems.len(), counts.get(Verdict::Undecided) + problems.len());
        let totals = format!(
            r#"name="classproof" tests="{tests}" failures="{}" errors="{errors}""#,
            counts.get(Verdict::Rejected)
        );
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, "<testsuites {totals}>\n<testsuite {totals} skipped=\"0\">")?;
        for problem in problems {
            let (name, error) = (XmlText(&problem.name), XmlText(&problem.error));
            writeln!(
                out,
                r#"<testcase classname="{name}" name="{name}"><error type="unreadable-input" message="{error}"/></testcase>"#
            )?;
        }
        self.verification.classes().try_for_each(|class| self.write_case(out, class))?;
        writeln!(out, "</testsuite>\n</testsuites>")
    }

    fn write_case(&self, out: &mut impl Write, class: Judged<'_>) -> io::Result<()> {
        let name = class.name().map_or_else(|| class.source(), |name| self.spelling.class(&name));
        write!(
            out,
            r#"<testcase classname="{}" name="{}""#,
            XmlText(name),
            XmlText(class.source())
        )?;
        let mut details = StripStream::new(Vec::new());
        for assumption in class.assumptions() {
            writeln!(
                details,
                "assuming that {}",
                Printable(self.spelling.full(&assumption.message()))
            )?;
        }
        let unproved = self.verification.confirmation(class).and_then(|it| it.unproved.as_ref());
        let unproved = unproved.map(|it| Remark::of_unproved(class, it, self.spelling));
        if let Some(remark) = unproved.or_else(|| self.pending_repair(class)) {
            writeln!(details, "{} {}", remark.title, Printable(remark.sentence()))?;
        }
        let look = SecondLook::take(&self.verification.setup, class, class.faults());
        for fault in class.faults() {
            look.diagnostic(fault).write(&mut details, self.spelling)?;
        }
        let details = details.into_inner();
        let details: String = String::from_utf8_lossy(&details)
            .lines()
            .map(|line| format!("{}\n", XmlText(line)))
            .collect();
        match class.faults().first() {
            None if details.is_empty() => writeln!(out, "/>"),
            None => writeln!(out, "><system-out>{details}</system-out></testcase>"),
            Some(fault) => {
                let (element, kind) = fault
                    .jvm_error
                    .map_or(("error", fault.code.name()), |it| ("failure", it.name()));
                let message = XmlText(Remark::of_fault(class, fault, self.spelling).sentence());
                writeln!(
                    out,
                    r#"><{element} type="{kind}" message="{message}">{details}</{element}></testcase>"#
                )
            }
        }
    }
}
