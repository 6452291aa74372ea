//! `--format concise`: one line for each fault.

use std::io::{self, Write};

use super::{Remark, Report};
use crate::text::Printable;

impl Report<'_> {
    pub fn write_concise(&self, out: &mut impl Write) -> io::Result<()> {
        self.remarks().try_for_each(|remark| write_remark(out, &remark))
    }
}

pub(super) fn write_remark(out: &mut impl Write, remark: &Remark<'_>) -> io::Result<()> {
    let line = format!("{}: {} {}", remark.class.source(), remark.topic.title(), remark.sentence());
    writeln!(out, "{}", Printable(line))
}
