//! What `--proved` adds to a report: the classes that are not proved, and why.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::JobReport;
use crate::analysis::{ClassVerdict, Verdict, Verdicts};
use crate::jobs::{Confirmation, Unproved};
use crate::proved::Cause;
use crate::report::jsonl::{JobFields, JsonComparison, JsonUnproved};
use crate::report::remark::Topic;
use crate::report::style::{BLUE, BOLD, GREEN, RED, YELLOW};
use crate::report::{Counts, Detail, Remark, Spelling};
use crate::text::{Printable, counted};

impl JobReport for Confirmation {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Lists the first classes of each cause.
    fn write_section(
        &self,
        out: &mut dyn Write,
        detail: Detail,
        spelling: &Spelling,
    ) -> io::Result<()> {
        for (cause, classes) in by_cause(self) {
            if detail == Detail::Quiet && !cause.is_alarming() {
                continue;
            }
            let style = if cause.is_alarming() { RED } else { YELLOW };
            let title = Topic::Unproved(cause).title();
            writeln!(out, "{style}{title}{style:#}{BOLD}: {}{BOLD:#}", cause.meaning())?;
            for &(class, unproved) in classes.iter().take(detail.most()) {
                let place = Remark::of_unproved(class, unproved, spelling).place;
                let rest = unproved.message.strip_prefix(cause.meaning()).unwrap_or_default();
                let line = format!("{place} in {}{rest}", class.source());
                writeln!(out, "     {BLUE}-->{BLUE:#} {}", Printable(line.trim_start()))?;
            }
            match classes.len().saturating_sub(detail.most()) {
                0 => writeln!(out)?,
                more => writeln!(out, "  and {more} more; --verbose shows each\n")?,
            }
        }
        Ok(())
    }

    fn remark<'a>(&self, class: ClassVerdict<'a>, spelling: &Spelling) -> Option<Remark<'a>> {
        Some(Remark::of_unproved(class, self.unproved.get(&class.id())?, spelling))
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        spelling: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let unproved = self.unproved.get(&class.id());
        Some(JobFields::Confirm {
            proved: (class.verdict() != Verdict::Rejected).then_some(unproved.is_none()),
            unproved: unproved.map(|it| JsonUnproved::new(class, it, &spelling.mapping)),
            unstable: self.compared.get(&class.id()).map(|it| JsonComparison {
                reference: it.answer,
                interfaces: it.interfaces.iter().map(|name| spelling.class(name)).collect(),
            }),
        })
    }

    /// Writes a line such as `7 proved, 3 unproved: 1 absent-classes, 2 subroutine`.
    fn write_totals(&self, out: &mut dyn Write, counts: Counts) -> io::Result<()> {
        counts.write_line(out)?;
        let unproved = self.unproved.len();
        let proved = counts.total() - counts.get(Verdict::Rejected) - unproved;
        write!(out, "{GREEN}{proved} proved{GREEN:#}")?;
        if unproved > 0 {
            let count =
                |(cause, classes): (Cause, Vec<_>)| format!("{} {}", classes.len(), cause.name());
            let causes: Vec<String> = by_cause(self).into_iter().map(count).collect();
            write!(out, ", {YELLOW}{unproved} unproved{YELLOW:#}: {}", causes.join(", "))?;
        }
        writeln!(out)
    }

    /// It is a bug if the reference contradicts a verdict, or gives no answer.
    fn alarm(&self) -> Option<String> {
        let mut alarming = self.unproved().filter(|(_, it)| it.cause.is_alarming());
        let (class, first) = alarming.next()?;
        Some(format!(
            "classproof-reference does not confirm {}, for no known reason ({}: {}). That is a bug \
             in classproof or in classproof-reference: please report it",
            counted(alarming.count() + 1, "verified class", "verified classes"),
            class.source(),
            first.message,
        ))
    }
}

fn by_cause<'a>(
    confirmation: &'a Confirmation,
) -> BTreeMap<Cause, Vec<(ClassVerdict<'a>, &'a Unproved)>> {
    let mut causes = BTreeMap::<_, Vec<_>>::new();
    for (class, unproved) in confirmation.unproved() {
        causes.entry(unproved.cause).or_default().push((class, unproved));
    }
    causes
}
