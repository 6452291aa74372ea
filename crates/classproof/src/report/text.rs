//! `--format text`: what needs a person's attention.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use classproof_core::fault::Fault;

use crate::text::{Printable, counted};
use crate::verify::{Judged, Verdict, Verification};

const BOLD: Style = Style::new().bold();
const RED: Style = AnsiColor::Red.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
const GREEN: Style = AnsiColor::Green.on_default().bold();

pub(super) fn style_of(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Verified => GREEN,
        Verdict::Conditional | Verdict::Undecided => YELLOW,
        Verdict::Rejected => RED,
    }
}

/// How many conditional classes are shown, and how many assumptions of each.
pub(crate) fn write_text(
    out: &mut impl Write,
    verification: &Verification,
    assumptions_shown: usize,
) -> io::Result<()> {
    // The conditional ones come first, so that they cannot push a fault off the screen.
    let mut conditional = verification.classes().filter(|it| it.verdict() == Verdict::Conditional);
    for class in conditional.by_ref().take(assumptions_shown) {
        write_heading(out, class)?;
        let mut assumptions = class.assumptions();
        for assumption in assumptions.by_ref().take(assumptions_shown) {
            writeln!(out, "  assuming that {}", Printable(assumption))?;
        }
        match assumptions.count() {
            0 => writeln!(out)?,
            more => writeln!(out, "  and {more} more\n")?,
        }
    }
    if let more @ 1.. = conditional.count()
        && assumptions_shown > 0
    {
        let more = counted(more, "more class is", "more classes are");
        writeln!(out, "{more} conditional; --verbose shows every assumption\n")?;
    }

    for class in verification.classes().filter(|class| !class.faults().is_empty()) {
        write_heading(out, class)?;
        class.faults().iter().try_for_each(|fault| write_fault(out, fault))?;
        writeln!(out)?;
    }
    Ok(())
}

fn write_heading(out: &mut impl Write, class: Judged<'_>) -> io::Result<()> {
    let (verdict, style) = (class.verdict().name(), style_of(class.verdict()));
    write!(out, "{style}{verdict}{style:#} ")?;
    let source = Printable(class.source());
    let shadowed = if class.is_shadowed() { ", shadowed by another of its name" } else { "" };
    match class.name() {
        Some(name) => writeln!(out, "{BOLD}{}{BOLD:#} ({source}{shadowed})", Printable(name)),
        None => writeln!(out, "{BOLD}{source}{BOLD:#}"),
    }
}

fn write_fault(out: &mut impl Write, fault: &Fault) -> io::Result<()> {
    write!(out, "  ")?;
    if let Some(error) = fault.jvm_error {
        write!(out, "{} ", error.name())?;
    }
    write!(out, "[{}]", fault.code.name())?;
    if let Some(site) = &fault.site {
        write!(out, " in {}{}", Printable(&site.method), Printable(&site.descriptor))?;
        if let Some(pc) = site.pc {
            write!(out, " at offset {pc}")?;
        }
    }
    writeln!(out, "\n    {}", Printable(&fault.message))
}

pub(crate) fn write_error(out: &mut impl Write, message: impl Display) -> io::Result<()> {
    writeln!(out, "{RED}error{RED:#}: {}", Printable(message))
}

pub(crate) fn write_warning(out: &mut impl Write, message: impl Display) -> io::Result<()> {
    writeln!(out, "{YELLOW}warning{YELLOW:#}: {}", Printable(message))
}
