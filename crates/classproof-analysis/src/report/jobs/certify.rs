//! What `certify` adds to a report: the methods that meet Leroy's constraints.

use std::io::{self, Write};

use super::{JobReport, qualified};
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Certification;
use crate::report::jsonl::{JobFields, JsonMethod};
use crate::report::{Detail, Spelling};
use crate::text::Printable;

impl JobReport for Certification {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    fn write_section(
        &self,
        out: &mut dyn Write,
        detail: Detail,
        spelling: &Spelling,
    ) -> io::Result<()> {
        let classes = self.verdicts.classes().filter_map(|it| Some((it, self.on_card(it)?)));
        let mut methods = classes
            .flat_map(|(class, methods)| methods.iter().map(move |it| (class, it)))
            .peekable();
        if detail == Detail::Quiet || methods.peek().is_none() {
            return Ok(());
        }
        for (class, method) in methods.by_ref().take(detail.most()) {
            writeln!(out, "on card: {}", Printable(qualified(class, method, spelling)))?;
        }
        match methods.count() {
            0 => writeln!(out),
            more => writeln!(out, "and {more} more; --verbose lists each\n"),
        }
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        spelling: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let on_card = JsonMethod::all(class, self.on_card(class)?, &spelling.mapping);
        Some(JobFields::Certify { on_card })
    }
}
