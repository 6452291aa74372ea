//! A few instructions around a fault, with labels.

use std::collections::BTreeSet;
use std::io::{self, Write};

use classproof_core::inspect::{Label, Line};

use super::Spelling;
use super::style::{BLUE, RED};
use crate::text::{Printable, abridged};

/// How many instructions are shown before the one that fails.
const CONTEXT: usize = 3;
/// A switch can have thousands of cases.
const LONGEST_OPERANDS: usize = 160;

/// Marks the instruction at or before `failing`. Nothing is written if there is none to show.
pub(crate) fn write_excerpt(
    out: &mut impl Write,
    lines: &[Line],
    failing: Option<u32>,
    labels: &[Label],
    spelling: &Spelling,
) -> io::Result<()> {
    let row_of = |pc: u32| lines.partition_point(|line| line.pc <= pc).checked_sub(1);
    let failing = failing.and_then(row_of);
    let around =
        failing.into_iter().flat_map(|row| row.saturating_sub(CONTEXT)..lines.len().min(row + 2));
    let rows: BTreeSet<usize> =
        around.chain(labels.iter().filter_map(|label| row_of(label.pc))).collect();
    let mut previous = None;
    for &row in &rows {
        match previous.replace(row).map(|previous| row - previous) {
            None => write_gutter(out, "", "")?,
            Some(1) => {}
            Some(2) => write_instruction(out, &lines[row - 1], spelling)?,
            Some(_) => writeln!(out, "{BLUE}{:>7}{BLUE:#}", "...")?,
        }
        write_instruction(out, &lines[row], spelling)?;
        let width = lines[row].mnemonic.len();
        for label in labels.iter().rev().filter(|label| row_of(label.pc) == Some(row)) {
            let text = Printable(spelling.short(&label.text));
            write_gutter(out, "", &format!(" {BLUE}{} {text}{BLUE:#}", "-".repeat(width)))?;
        }
        if Some(row) == failing {
            write_gutter(out, "", &format!(" {RED}{} fails here{RED:#}", "^".repeat(width)))?;
        }
    }
    if rows.is_empty() { Ok(()) } else { write_gutter(out, "", "") }
}

/// An instruction with its operands, such as `getfield B.count: int`.
pub(crate) fn instruction_text(line: &Line, spelling: &Spelling) -> String {
    let operands = abridged(spelling.short(&line.operands), LONGEST_OPERANDS);
    if operands.is_empty() { line.mnemonic.into() } else { format!("{} {operands}", line.mnemonic) }
}

fn write_instruction(out: &mut impl Write, line: &Line, spelling: &Spelling) -> io::Result<()> {
    write_gutter(
        out,
        &line.pc.to_string(),
        &format!(" {}", Printable(instruction_text(line, spelling))),
    )
}

fn write_gutter(out: &mut impl Write, pc: &str, rest: &str) -> io::Result<()> {
    writeln!(out, "{BLUE}{pc:>5} |{BLUE:#}{rest}")
}
