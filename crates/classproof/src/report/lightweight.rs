//! What `certify` and `check` tell beside verdicts: scratch memory, and which methods fit a card.

use std::cmp::Reverse;
use std::io::{self, Write};

use classproof_core::certificate::Usage;

use super::Report;
use super::style::BLUE;
use crate::text::{Printable, counted};
use crate::verify::Judged;

impl Report<'_> {
    /// The `most` methods that need the most.
    pub(super) fn write_usage(&self, out: &mut impl Write, most: usize) -> io::Result<()> {
        let classes = self
            .verification
            .classes()
            .filter_map(|it| Some((it, it.certification()?.usage.as_ref()?)));
        let mut methods: Vec<(Judged<'_>, &Usage)> =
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
        for &(class, usage) in methods.iter().take(most) {
            row(columns(usage), self.qualified(class, &usage.identity))?;
        }
        let totals = [0, 1, 2, 3].map(|at| methods.iter().map(|(_, it)| columns(it)[at]).sum());
        let over = methods.iter().filter(|(_, it)| it.peak > it.bound).count();
        row(
            totals,
            format!(
                "the sum of {}, {over} of them over the bound",
                counted(methods.len(), "method", "methods")
            ),
        )?;
        writeln!(out)
    }

    /// The first `most` of the methods that meet Leroy's constraints.
    pub(super) fn write_on_card(&self, out: &mut impl Write, most: usize) -> io::Result<()> {
        let classes = self
            .verification
            .classes()
            .filter_map(|it| Some((it, it.certification()?.on_card.as_ref()?)));
        let mut methods = classes
            .flat_map(|(class, methods)| methods.iter().map(move |it| (class, it)))
            .peekable();
        if methods.peek().is_none() {
            return Ok(());
        }
        for (class, method) in methods.by_ref().take(most) {
            writeln!(out, "on card: {}", Printable(self.qualified(class, method)))?;
        }
        match methods.count() {
            0 => writeln!(out),
            more => writeln!(out, "and {more} more; --verbose lists each\n"),
        }
    }

    fn qualified(&self, class: Judged<'_>, [method, descriptor]: &[String; 2]) -> String {
        let name = class.name().unwrap_or_default();
        format!(
            "{}.{}",
            self.spelling.class(&name),
            self.spelling.method(&name, method, descriptor)
        )
    }
}
