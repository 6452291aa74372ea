//! `--format text`: what needs a person's attention.

use std::io::{self, Write};

use anstream::StripStream;
use classproof_core::fault::{Fault, FaultCode};

use super::assessment::write_assessment;
use super::diagnostic::write_note;
use super::grouping::{Group, group};
use super::missing_packages::missing_class;
use super::style::{BOLD, style_of};
use super::traces::MethodTraces;
use super::{Remark, Report, Spelling, concise};
use crate::analysis::{ClassVerdict, Verdict};
use crate::text::{Printable, counted};

/// How much is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Quiet,
    Usual,
    Verbose,
}

impl Detail {
    /// How many things of a kind are shown in full.
    pub(super) fn most(self) -> usize {
        if self == Self::Verbose { usize::MAX } else { 5 }
    }
}

const DIAGNOSTICS_OF_ONE_CODE: usize = 10;

/// All that verbose text says of one class, without colours. It is empty for a verified class.
pub fn explain_class(class: ClassVerdict<'_>, spelling: &Spelling) -> String {
    let mut out = StripStream::new(Vec::new());
    let _into_memory = match class.verdict() {
        Verdict::Verified => return String::new(),
        Verdict::Conditional => write_conditional(&mut out, class, usize::MAX, spelling),
        Verdict::Undecided | Verdict::Rejected => {
            let faults = class.faults().iter().map(|fault| (class, fault));
            write_class(&mut out, &group(faults, false), Detail::Verbose, spelling)
        }
    };
    String::from_utf8_lossy(&out.into_inner()).trim_end().into()
}

impl Report<'_> {
    pub fn write_text(&self, out: &mut impl Write, detail: Detail) -> io::Result<()> {
        self.job.write_findings(self, out, detail)
    }

    /// Writes the findings in the order of the inputs.
    pub(super) fn write_by_class(&self, out: &mut impl Write, detail: Detail) -> io::Result<()> {
        // What stops the boot layer may be the cause of all that follows.
        self.write_faults(
            out,
            self.verdicts.faults().filter(|(class, _)| !class.is_class()),
            detail,
        )?;
        // The conditional classes come next, so that they cannot push a fault of a class off the screen.
        if self.job.shows_assumptions(detail) {
            self.write_assumptions(out, detail.most())?;
        }
        self.job.write_section(out, detail, self.spelling)?;

        let by_package = self.job.groups_missing_classes() && detail != Detail::Verbose;
        if by_package {
            self.write_missing_packages(out, detail)?;
        }
        let faults = self
            .verdicts
            .faults()
            .filter(|(class, _)| class.is_class())
            .filter(|(_, fault)| !by_package || missing_class(fault).is_none());
        self.write_faults(out, faults, detail)
    }

    fn write_faults<'a>(
        &self,
        out: &mut impl Write,
        faults: impl Iterator<Item = (ClassVerdict<'a>, &'a Fault)>,
        detail: Detail,
    ) -> io::Result<()> {
        let mut seen = vec![0; FaultCode::ALL.len()];
        let is_explained = |group: &Group<'_>| {
            let seen = &mut seen[group.fault.code as usize];
            *seen += 1;
            *seen <= DIAGNOSTICS_OF_ONE_CODE || detail == Detail::Verbose
        };
        let groups = group(faults, detail != Detail::Verbose);
        let (explained, overflow): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_explained);
        let mut classes = explained.chunk_by(|a, b| a.class.id() == b.class.id());
        classes.try_for_each(|groups| write_class(out, groups, detail, self.spelling))?;
        self.write_overflow(out, &overflow, "fault of the same kinds", "faults of the same kinds")
    }

    /// Writes a line for each group. `one` and `many` say what they are.
    pub(super) fn write_overflow(
        &self,
        out: &mut impl Write,
        groups: &[Group<'_>],
        one: &str,
        many: &str,
    ) -> io::Result<()> {
        if groups.is_empty() {
            return Ok(());
        }
        writeln!(
            out,
            "{}; --verbose explains each:",
            counted(groups.len(), &format!("more {one}"), &format!("more {many}"))
        )?;
        for group in groups {
            concise::write_remark(out, &Remark::of_fault(group.class, group.fault, self.spelling))?;
            write_others(out, group, self.spelling)?;
        }
        writeln!(out)
    }

    /// The first `most` conditional classes, each with as many of its assumptions.
    fn write_assumptions(&self, out: &mut impl Write, most: usize) -> io::Result<()> {
        let mut conditional =
            self.verdicts.classes().filter(|it| it.verdict() == Verdict::Conditional);
        for class in conditional.by_ref().take(most) {
            write_conditional(out, class, most, self.spelling)?;
        }
        if let more @ 1.. = conditional.count() {
            let more = counted(more, "more class is", "more classes are");
            writeln!(out, "{more} conditional; --verbose shows every assumption\n")?;
        }
        Ok(())
    }
}

/// Writes the diagnostics of some groups, which all start in one class.
pub(super) fn write_class(
    out: &mut impl Write,
    groups: &[Group<'_>],
    detail: Detail,
    spelling: &Spelling,
) -> io::Result<()> {
    let (class, faults) = (groups[0].class, groups.iter().map(|group| group.fault));
    let traces = MethodTraces::of(class, faults);
    write_heading(out, class, spelling)?;
    for group in groups {
        traces.diagnostic(group.fault).write(out, spelling)?;
        write_assessment(out, group.fault, detail, spelling)?;
        write_others(out, group, spelling)?;
        writeln!(out)?;
    }
    Ok(())
}

fn write_others(out: &mut impl Write, group: &Group<'_>, spelling: &Spelling) -> io::Result<()> {
    if group.other_methods > 0 {
        let methods = counted(group.other_methods, "more method", "more methods");
        write_note(out, &format!("the same cause fails {methods} of this class"))?;
    }
    if !group.other_classes.is_empty() {
        let name = |class: &ClassVerdict<'_>| match class.name() {
            Some(name) if group.class.name().as_ref() == Some(&name) => {
                format!("{} in {}", spelling.class(&name), class.supplier())
            }
            Some(name) => spelling.class(&name),
            None => class.source(),
        };
        let names: Vec<String> = group.other_classes.iter().take(3).map(name).collect();
        let more = if group.other_classes.len() > names.len() { ", …" } else { "" };
        let classes = counted(group.other_classes.len(), "more class", "more classes");
        write_note(out, &format!("the same cause fails {classes}: {}{more}", names.join(", ")))?;
    }
    Ok(())
}

/// Writes a conditional class with the first `most` of its assumptions.
fn write_conditional(
    out: &mut impl Write,
    class: ClassVerdict<'_>,
    most: usize,
    spelling: &Spelling,
) -> io::Result<()> {
    write_heading(out, class, spelling)?;
    let mut assumptions = class.assumptions();
    for assumption in assumptions.by_ref().take(most) {
        writeln!(out, "  assuming that {}", Printable(spelling.full(&assumption.message())))?;
    }
    match assumptions.count() {
        0 => writeln!(out)?,
        more => writeln!(out, "  and {more} more\n")?,
    }
    Ok(())
}

fn write_heading(
    out: &mut impl Write,
    class: ClassVerdict<'_>,
    spelling: &Spelling,
) -> io::Result<()> {
    let (verdict, style) = (class.verdict().name(), style_of(class.verdict()));
    write!(out, "{style}{verdict}{style:#} ")?;
    let source = Printable(class.source());
    let shadowed = match (class.is_shadowed(), class.hiding_module()) {
        (true, Some(module)) if module.is_named_as_jdk() => ", hidden by a package of the JDK",
        (true, Some(_)) => ", hidden by a package of a module",
        (true, None) => ", shadowed by another of its name",
        (false, _) => "",
    };
    match class.name() {
        Some(name) => {
            writeln!(out, "{BOLD}{}{BOLD:#} ({source}{shadowed})", Printable(spelling.class(&name)))
        }
        None => writeln!(out, "{BOLD}{source}{BOLD:#}"),
    }
}
