//! One fault, explained in text.

use std::io::{self, Write};

use classproof_core::fault::{Fault, FaultCode};
use classproof_core::inspect::{Blame, Difference, Finding};
use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};
use classproof_core::mutf8::Text;

use super::Spelling;
use super::excerpt::write_excerpt;
use super::place::Place;
use super::remark::Topic;
use super::style::{BLUE, BOLD, RED};
use crate::analysis::{Lineage, MethodTrace, SuppliedClass};
use crate::text::Printable;

/// Names that agree this far beyond their package are easily taken for each other.
const CONFUSING_PREFIX: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Diagnostic<'a> {
    pub(crate) class: Option<&'a str>,
    pub(crate) source_file: Option<&'a str>,
    pub(crate) fault: &'a Fault,
    /// The trace of the method that fails, if one was made.
    pub(crate) method: Option<&'a MethodTrace>,
}

impl Diagnostic<'_> {
    pub(crate) fn write(&self, out: &mut impl Write, spelling: &Spelling) -> io::Result<()> {
        let Self { fault, .. } = self;
        let message = Printable(spelling.full(&fault.message));
        writeln!(out, "{RED}{}{RED:#}{BOLD}: {message}{BOLD:#}", Topic::of(fault).title())?;
        if fault.site.is_some() {
            let place = Place::new(self.class, self.source_file, fault.site.as_ref(), spelling);
            writeln!(out, "     {BLUE}-->{BLUE:#} {}", Printable(place))?;
        }
        if let Some(method) = self.method {
            self.write_trace(out, method, spelling)?;
        }
        super::suppliers(fault, spelling).map_or(Ok(()), |note| write_note(out, &note))
    }

    fn write_trace(
        &self,
        out: &mut impl Write,
        method: &MethodTrace,
        spelling: &Spelling,
    ) -> io::Result<()> {
        let (fault, MethodTrace { listing, lineage }) = (self.fault, method);
        // For a flaw in the table of frames, HotSpot names an instruction that has no part in it.
        let is_in_code = !matches!(fault.code, FaultCode::FrameOffset | FaultCode::MalformedFrame);
        let failing = fault.site.as_ref().and_then(|site| site.pc).filter(|_| is_in_code);
        // A fault of linking or of repair is not the one that verification finds, if that finds any.
        let is_same = |it: &&Finding| it.fault.code == fault.code && it.fault.site == fault.site;
        let Some(finding) = listing.finding.as_ref().filter(is_same) else {
            return write_excerpt(out, &listing.lines, failing, &[], spelling);
        };
        write_excerpt(out, &listing.lines, failing, &finding.labels, spelling)?;
        if !matches!(&finding.differences[..], [only] if is_told(only, fault, spelling)) {
            finding.differences.iter().try_for_each(|it| write_difference(out, it, spelling))?;
        }
        if let Some(lineage) = lineage {
            write_lineage(out, lineage, spelling)?;
        }
        // Frames that were right for another version of a library look wrong for this one.
        if lineage.as_ref().is_some_and(|it| !it.better_copies.is_empty()) {
            return Ok(());
        }
        blame_note(finding).map_or(Ok(()), |note| write_note(out, &spelling.full(&note)))
    }
}

pub(crate) fn write_note(out: &mut impl Write, note: &str) -> io::Result<()> {
    write_long_note(out, [note.into()])
}

pub(super) fn write_long_note(
    out: &mut impl Write,
    lines: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    lines.into_iter().enumerate().try_for_each(|(number, line)| {
        let sign = if number == 0 { '=' } else { ' ' };
        writeln!(out, "      {BLUE}{sign}{BLUE:#} {}", Printable(line))
    })
}

/// Whether the message says all that the difference would.
fn is_told(difference: &Difference, fault: &Fault, spelling: &Spelling) -> bool {
    let (message, [expected, found]) = (spelling.full(&fault.message), sides(difference, spelling));
    let is_named = |side: &str| Printable(&message).to_string().contains(side);
    is_named(&expected) && is_named(&found) && subtle_difference(&expected, &found).is_none()
}

fn sides(difference: &Difference, spelling: &Spelling) -> [String; 2] {
    [&difference.expected, &difference.found].map(|it| Printable(spelling.full(it)).to_string())
}

/// The column where two names part, if that is hard to see.
fn subtle_difference(a: &str, b: &str) -> Option<usize> {
    let shared: Vec<char> =
        a.chars().zip(b.chars()).map_while(|(a, b)| (a == b).then_some(a)).collect();
    let in_last_word = shared.iter().rev().take_while(|c| !matches!(c, '.' | ' ')).count();
    (in_last_word >= CONFUSING_PREFIX).then_some(shared.len())
}

/// Writes what was expected above what was found, with a mark under the first character that differs if that is hard to see.
pub(crate) fn write_difference(
    out: &mut impl Write,
    difference: &Difference,
    spelling: &Spelling,
) -> io::Result<()> {
    let [expected, found] = sides(difference, spelling);
    let (first, second) = match &difference.slot {
        Some(slot) => (format!("{}: declared", Printable(slot)), "arriving"),
        None => ("expected".into(), "found"),
    };
    let width = first.chars().count();
    let pair = [format!("{first} {expected}"), pad(second, width) + " " + &found];
    let mark = subtle_difference(&expected, &found).map(|column| pad("^", width + column + 2));
    write_long_note(out, pair.into_iter().chain(mark))
}

/// Aligns text to the right. Names can be wider than `format!` lets a field be.
fn pad(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.len())) + text
}

fn write_lineage(out: &mut impl Write, lineage: &Lineage, spelling: &Spelling) -> io::Result<()> {
    let Lineage { chain, expected, better_copies } = lineage;
    let name = |class: &SuppliedClass| spelling.class(&Text(&class.name).to_string());
    let line = |lead: &str, class: &SuppliedClass| {
        format!("{lead}{} (from {})", name(class), class.supplier)
    };
    // What a class of the JDK extends is the same on every class path.
    if let Some((found, above)) = chain.split_first().filter(|(found, _)| !found.is_of_platform) {
        let above = above.iter().map(|class| line("extends ", class));
        let expected = expected.iter().map(|class| line("and so is no ", class));
        write_long_note(out, [line("", found)].into_iter().chain(above).chain(expected))?;
    }
    if let Some(expected) =
        expected.as_ref().filter(|it| chain.iter().any(|class| class.name == it.name))
    {
        write_note(
            out,
            &format!(
                "two loaders each define their own {}, and those are unrelated",
                name(expected)
            ),
        )?;
    }
    for copy in better_copies {
        let winner = expected.iter().chain(chain).find(|class| class.name == copy.name);
        let winner = winner.map_or("another", |class| &class.supplier);
        let (supplier, name) = (&copy.supplier, name(copy));
        write_note(
            out,
            &format!(
                "version conflict: the {name} in {supplier} would pass, but {winner} comes first"
            ),
        )?;
    }
    Ok(())
}

/// Whether the frames or the code are at fault, if that is worth saying.
fn blame_note(finding: &Finding) -> Option<Markup> {
    let is_about_frames = matches!(
        finding.fault.code,
        FaultCode::FrameMismatch
            | FaultCode::MissingFrame
            | FaultCode::FrameOffset
            | FaultCode::MalformedFrame
    );
    match finding.blame.as_ref()? {
        Blame::Frames => Some(markup!(
            "the frames are at fault: the code passes when its types are inferred, so recompute them{}",
            CommandHint(" with `classproof frames`")
        )),
        Blame::Code(fault) if is_about_frames || fault.site != finding.fault.site => {
            let names_its_place = fault.code == FaultCode::StackMerge;
            let pc = fault.site.as_ref().and_then(|site| site.pc).filter(|_| !names_its_place);
            let place = pc.map(|pc| format!("at offset {pc}, ")).unwrap_or_default();
            Some(markup!(
                "the code is at fault, and no frames would help: {place}{}",
                fault.message
            ))
        }
        Blame::Code(_) => None,
    }
}
