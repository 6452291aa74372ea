//! The lines that close a run.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use classproof_core::mutf8::{Text, unescape};

use super::style::style_of;
use super::{Detail, Report};
use crate::analysis::{Analysis, ClassVerdict, Verdict, Verdicts};
use crate::source::Jdk;
use crate::text::{Printable, counted};

const VERDICTS: [Verdict; 4] =
    [Verdict::Verified, Verdict::Conditional, Verdict::Undecided, Verdict::Rejected];

/// How many classes got each verdict.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts([usize; VERDICTS.len()]);

impl Counts {
    pub fn of(verdicts: &Verdicts) -> Self {
        Self::among(verdicts.classes())
    }

    pub(super) fn among<'a>(classes: impl Iterator<Item = ClassVerdict<'a>>) -> Self {
        let mut counts = Self::default();
        classes.for_each(|class| counts.0[class.verdict() as usize] += 1);
        counts
    }

    pub fn get(self, verdict: Verdict) -> usize {
        self.0[verdict as usize]
    }

    pub fn total(self) -> usize {
        self.0.iter().sum()
    }

    pub(super) fn write_line(self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}{self}", counted(self.total(), "class", "classes"))
    }
}

/// Writes ": 3 verified, 1 rejected", or nothing if there is no verdict.
impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given = VERDICTS.into_iter().filter(|&verdict| self.get(verdict) > 0);
        given.enumerate().try_for_each(|(at, verdict)| {
            let (separator, style) = (if at == 0 { ':' } else { ',' }, style_of(verdict));
            write!(f, "{separator} {style}{} {}{style:#}", self.get(verdict), verdict.name())
        })
    }
}

impl Report<'_> {
    /// Writes the notes, the count of each verdict, and which Java the verdicts are for.
    pub fn write_summary(
        &self,
        out: &mut impl Write,
        counts: Counts,
        detail: Detail,
        notes: &[String],
    ) -> io::Result<()> {
        write_notes(out, self.notes_on_inputs().chain(self.notes_on_modules()))?;
        if self.job.counts_shadowed_classes() {
            self.write_overlaps(out, detail)?;
        }
        let own =
            self.note_on_dependencies().into_iter().chain(self.job.summary_notes(self.spelling));
        write_notes(out, own.chain(notes.iter().cloned()).chain(self.notes_on_faults()))?;
        self.job.write_totals(out, counts)?;
        writeln!(out, "for Java {}, with {}", self.verdicts.analysis.release, self.platform())
    }

    fn notes_on_inputs(&self) -> impl Iterator<Item = String> {
        let Analysis { release, out_of_view, .. } = self.verdicts.analysis;
        let is_counted =
            |class: &ClassVerdict<'_>| class.is_shadowed() && self.job.counts_shadowed_classes();
        let (mut shadowed, mut hidden) = (0, BTreeMap::new());
        for class in self.verdicts.classes().filter(is_counted) {
            let module = class.hiding_module().map(|it| (&*it.name, it.is_named_as_jdk()));
            *module.map_or(&mut shadowed, |it| hidden.entry(it).or_default()) += 1;
        }
        let hidden = hidden.into_iter().map(|((module, is_of_jdk), count)| {
            let owner = if is_of_jdk { "JDK's " } else { "" };
            (count, format!("in a package of the {owner}module {}, where java does not look at the class path", Text(module)))
        });
        let notes = [
            (shadowed, "shadowed by another of the same name, which the JVM loads instead".into()),
            (
                out_of_view,
                format!("outside the multi-release view of Java {release}, and not judged"),
            ),
            (
                self.verdicts.newer_than_jdk,
                format!("newer than Java {release}, and judged by the rules of a later release"),
            ),
        ];
        let notes = notes.into_iter().chain(hidden).filter(|&(count, _)| count > 0);
        notes.map(|(count, note)| format!("{} {note}", counted(count, "class is", "classes are")))
    }

    fn notes_on_modules(&self) -> impl Iterator<Item = String> {
        let analysis = &self.verdicts.analysis;
        let unresolved =
            Some(analysis.unresolved_inputs()).filter(|&count| count > 0).map(|count| {
                let modules =
                    counted(count, "module among the inputs is", "modules among the inputs are");
                format!("{modules} not resolved, and not judged")
            });
        let unchecked = analysis.modules.as_ref().filter(|it| it.leave_access_unchecked);
        let unchecked = unchecked
            .map(|_| "access between modules was not checked, since their resolution fails".into());
        unresolved.into_iter().chain(unchecked)
    }

    /// The JDK was merely found, so a class that it could not load is no fault.
    fn note_on_dependencies(&self) -> Option<String> {
        let Verdicts { analysis, newer_dependencies, .. } = self.verdicts;
        let (newest, needed) = newer_dependencies.iter().rev().max_by_key(|&(_, needed)| needed)?;
        let others = match newer_dependencies.len() - 1 {
            0 => String::new(),
            more => {
                format!(", like {} on the class path", counted(more, "more entry", "more entries"))
            }
        };
        let release = analysis.release;
        Some(format!(
            "{newest} needs Java {needed}, and so is newer than Java {release}{others}; \
             --release {release} makes that an error"
        ))
    }

    /// The first missing class that an input does hold, though only as data.
    fn note_on_resources(&self) -> Option<String> {
        let catalog = &self.verdicts.analysis.catalog;
        self.verdicts.faults().find_map(|(_, fault)| {
            let name = &fault.missing_class()?.class;
            let supplier = catalog.supplier(catalog.find_in_resources(&unescape(name))?);
            Some(format!(
                "{} is in {supplier}, which is only a resource, so other archives do not see it",
                self.spelling.class(name)
            ))
        })
    }

    /// Where the platform may be the cause of a fault, and where to read about the first one.
    fn notes_on_faults(&self) -> Vec<String> {
        let Analysis { jdk, release, .. } = &self.verdicts.analysis;
        let faults = || {
            self.verdicts
                .faults()
                .map(|(_, fault)| fault)
                .filter(|it| it.severity() <= self.fails_on)
        };
        let Some(first) = faults().next() else { return Vec::new() };
        let mut targets = faults().flat_map(|fault| &fault.target);
        let is_internal = |name: &str| {
            ["sun/", "com/sun/", "jdk/internal/"].iter().any(|it| name.starts_with(it))
        };
        let (names_internal, own) = (targets.any(|it| is_internal(&it.class)), jdk.release);
        let mut notes = Vec::from_iter(self.note_on_resources());
        if first.stops_boot_layer() {
            notes.push("java would not start, since its boot layer fails; each reason counts as a rejected class".into());
        }
        if names_internal && jdk.home.is_none() {
            notes.push(
                "the built-in table has no internal classes, such as sun.*; pass --jdk".into(),
            );
        } else if names_internal && jdk.api != own {
            notes.push(format!(
                "internal classes, such as sun.*, are those of JDK {own}; for those of {release}, \
                 pass its --jdk"
            ));
        }
        if *release != jdk.api || self.verdicts.newer_than_jdk > 0 {
            notes.push(format!(
                "the platform's classes are those of JDK {own}; for another's, pass --jdk"
            ));
        }
        notes
            .push(format!("`classproof explain {}` tells what that code means", first.code.name()));
        notes
    }

    /// Where the classes of the platform have come from.
    fn platform(&self) -> String {
        let Jdk { home, origin, release, api, .. } = &self.verdicts.analysis.jdk;
        let origin = origin.name();
        let Some(home) = home else {
            return format!("the built-in table of Java SE {release} ({origin})");
        };
        let part = if api == release { "the classes of" } else { "its API from the ct.sym of" };
        format!("{part} JDK {release} at {} ({origin})", Printable(home.display()))
    }
}

fn write_notes(out: &mut impl Write, mut notes: impl Iterator<Item = String>) -> io::Result<()> {
    notes.try_for_each(|note| writeln!(out, "note: {}", Printable(note)))
}
