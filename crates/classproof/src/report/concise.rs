//! `--format concise`: one line for each fault.

use std::io::{self, Write};

use classproof_core::fault::Fault;

use super::diagnostic::title;
use super::{Report, Spelling};
use crate::text::Printable;
use crate::verify::Judged;

impl Report<'_> {
    pub(crate) fn write_concise(&self, out: &mut impl Write) -> io::Result<()> {
        self.faults().try_for_each(|(class, fault)| write_fault(out, class, fault, self.spelling))
    }
}

pub(super) fn write_fault(
    out: &mut impl Write,
    class: Judged<'_>,
    fault: &Fault,
    spelling: &Spelling,
) -> io::Result<()> {
    let line =
        format!("{}: {} {}", class.source(), title(fault), super::sentence(class, fault, spelling));
    writeln!(out, "{}", Printable(line))
}
