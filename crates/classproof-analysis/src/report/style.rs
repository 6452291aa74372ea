//! The colours of text output, and the messages that are about no class.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use crate::analysis::Verdict;
use crate::text::Printable;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const BLUE: Style = AnsiColor::Blue.on_default().bold();
pub(crate) const RED: Style = AnsiColor::Red.on_default().bold();
pub(super) const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const GREEN: Style = AnsiColor::Green.on_default().bold();

pub(super) fn style_of(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Verified => GREEN,
        Verdict::Conditional | Verdict::Undecided => YELLOW,
        Verdict::Rejected => RED,
    }
}

pub fn write_error(out: &mut impl Write, message: impl Display) -> io::Result<()> {
    writeln!(out, "{RED}error{RED:#}: {}", Printable(message))
}

pub fn write_warning(out: &mut impl Write, message: impl Display) -> io::Result<()> {
    writeln!(out, "{YELLOW}warning{YELLOW:#}: {}", Printable(message))
}
