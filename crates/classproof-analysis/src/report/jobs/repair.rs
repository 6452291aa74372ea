//! What `frames` adds to a report: what it has changed, or would change.

use std::io::{self, Write};

use super::JobReport;
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Repair;
use crate::report::jsonl::{JobFields, JsonMethod};
use crate::report::style::{BOLD, GREEN};
use crate::report::{Detail, Remark, Spelling};
use crate::text::{Printable, counted};

impl JobReport for Repair {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Classes are mostly repaired without their dependencies, so assumptions are no news.
    fn shows_assumptions(&self, detail: Detail) -> bool {
        detail == Detail::Verbose
    }

    /// Lists the first classes that change, each with its first methods.
    fn write_section(
        &self,
        out: &mut dyn Write,
        detail: Detail,
        spelling: &Spelling,
    ) -> io::Result<()> {
        if detail == Detail::Quiet {
            return Ok(());
        }
        let verb = if self.is_plan { "to repair:" } else { "repaired" };
        let (mut changed, most) = (self.changed(), detail.most());
        for (class, repair) in changed.by_ref().take(most) {
            let name = class.name().unwrap_or_default();
            let (spelled, source) = (Printable(spelling.class(&name)), Printable(class.source()));
            writeln!(out, "{GREEN}{verb}{GREEN:#} {BOLD}{spelled}{BOLD:#} ({source})")?;
            for [method, descriptor] in repair.methods.iter().take(most) {
                writeln!(out, "  {}", Printable(spelling.method(&name, method, descriptor)))?;
            }
            for change in repair.changes.iter().take(most) {
                writeln!(out, "  {}", Printable(spelling.short(change)))?;
            }
            if repair.changes_serial_version {
                writeln!(out, "  flags, so that its default serialVersionUID is another")?;
            }
            let unlisted =
                [repair.methods.len(), repair.changes.len()].map(|it| it.saturating_sub(most));
            match unlisted.into_iter().sum::<usize>() {
                0 => writeln!(out)?,
                more => writeln!(out, "  and {more} more\n")?,
            }
        }
        if let more @ 1.. = changed.count() {
            let more = counted(more, "more class", "more classes");
            writeln!(out, "and {more}; --verbose lists each\n")?;
        }
        Ok(())
    }

    /// A class that would change gets a remark if it has no fault to show for it.
    fn remark<'a>(&self, class: ClassVerdict<'a>, spelling: &Spelling) -> Option<Remark<'a>> {
        let is_pending = self.is_plan && self.of(class).is_some() && class.faults().is_empty();
        is_pending.then(|| Remark::of_pending_repair(class, spelling))
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        spelling: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let repair = self.of(class)?;
        let repaired = JsonMethod::all(class, &repair.methods, &spelling.mapping);
        let changes = repair.changes.iter().map(|change| spelling.full(change)).collect();
        Some(JobFields::Repair { repaired, changes })
    }

    /// Every copy of a class is repaired, whichever the JVM would take.
    fn counts_shadowed_classes(&self) -> bool {
        false
    }

    fn summary_notes(&self, _: &Spelling) -> Vec<String> {
        let repairs = || self.changed().map(|(_, repair)| repair);
        let classes = counted(repairs().count(), "class", "classes");
        let methods = counted(repairs().map(|it| it.methods.len()).sum(), "method", "methods");
        let verb = if self.is_plan { "would change" } else { "changed" };
        let is_faulty = !self.is_plan && self.verdicts.faults().next().is_some();
        let rest = if is_faulty { "; what could not be repaired is as it was" } else { "" };
        let serial = match repairs().filter(|it| it.changes_serial_version).count() {
            0 => String::new(),
            count => format!("; mended flags change the default serialVersionUID of {count}"),
        };
        let further = match repairs().filter(|it| !it.changes.is_empty()).count() {
            0 => String::new(),
            count => format!(", and more than frames in {count} of them"),
        };
        vec![format!("{verb} {methods} in {classes}{further}{serial}{rest}")]
    }
}
