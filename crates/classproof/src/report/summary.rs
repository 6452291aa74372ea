//! The lines that close a run.

use std::io::{self, Write};

use super::style::style_of;
use super::{repairs, unproved};
use crate::source::Jdk;
use crate::text::{Printable, counted};
use crate::verify::{Setup, Task, Verdict, Verification};

const VERDICTS: [Verdict; 4] =
    [Verdict::Verified, Verdict::Conditional, Verdict::Undecided, Verdict::Rejected];

/// How many classes got each verdict.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts([usize; VERDICTS.len()]);

impl Counts {
    pub(crate) fn of(verification: &Verification) -> Self {
        let mut counts = Self::default();
        verification.classes().for_each(|class| counts.0[class.verdict() as usize] += 1);
        counts
    }

    pub(crate) fn get(self, verdict: Verdict) -> usize {
        self.0[verdict as usize]
    }

    pub(crate) fn total(self) -> usize {
        self.0.iter().sum()
    }
}

pub(crate) fn write_summary(
    out: &mut impl Write,
    verification: &Verification,
    counts: Counts,
    notes: &[String],
) -> io::Result<()> {
    let Setup { jdk, release, out_of_view, .. } = &verification.setup;
    let repairs = matches!(verification.setup.task, Task::Repair { .. });
    let shadowed = verification.classes().filter(|class| class.is_shadowed() && !repairs).count();
    for (count, note) in [
        (shadowed, "shadowed by another of the same name, which the JVM loads instead".into()),
        (*out_of_view, format!("outside the multi-release view of Java {release}, and not judged")),
        (
            verification.newer_than_jdk,
            format!("newer than Java {release}, and judged by the rules of a later release"),
        ),
    ] {
        if count > 0 {
            writeln!(out, "note: {} {note}", counted(count, "class is", "classes are"))?;
        }
    }
    repairs::note(verification)
        .iter()
        .chain(notes)
        .try_for_each(|note| writeln!(out, "note: {}", Printable(note)))?;
    let mut targets = verification.classes().flat_map(|it| it.faults()).flat_map(|it| &it.target);
    let is_internal =
        |name: &str| ["sun/", "com/sun/", "jdk/internal/"].iter().any(|it| name.starts_with(it));
    let names_internal = targets.any(|target| is_internal(&target.class));
    if names_internal && jdk.home.is_none() {
        writeln!(
            out,
            "note: the built-in table has no internal classes, such as sun.*; pass --jdk"
        )?;
    } else if names_internal && jdk.api != jdk.release {
        writeln!(
            out,
            "note: internal classes, such as sun.*, are those of JDK {}; for those of {release}, pass its --jdk",
            jdk.release
        )?;
    }
    if let Some(fault) = verification.classes().find_map(|class| class.faults().first()) {
        if *release != jdk.api || verification.newer_than_jdk > 0 {
            writeln!(
                out,
                "note: the platform's classes are those of JDK {}; for another's, pass --jdk",
                jdk.release
            )?;
        }
        writeln!(
            out,
            "note: `classproof explain {}` tells what that code means",
            fault.code.name()
        )?;
    }

    write!(out, "{}", counted(counts.total(), "class", "classes"))?;
    let given = VERDICTS.into_iter().filter(|&verdict| counts.get(verdict) > 0);
    for (at, verdict) in given.enumerate() {
        let (separator, style) = (if at == 0 { ':' } else { ',' }, style_of(verdict));
        write!(out, "{separator} {style}{} {}{style:#}", counts.get(verdict), verdict.name())?;
    }
    writeln!(out)?;
    if verification.has_confirmations() {
        unproved::write_tally(out, verification, counts)?;
    }
    let (Some(home), origin) = (&jdk.home, jdk.origin) else {
        let Jdk { release: own, origin, .. } = jdk;
        return writeln!(
            out,
            "for Java {release}, with the built-in table of Java SE {own} ({origin})"
        );
    };
    let home = Printable(home.display());
    let platform =
        if jdk.api == jdk.release { "the classes of" } else { "its API from the ct.sym of" };
    writeln!(out, "for Java {release}, with {platform} JDK {} at {home} ({origin})", jdk.release)
}
