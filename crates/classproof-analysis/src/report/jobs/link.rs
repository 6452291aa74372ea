//! What linking adds to a report.

use std::io::{self, Write};

use classproof_core::assessment::Severity;
use classproof_core::mutf8::unescape;

use super::JobReport;
use crate::analysis::{ClassVerdict, Verdict, Verdicts};
use crate::jobs::Linking;
use crate::report::jsonl::JobFields;
use crate::report::style::{GREEN, RED};
use crate::report::{Counts, Spelling};
use crate::text::counted;

impl JobReport for Linking {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Linking misses classes by the hundred, and one jar or one `--ignore` mends a whole package.
    fn groups_missing_classes(&self) -> bool {
        true
    }

    fn summary_notes(&self, spelling: &Spelling) -> Vec<String> {
        let unlinked = self.coverage.as_ref().map(|it| it.on_class_path).filter(|&count| count > 0);
        let unlinked = unlinked.map(|count| {
            let classes = counted(count, "class that can be reached is", "classes that can be reached are");
            format!("{classes} on the class path, and so not linked; give their jars as inputs, or use `preflight`")
        });
        self.note_on_risk(spelling).into_iter().chain(unlinked).collect()
    }

    fn write_totals(&self, out: &mut dyn Write, counts: Counts) -> io::Result<()> {
        match &self.coverage {
            None => counts.write_line(out)?,
            Some(coverage) => {
                let counts = |it: &ClassVerdict<'_>| {
                    coverage.reached.contains(&it.id()) || !it.faults().is_empty()
                };
                write!(out, "{coverage}{}", Counts::among(self.verdicts.classes().filter(counts)))?;
                match coverage.unreached() {
                    0 => writeln!(out)?,
                    _ => writeln!(out, "; what is wrong with the others is left out")?,
                }
            }
        }
        let has_warning = self.verdicts.faults().any(|(_, it)| it.severity() == Severity::Warning);
        if has_warning { write_severities(out, &self.verdicts) } else { Ok(()) }
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        _: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let suppressed = self.suppressed_in(class);
        (suppressed > 0).then_some(JobFields::Link { suppressed })
    }
}

impl Linking {
    fn note_on_risk(&self, spelling: &Spelling) -> Option<String> {
        let (first, others) = self.at_risk.split_first()?;
        let suppliers = self.verdicts.analysis.catalog.suppliers_of_namesakes(&unescape(first));
        let more = match others.len() {
            0 => String::new(),
            more => format!(", like {}", counted(more, "more class", "more classes")),
        };
        Some(format!(
            "{} is passed between loaders that each have their own, in {}{more}; no code loads both, but reflection that does gets a LinkageError",
            spelling.class(first),
            suppliers.join(" and ")
        ))
    }
}

/// Writes "2 errors, 1 warning", and how many classes are undecided.
pub(super) fn write_severities(out: &mut dyn Write, verdicts: &Verdicts) -> io::Result<()> {
    let count = |severity| {
        verdicts
            .faults()
            .filter(|(_, it)| it.jvm_error.is_some() && it.severity() == severity)
            .count()
    };
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let style = if errors > 0 { RED } else { GREEN };
    write!(
        out,
        "{style}{}{style:#}, {}",
        counted(errors, "error", "errors"),
        counted(warnings, "warning", "warnings")
    )?;
    match Counts::of(verdicts).get(Verdict::Undecided) {
        0 => writeln!(out),
        undecided => writeln!(out, ", {} undecided", counted(undecided, "class", "classes")),
    }
}
