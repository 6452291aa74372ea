//! One fault, explained in text.

use std::io::{self, Write};

use classproof_core::classfile::mutf8::Text;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::inspect::{Blame, Difference, Finding};

use super::Spelling;
use super::excerpt::write_excerpt;
use super::place::Place;
use super::style::{BLUE, BOLD, RED};
use crate::text::Printable;
use crate::verify::{Lineage, Method};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Diagnostic<'a> {
    pub(crate) class: Option<&'a str>,
    pub(crate) source_file: Option<&'a str>,
    pub(crate) fault: &'a Fault,
    /// The second look at the method that fails, if one was taken.
    pub(crate) method: Option<&'a Method>,
}

impl Diagnostic<'_> {
    pub(crate) fn write(&self, out: &mut impl Write, spelling: &Spelling) -> io::Result<()> {
        let Self { fault, .. } = self;
        let message = Printable(spelling.full(&fault.message));
        writeln!(out, "{RED}{}{RED:#}{BOLD}: {message}{BOLD:#}", title(fault))?;
        if fault.site.is_some() {
            let place = Place::new(self.class, self.source_file, fault, spelling);
            writeln!(out, "   {BLUE}-->{BLUE:#} {}", Printable(place))?;
        }
        let Some(Method { listing, lineage }) = self.method else { return Ok(()) };
        let Some(finding) = &listing.finding else { return Ok(()) };
        let failing = fault.site.as_ref().and_then(|site| site.pc);
        write_excerpt(out, &listing.lines, failing, &finding.labels, spelling)?;
        for difference in &finding.differences {
            write_difference(out, difference, spelling)?;
        }
        let lineage = lineage.iter().flat_map(|lineage| lineage_notes(lineage, spelling));
        lineage.chain(blame_note(finding, spelling)).try_for_each(|note| write_note(out, &note))
    }
}

/// Such as `VerifyError [operand-type]`.
pub(super) fn title(fault: &Fault) -> String {
    format!("{} [{}]", fault.jvm_error.map_or("Undecided", |error| error.name()), fault.code.name())
}

pub(crate) fn write_note(out: &mut impl Write, note: &str) -> io::Result<()> {
    let sign = if note.starts_with(' ') { ' ' } else { '=' };
    writeln!(out, "      {BLUE}{sign}{BLUE:#} {}", Printable(note))
}

/// One above the other, with a mark under the first character that differs if that is hard to see.
pub(crate) fn write_difference(
    out: &mut impl Write,
    difference: &Difference,
    spelling: &Spelling,
) -> io::Result<()> {
    let [expected, found] = [&difference.expected, &difference.found]
        .map(|it| Printable(spelling.full(it)).to_string());
    let (first, second) = match &difference.slot {
        Some(slot) => (format!("{slot} is declared as"), "but there arrives"),
        None => ("expected".into(), "found"),
    };
    let width = first.chars().count().max(second.len());
    write_note(out, &format!("{first:width$}  {expected}"))?;
    write_note(out, &format!(" {second:width$}  {found}"))?;
    let shared = expected.chars().zip(found.chars()).take_while(|(a, b)| a == b).count();
    if shared >= 16 {
        write_note(out, &format!(" {:1$}^", "", width + 2 + shared))?;
    }
    Ok(())
}

fn lineage_notes(lineage: &Lineage, spelling: &Spelling) -> Vec<String> {
    let name = |name: &[u8]| spelling.class(&Text(name).to_string());
    let all = || lineage.chain.iter().chain(&lineage.expected);
    // Between classes of the JDK, the reader learns nothing from this.
    if all().all(|class| class.is_of_platform) {
        return Vec::new();
    }
    let mut notes: Vec<String> = Vec::new();
    for class in &lineage.chain {
        let extends = if notes.is_empty() { "" } else { "   extends " };
        notes.push(format!("{extends}{} (from {})", name(&class.name), class.supplier));
    }
    if let Some(class) = &lineage.expected {
        notes.push(format!(" and so is no {} (from {})", name(&class.name), class.supplier));
    }
    for copy in &lineage.better_copies {
        let winner =
            all().find(|class| class.name == copy.name).map_or("another", |it| &it.supplier);
        notes.push(format!(
            "{} has a copy of {} that would pass, but {winner} comes first: \
             the two versions conflict on the class path",
            copy.supplier,
            name(&copy.name)
        ));
    }
    notes
}

pub(crate) fn blame_note(finding: &Finding, spelling: &Spelling) -> Option<String> {
    let is_about_frames = matches!(
        finding.fault.code,
        FaultCode::FrameMismatch
            | FaultCode::MissingFrame
            | FaultCode::FrameOffset
            | FaultCode::MalformedFrame
    );
    match finding.blame.as_ref()? {
        Blame::Frames => Some(
            "the frames are at fault, not the code: it passes when its types are inferred, \
             so the StackMapTable must be computed anew"
                .into(),
        ),
        Blame::Code(fault) if is_about_frames || fault.site != finding.fault.site => {
            let pc = fault.site.as_ref().and_then(|site| site.pc);
            let place = pc.map(|pc| format!("at offset {pc}, ")).unwrap_or_default();
            Some(format!(
                "the code is at fault, and no frames would make it pass: {place}{}",
                spelling.full(&fault.message)
            ))
        }
        Blame::Code(_) => None,
    }
}
