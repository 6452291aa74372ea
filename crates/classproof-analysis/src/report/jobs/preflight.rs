//! What `preflight` reports: each cause of errors once, nearest first, and the warnings in a few lines.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use classproof_core::assessment::{Mitigation, Severity};
use classproof_core::fault::Fault;

use super::JobReport;
use super::link::write_severities;
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Preflight;
use crate::report::assessment::phrase;
use crate::report::grouping::group_by_library;
use crate::report::jsonl::JobFields;
use crate::report::style::YELLOW;
use crate::report::text::write_class;
use crate::report::{Counts, Detail, Report, Spelling};
use crate::text::{Printable, counted};

/// How many causes a line of warnings names.
const FEW: usize = 3;

impl JobReport for Preflight {
    fn verdicts(&self) -> &Verdicts {
        &self.linking.verdicts
    }

    fn write_findings(
        &self,
        report: &Report<'_>,
        mut out: &mut dyn Write,
        detail: Detail,
    ) -> io::Result<()> {
        let (mut errors, mut warnings): (Vec<_>, Vec<_>) =
            self.verdicts().faults().partition(|(_, fault)| fault.severity() == Severity::Error);
        errors.sort_by_key(|(_, fault)| distance(fault));
        warnings.sort_by_key(|(_, fault)| distance(fault));
        let is_verbose = detail == Detail::Verbose;
        let shown = errors.into_iter().chain(warnings.iter().copied().filter(|_| is_verbose));
        let groups = group_by_library(shown, !is_verbose);
        let (explained, others) = groups.split_at(groups.len().min(detail.most()));
        for group in explained {
            write_class(&mut out, std::slice::from_ref(group), detail, report.spelling)?;
        }
        report.write_overflow(&mut out, others, "cause of errors", "causes of errors")?;
        if detail == Detail::Usual {
            write_warnings(out, &warnings, report.spelling)
        } else {
            Ok(())
        }
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        spelling: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        self.linking.json_fields(class, spelling)
    }

    fn summary_notes(&self, spelling: &Spelling) -> Vec<String> {
        let loader = "the application can make class loaders of its own; if they load other jars, give those with --classpath";
        let mut notes = self.linking.summary_notes(spelling);
        notes.extend(self.makes_loaders.then(|| loader.into()));
        notes
    }

    fn write_totals(&self, out: &mut dyn Write, _: Counts) -> io::Result<()> {
        if let Some(coverage) = &self.linking.coverage {
            match coverage.unreached() {
                0 => writeln!(out, "{coverage}")?,
                rest => writeln!(
                    out,
                    "{coverage}; the other {} not checked",
                    counted(rest, "class is", "classes are")
                )?,
            }
        }
        write_severities(out, self.verdicts())
    }
}

/// What has no assessment stops the launcher.
fn distance(fault: &Fault) -> Option<u32> {
    fault.assessment.as_ref().map(|it| it.distance)
}

/// One line for each reason, with the commonest causes.
fn write_warnings(
    out: &mut dyn Write,
    warnings: &[(ClassVerdict<'_>, &Fault)],
    spelling: &Spelling,
) -> io::Result<()> {
    let mut reasons: BTreeMap<Mitigation, BTreeMap<String, usize>> = BTreeMap::new();
    for (class, fault) in warnings {
        let Some(mitigation) = fault.assessment.as_ref().and_then(|it| it.mitigation) else {
            continue;
        };
        let library = fault.assessment.as_ref().and_then(|it| it.library.as_deref());
        let name =
            library.or(fault.target.as_ref().map(|it| &*it.class)).map(Into::into).or(class.name());
        let cause = name.map_or_else(|| class.source(), |name| spelling.class(&name));
        *reasons.entry(mitigation).or_default().entry(cause).or_default() += 1;
    }
    for (&mitigation, causes) in &reasons {
        let count = counted(causes.values().sum(), "finding is", "findings are");
        let mut causes: Vec<(&String, &usize)> = causes.iter().collect();
        causes.sort_by_key(|&(_, &count)| Reverse(count));
        let names: Vec<&str> = causes.iter().take(FEW).map(|(name, _)| name.as_str()).collect();
        let more = match causes.len() - names.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let names = Printable(names.join(", "));
        writeln!(out, "{YELLOW}warning{YELLOW:#}: {count} {}: {names}{more}", phrase(mitigation))?;
    }
    match reasons.is_empty() {
        true => Ok(()),
        false => writeln!(out, "note: --verbose explains each warning"),
    }
}
