//! What `--proved` adds to the reports.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::style::{BLUE, BOLD, GREEN, RED, YELLOW};
use super::{Counts, Detail, Place, Report, Spelling};
use crate::proved::Cause;
use crate::text::{Printable, counted};
use crate::verify::{Judged, Unproved, Verdict, Verification};

impl Report<'_> {
    /// The first `most` classes of each cause.
    pub(super) fn write_unproved(
        &self,
        out: &mut impl Write,
        detail: Detail,
        most: usize,
    ) -> io::Result<()> {
        for (cause, classes) in by_cause(self.verification) {
            if detail == Detail::Quiet && !cause.is_alarming() {
                continue;
            }
            let style = if cause.is_alarming() { RED } else { YELLOW };
            writeln!(out, "{style}{}{style:#}{BOLD}: {}{BOLD:#}", title(cause), cause.meaning())?;
            for &(class, unproved) in classes.iter().take(most) {
                let place = place(class, unproved, self.spelling);
                let rest = unproved.message.strip_prefix(cause.meaning()).unwrap_or_default();
                let line = format!("{place} in {}{rest}", class.source());
                writeln!(out, "     {BLUE}-->{BLUE:#} {}", Printable(line.trim_start()))?;
            }
            match classes.len().saturating_sub(most) {
                0 => writeln!(out)?,
                more => writeln!(out, "  and {more} more; --verbose shows each\n")?,
            }
        }
        Ok(())
    }
}

pub(super) fn place(class: Judged<'_>, unproved: &Unproved, spelling: &Spelling) -> Place {
    let Unproved { source_file, site, .. } = unproved;
    Place::new(class.name().as_deref(), source_file.as_deref(), site.as_ref(), spelling)
}

/// Such as `Unproved [subroutine]`.
pub(super) fn title(cause: Cause) -> String {
    format!("Unproved [{}]", cause.name())
}

/// Such as `7 proved, 3 unproved: 1 absent-classes, 2 subroutine`.
pub(super) fn write_tally(
    out: &mut impl Write,
    verification: &Verification,
    counts: Counts,
) -> io::Result<()> {
    let unproved = verification.unproved().count();
    let proved = counts.total() - counts.get(Verdict::Rejected) - unproved;
    write!(out, "{GREEN}{proved} proved{GREEN:#}")?;
    if unproved > 0 {
        let count =
            |(cause, classes): (Cause, Vec<_>)| format!("{} {}", classes.len(), cause.name());
        let causes: Vec<String> = by_cause(verification).into_iter().map(count).collect();
        write!(out, ", {YELLOW}{unproved} unproved{YELLOW:#}: {}", causes.join(", "))?;
    }
    writeln!(out)
}

/// What to say if the reference has contradicted a verdict, or has given no answer.
pub(crate) fn alarm(verification: &Verification) -> Option<String> {
    let mut alarming = verification.unproved().filter(|(_, it)| it.cause.is_alarming());
    let (class, first) = alarming.next()?;
    Some(format!(
        "classproof-reference does not confirm {}, for no known reason ({}: {}). That is a bug in \
         classproof or in classproof-reference: please report it",
        counted(alarming.count() + 1, "verified class", "verified classes"),
        class.source(),
        first.message,
    ))
}

fn by_cause(verification: &Verification) -> BTreeMap<Cause, Vec<(Judged<'_>, &Unproved)>> {
    let mut causes = BTreeMap::<_, Vec<_>>::new();
    for (class, unproved) in verification.unproved() {
        causes.entry(unproved.cause).or_default().push((class, unproved));
    }
    causes
}
