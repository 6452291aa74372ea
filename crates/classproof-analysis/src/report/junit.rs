//! `--format junit`: a test case for each class, in the XML that CI servers read.

use std::io::{self, Write};

use anstream::StripStream;

use super::assessment::write_assessment;
use super::traces::MethodTraces;
use super::{Counts, Detail, Remark, Report};
use crate::analysis::{ClassVerdict, Verdict};
use crate::text::{Printable, XmlText};

impl Report<'_> {
    pub fn write_junit(&self, out: &mut impl Write, counts: Counts) -> io::Result<()> {
        let problems = &self.verdicts.analysis.problems;
        let (tests, errors) =
            (counts.total() + problems.len(), counts.get(Verdict::Undecided) + problems.len());
        let totals = format!(
            r#"name="classproof" tests="{tests}" failures="{}" errors="{errors}""#,
            self.verdicts
                .classes()
                .filter(|it| it.faults().iter().any(|it| self.is_failure(it)))
                .count()
        );
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, "<testsuites {totals}>\n<testsuite {totals} skipped=\"0\">")?;
        for problem in problems {
            let (name, error) = (XmlText(&problem.name), XmlText(problem.cause.plain()));
            writeln!(
                out,
                r#"<testcase classname="{name}" name="{name}"><error type="unreadable-input" message="{error}"/></testcase>"#
            )?;
        }
        self.verdicts.classes().try_for_each(|class| self.write_case(out, class))?;
        writeln!(out, "</testsuite>\n</testsuites>")
    }

    fn write_case(&self, out: &mut impl Write, class: ClassVerdict<'_>) -> io::Result<()> {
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
        if let Some(remark) = self.job.remark(class, self.spelling) {
            writeln!(details, "{} {}", remark.topic.title(), Printable(remark.sentence()))?;
        }
        let traces = MethodTraces::of(class, class.faults());
        for fault in class.faults() {
            traces.diagnostic(fault).write(&mut details, self.spelling)?;
            write_assessment(&mut details, fault, Detail::Verbose, self.spelling)?;
        }
        let details = details.into_inner();
        let details: String = String::from_utf8_lossy(&details)
            .lines()
            .map(|line| format!("{}\n", XmlText(line)))
            .collect();
        match class.faults().iter().find(|it| it.severity() <= self.fails_on) {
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
