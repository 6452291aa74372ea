//! The notes on jars that overlap.

use std::cmp::Reverse;
use std::io::{self, Write};

use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;

use super::{Detail, Report};
use crate::analysis::{Overlap, Precedence};
use crate::text::{Printable, counted};

/// A large class path has dozens of overlaps, which must not push the verdicts off the screen.
const USUAL_NOTES: usize = 3;

const SEPARATORS: [char; 2] = ['/', '\\'];

impl Report<'_> {
    /// Writes a note for each overlap that may matter, and sums up those whose copies are identical.
    pub(super) fn write_overlaps(&self, out: &mut impl Write, detail: Detail) -> io::Result<()> {
        let is_verbose = detail == Detail::Verbose;
        let mut overlaps = self.verdicts.analysis.overlaps();
        overlaps.sort_by_key(|it| Reverse((rests_on_order(it), it.different.len(), it.classes())));
        let (identical, notable): (Vec<_>, Vec<_>) =
            overlaps.iter().partition(|it| it.identical == it.classes());

        let shown = if is_verbose { notable.len() } else { notable.len().min(USUAL_NOTES) };
        for overlap in &notable[..shown] {
            writeln!(out, "note: {}", Printable(self.describe(overlap)))?;
            if is_verbose {
                for &class in classes_of_note(overlap) {
                    writeln!(out, "    {}", Printable(self.class_name(class)))?;
                }
            }
        }
        if let more @ 1.. = notable.len() - shown {
            let more = counted(more, "more pair overlaps", "more pairs overlap");
            writeln!(out, "note: {more}; --verbose lists every pair and class")?;
        }
        let (across, within): (Vec<_>, Vec<_>) =
            identical.into_iter().partition(|it| it.precedence == Precedence::ChildFirst);
        write_identical(
            out,
            &across,
            " in a parent loader, and to the JVM those are other classes",
            is_verbose,
        )?;
        write_identical(out, &within, "", is_verbose)
    }

    fn describe(&self, overlap: &Overlap) -> String {
        let Overlap { winner, loser, different, uncompared, .. } = overlap;
        let common = counted(overlap.classes(), "class", "classes");
        let listed = classes_of_note(overlap);
        let example = self.class_name(listed[0]);
        let example = if listed.len() == 1 { example } else { format!("such as {example}") };
        if overlap.precedence == Precedence::Jdk {
            return format!(
                "the JDK's module {winner} and {loser} overlap in {common} ({example}); the JDK wins"
            );
        }

        let differences = match (different.len(), uncompared.len()) {
            (0, uncompared) => format!("{uncompared} could not be compared"),
            (different, 0) => counted(different, "differs", "differ"),
            (different, _) => format!("at least {}", counted(different, "differs", "differ")),
        };
        let extent = format!("{common}, of which {differences} ({example})");
        let order = if rests_on_order(overlap) {
            "containers read them in no defined order, and the first won here"
        } else if overlap.precedence == Precedence::ChildFirst {
            "each loader takes its own"
        } else {
            "the first wins"
        };
        match winner == loser && overlap.precedence == Precedence::First {
            true => format!("{winner} has a second entry for {extent}"),
            false => format!("{} overlap in {extent}; {order}", pair(overlap)),
        }
    }

    fn class_name(&self, class: ClassId) -> String {
        self.spelling.class(&String::from(Text(self.verdicts.analysis.catalog.name(class))))
    }
}

/// One line for the overlaps in which all copies are identical. The largest comes first.
fn write_identical(
    out: &mut impl Write,
    overlaps: &[&Overlap],
    remark: &str,
    is_verbose: bool,
) -> io::Result<()> {
    let Some((largest, others)) = overlaps.split_first() else { return Ok(()) };
    let pair = |overlap| Printable(pair(overlap));
    let copies = overlaps.iter().map(|it| it.identical).sum();
    let copies = counted(copies, "class has an identical copy", "classes have identical copies");
    if others.is_empty() {
        return writeln!(out, "note: {copies}{remark}: {}", pair(largest));
    }
    let more = counted(others.len(), "more pair", "more pairs");
    writeln!(out, "note: {copies}{remark}: {}, and {more}", pair(largest))?;
    for overlap in overlaps.iter().filter(|_| is_verbose) {
        writeln!(out, "    {} in {}", overlap.identical, pair(overlap))?;
    }
    Ok(())
}

/// The classes that differ or, if none is known to, those that may.
fn classes_of_note(overlap: &Overlap) -> &[ClassId] {
    if overlap.different.is_empty() { &overlap.uncompared } else { &overlap.different }
}

/// Whether two jars of one `WEB-INF/lib` differ.
fn rests_on_order(overlap: &Overlap) -> bool {
    let is_of_war = |directory: &str| directory.rsplit(SEPARATORS).take(2).eq(["lib", "WEB-INF"]);
    !overlap.different.is_empty() && siblings(overlap).is_some_and(|(_, it)| is_of_war(it))
}

/// Winner and loser. Their directory is named only once if they share it.
fn pair(overlap: &Overlap) -> String {
    match siblings(overlap) {
        Some(([winner, loser], directory)) => format!("{winner} and {loser} in {directory}"),
        None if overlap.winner == overlap.loser => format!("{} and itself", overlap.winner),
        None => format!("{} and {}", overlap.winner, overlap.loser),
    }
}

/// The file names of winner and loser, and their directory, if they are two files of one.
fn siblings(overlap: &Overlap) -> Option<([&str; 2], &str)> {
    let (directory, winner) = overlap.winner.rsplit_once(SEPARATORS)?;
    let (other_directory, loser) = overlap.loser.rsplit_once(SEPARATORS)?;
    let are_siblings = directory == other_directory && !directory.is_empty() && winner != loser;
    are_siblings.then_some(([winner, loser], directory.trim_end_matches('!')))
}
