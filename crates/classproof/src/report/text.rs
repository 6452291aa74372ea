//! `--format text`: what needs a person's attention.

use std::io::{self, Write};

use classproof_core::fault::{Fault, FaultCode};

use super::diagnostic::{Diagnostic, write_note};
use super::grouping::{Group, group};
use super::style::{BOLD, style_of};
use super::{Report, Spelling, concise};
use crate::text::{Printable, counted};
use crate::verify::{Judged, Verdict};

/// How much is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Quiet,
    Usual,
    Verbose,
}

/// How many of a kind are shown in full, unless all are asked for.
const FEW: usize = 5;
const DIAGNOSTICS_OF_ONE_CODE: usize = 10;

impl Report<'_> {
    pub(crate) fn write_text(&self, out: &mut impl Write, detail: Detail) -> io::Result<()> {
        // The conditional classes come first, so that they cannot push a fault off the screen.
        match detail {
            Detail::Quiet => {}
            Detail::Usual => self.write_assumptions(out, FEW)?,
            Detail::Verbose => self.write_assumptions(out, usize::MAX)?,
        }

        let mut shown = vec![0; FaultCode::ALL.len()];
        let (mut overflow, mut current) = (Vec::new(), None);
        for group in group(self.verification, detail != Detail::Verbose) {
            let (class, fault) = group.first;
            shown[fault.code as usize] += 1;
            if shown[fault.code as usize] > DIAGNOSTICS_OF_ONE_CODE && detail != Detail::Verbose {
                overflow.push(group);
                continue;
            }
            if current.replace(class.id()) != Some(class.id()) {
                write_heading(out, class, self.spelling)?;
            }
            self.write_diagnostic(out, class, fault)?;
            self.write_others(out, &group)?;
            writeln!(out)?;
        }
        if !overflow.is_empty() {
            writeln!(
                out,
                "{} of the same kinds; --verbose explains each:",
                counted(overflow.len(), "more fault", "more faults")
            )?;
            for group in &overflow {
                concise::write_fault(out, group.first.0, group.first.1, self.spelling)?;
                self.write_others(out, group)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// Takes a second look at the method, if its code is what fails.
    pub(super) fn write_diagnostic(
        &self,
        out: &mut impl Write,
        class: Judged<'_>,
        fault: &Fault,
    ) -> io::Result<()> {
        let (inspected, name) = (self.inspect(class, fault), class.name());
        let method = inspected.as_ref().and_then(|inspected| inspected.methods.first());
        Diagnostic { class: name.as_deref(), source_file: class.source_file(), fault, method }
            .write(out, self.spelling)
    }

    fn write_others(&self, out: &mut impl Write, group: &Group<'_>) -> io::Result<()> {
        if group.other_methods > 0 {
            let methods = counted(group.other_methods, "more method", "more methods");
            write_note(out, &format!("the same cause fails {methods} of this class"))?;
        }
        if !group.other_classes.is_empty() {
            let name = |class: &Judged<'_>| {
                class.name().map_or_else(|| class.source(), |it| self.spelling.class(&it))
            };
            let names: Vec<String> = group.other_classes.iter().take(3).map(name).collect();
            let more = if group.other_classes.len() > names.len() { ", …" } else { "" };
            let classes = counted(group.other_classes.len(), "more class", "more classes");
            write_note(
                out,
                &format!("the same cause fails {classes}: {}{more}", names.join(", ")),
            )?;
        }
        Ok(())
    }

    /// The first `most` conditional classes, each with as many of its assumptions.
    fn write_assumptions(&self, out: &mut impl Write, most: usize) -> io::Result<()> {
        let mut conditional =
            self.verification.classes().filter(|it| it.verdict() == Verdict::Conditional);
        for class in conditional.by_ref().take(most) {
            write_heading(out, class, self.spelling)?;
            let mut assumptions = class.assumptions();
            for assumption in assumptions.by_ref().take(most) {
                writeln!(out, "  assuming that {}", Printable(self.spelling.full(assumption)))?;
            }
            match assumptions.count() {
                0 => writeln!(out)?,
                more => writeln!(out, "  and {more} more\n")?,
            }
        }
        if let more @ 1.. = conditional.count() {
            let more = counted(more, "more class is", "more classes are");
            writeln!(out, "{more} conditional; --verbose shows every assumption\n")?;
        }
        Ok(())
    }
}

fn write_heading(out: &mut impl Write, class: Judged<'_>, spelling: &Spelling) -> io::Result<()> {
    let (verdict, style) = (class.verdict().name(), style_of(class.verdict()));
    write!(out, "{style}{verdict}{style:#} ")?;
    let source = Printable(class.source());
    let shadowed = if class.is_shadowed() { ", shadowed by another of its name" } else { "" };
    match class.name() {
        Some(name) => {
            writeln!(out, "{BOLD}{}{BOLD:#} ({source}{shadowed})", Printable(spelling.class(&name)))
        }
        None => writeln!(out, "{BOLD}{source}{BOLD:#}"),
    }
}
