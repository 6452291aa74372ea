//! What `check --stats` adds to a report: the scratch memory of each method.

use std::cmp::Reverse;
use std::io::{self, Write};

use classproof_core::certificate::Usage;

use super::{JobReport, qualified};
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::CertificateCheck;
use crate::report::jsonl::{JobFields, JsonScratch};
use crate::report::style::BLUE;
use crate::report::{Detail, Spelling};
use crate::text::{Printable, counted};

impl JobReport for CertificateCheck {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Writes a table of the methods that need the most.
    fn write_section(
        &self,
        out: &mut dyn Write,
        detail: Detail,
        spelling: &Spelling,
    ) -> io::Result<()> {
        let classes = self.verdicts.classes().filter_map(|it| Some((it, self.usage(it)?)));
        let mut methods: Vec<(ClassVerdict<'_>, &Usage)> =
            classes.flat_map(|(class, usage)| usage.iter().map(move |it| (class, it))).collect();
        if methods.is_empty() {
            return Ok(());
        }
        methods.sort_by_key(|(_, usage)| Reverse(usage.peak));
        writeln!(
            out,
            "{BLUE}scratch memory, in slots of frames\n      peak    Kildall      bound      bytes  method{BLUE:#}"
        )?;
        let columns = |it: &Usage| [it.peak, it.kildall, it.bound, it.bytes];
        let mut row = |[peak, kildall, bound, bytes]: [usize; 4], label: String| {
            writeln!(out, "{peak:>10} {kildall:>10} {bound:>10} {bytes:>10}  {}", Printable(label))
        };
        for &(class, usage) in methods.iter().take(detail.most()) {
            row(columns(usage), qualified(class, &usage.identity, spelling))?;
        }
        let totals = [0, 1, 2, 3].map(|at| methods.iter().map(|(_, it)| columns(it)[at]).sum());
        let over = methods.iter().filter(|(_, it)| it.peak > it.bound).count();
        let all = counted(methods.len(), "method", "methods");
        row(totals, format!("the sum of {all}, {over} of them over the bound"))?;
        writeln!(out)
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        spelling: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let scratch = JsonScratch::all(class, self.usage(class)?, &spelling.mapping);
        Some(JobFields::Check { scratch })
    }
}
