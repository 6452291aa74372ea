//! What `frames` has changed, or would change.

use std::io::{self, Write};

use super::Report;
use super::style::{BOLD, GREEN};
use crate::text::{Printable, counted};
use crate::verify::{Task, Verification};

impl Report<'_> {
    /// The first `most` classes, each with as many of its methods.
    pub(super) fn write_repairs(&self, out: &mut impl Write, most: usize) -> io::Result<()> {
        let verb = if writes(self.verification) { "repaired" } else { "to repair:" };
        let mut repaired = self.verification.classes().filter_map(|it| Some((it, it.repair()?)));
        for (class, repair) in repaired.by_ref().take(most) {
            let name = class.name().unwrap_or_default();
            let (spelled, source) =
                (Printable(self.spelling.class(&name)), Printable(class.source()));
            writeln!(out, "{GREEN}{verb}{GREEN:#} {BOLD}{spelled}{BOLD:#} ({source})")?;
            for [method, descriptor] in repair.methods.iter().take(most) {
                writeln!(out, "  {}", Printable(self.spelling.method(&name, method, descriptor)))?;
            }
            if repair.changes_serial_version {
                writeln!(out, "  flags, so that its default serialVersionUID is another")?;
            }
            match repair.methods.len().saturating_sub(most) {
                0 => writeln!(out)?,
                more => writeln!(out, "  and {more} more\n")?,
            }
        }
        if let more @ 1.. = repaired.count() {
            writeln!(
                out,
                "and {}; --verbose lists each\n",
                counted(more, "more class", "more classes")
            )?;
        }
        Ok(())
    }
}

/// For the summary of `frames`.
pub(super) fn note(verification: &Verification) -> Option<String> {
    let Task::Repair { .. } = verification.setup.task else { return None };
    let repairs = || verification.classes().filter_map(|class| class.repair());
    let classes = counted(repairs().count(), "class", "classes");
    let methods = counted(repairs().map(|it| it.methods.len()).sum(), "method", "methods");
    let verb = if writes(verification) { "changed" } else { "would change" };
    let is_faulty =
        writes(verification) && verification.classes().any(|it| !it.faults().is_empty());
    let rest = if is_faulty { "; what could not be repaired is as it was" } else { "" };
    let serial = match repairs().filter(|it| it.changes_serial_version).count() {
        0 => String::new(),
        count => format!("; mended flags change the default serialVersionUID of {count}"),
    };
    Some(format!("{verb} {methods} in {classes}{serial}{rest}"))
}

pub(super) fn writes(verification: &Verification) -> bool {
    matches!(verification.setup.task, Task::Repair { writes: true, .. })
}
