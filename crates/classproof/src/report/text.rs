//! `--format text`: what needs a person's attention.

use std::io::{self, Write};

use classproof_core::fault::FaultCode;

use super::diagnostic::write_note;
use super::grouping::{Group, group};
use super::missing::missing_class;
use super::second_look::SecondLook;
use super::style::{BOLD, style_of};
use super::{Remark, Report, Spelling, concise};
use crate::text::{Printable, counted};
use crate::verify::{Judged, Task, Verdict};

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
        let most = if detail == Detail::Verbose { usize::MAX } else { FEW };
        let task = self.verification.setup.task;
        match (detail, task) {
            (Detail::Quiet, _) => {}
            (Detail::Usual, Task::Repair { .. }) => self.write_repairs(out, most)?,
            (Detail::Verbose, Task::Repair { .. }) => {
                self.write_assumptions(out, most)?;
                self.write_repairs(out, most)?;
            }
            _ => self.write_assumptions(out, most)?,
        }

        if detail != Detail::Quiet {
            self.write_on_card(out, most)?;
        }
        self.write_usage(out, most)?;
        self.write_unproved(out, detail, most)?;

        // Linking misses classes by the hundred, and one jar or one --ignore mends a whole package.
        let by_package = task.links() && detail != Detail::Verbose;
        if by_package {
            self.write_missing_packages(out)?;
        }
        let faults =
            self.faults().filter(|(_, fault)| !by_package || missing_class(fault).is_none());

        let mut seen = vec![0; FaultCode::ALL.len()];
        let is_explained = |group: &Group<'_>| {
            let seen = &mut seen[group.fault.code as usize];
            *seen += 1;
            *seen <= DIAGNOSTICS_OF_ONE_CODE || detail == Detail::Verbose
        };
        let groups = group(faults, detail != Detail::Verbose);
        let (explained, overflow): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_explained);
        let mut classes = explained.chunk_by(|a, b| a.class.id() == b.class.id());
        classes.try_for_each(|groups| self.write_class(out, groups))?;
        self.write_overflow(out, &overflow)
    }

    /// `groups` all start in one class.
    fn write_class(&self, out: &mut impl Write, groups: &[Group<'_>]) -> io::Result<()> {
        let (class, faults) = (groups[0].class, groups.iter().map(|group| group.fault));
        let look = SecondLook::take(&self.verification.setup, class, faults);
        write_heading(out, class, self.spelling)?;
        for group in groups {
            look.diagnostic(group.fault).write(out, self.spelling)?;
            self.write_others(out, group)?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_overflow(&self, out: &mut impl Write, groups: &[Group<'_>]) -> io::Result<()> {
        if groups.is_empty() {
            return Ok(());
        }
        let more = counted(groups.len(), "more fault", "more faults");
        writeln!(out, "{more} of the same kinds; --verbose explains each:")?;
        for group in groups {
            concise::write_remark(out, &Remark::of_fault(group.class, group.fault, self.spelling))?;
            self.write_others(out, group)?;
        }
        writeln!(out)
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
                writeln!(
                    out,
                    "  assuming that {}",
                    Printable(self.spelling.full(&assumption.message()))
                )?;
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
