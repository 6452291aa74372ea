//! The listing as a table, after figure 1 of Klein and Nipkow, "Verified Bytecode Verifiers".

use std::io::{self, Write};

use classproof_core::inspect::{Line, Listing};
use classproof_core::markup::Markup;

use super::method::{ShownMethod, frame_mark};
use crate::analysis::InspectedClass;
use crate::report::Spelling;
use crate::report::style::{BLUE, BOLD, RED};
use crate::text::Printable;

/// A longer cell pushes the rest of its own row aside, and not every row.
const WIDEST_COLUMN: usize = 48;

pub fn write_listing(
    out: &mut impl Write,
    class: &InspectedClass,
    spelling: &Spelling,
) -> io::Result<()> {
    let (name, source) = (Printable(spelling.class(&class.name)), Printable(&class.source));
    writeln!(out, "class {BOLD}{name}{BOLD:#} ({source})\n")?;
    for shown in ShownMethod::all_of(class, spelling) {
        let (signature, origin) = (shown.signature(), shown.origin_of_types());
        writeln!(out, "{BOLD}{signature}{BOLD:#}, with types {origin}")?;
        write_table(out, shown)?;
        for handler in &shown.listing().handlers {
            let caught = Printable(
                handler.catch_type.as_ref().map_or("any".into(), |it| spelling.short(it)),
            );
            writeln!(
                out,
                "  catch {caught} from {} until {} at {}",
                handler.start, handler.end, handler.target
            )?;
        }
        if let Some(certificate) = &shown.listing().certificate {
            writeln!(out, "  certificate {}", Printable(certificate))?;
        }
        writeln!(out)?;
        write_constraints(out, shown)?;
        if shown.fails() {
            shown.write_diagnostic(out)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Writes the inequalities that the table solves, as in figure 4 of Coglio, Goldberg and Qian.
fn write_constraints(out: &mut impl Write, shown: ShownMethod<'_>) -> io::Result<()> {
    let Listing { inequalities, assumptions, .. } = shown.listing();
    if inequalities.is_empty() {
        return Ok(());
    }
    writeln!(out, "{BLUE}inequalities, where uN is the frame at offset N{BLUE:#}")?;
    for inequality in shown.spelling.all_short(inequalities) {
        writeln!(out, "  {}", Printable(inequality))?;
    }
    writeln!(
        out,
        "\n{BLUE}{}{BLUE:#}",
        if assumptions.is_empty() { "no assumptions" } else { "assumptions" }
    )?;
    let texts: Vec<Markup> = assumptions.iter().map(|(_, it)| it.message()).collect();
    for ((pc, _), text) in assumptions.iter().zip(shown.spelling.all_short(&texts)) {
        writeln!(out, "{pc:>7}  {}", Printable(text))?;
    }
    writeln!(out)
}

fn write_table(out: &mut impl Write, shown: ShownMethod<'_>) -> io::Result<()> {
    let (listing, types) = (shown.listing(), shown.types());
    let list = |slots: &[u32]| {
        let slots: Vec<&str> = slots.iter().map(|&number| &*types[number as usize]).collect();
        format!("[{}]", slots.join(", "))
    };
    let cells = |line: &Line| {
        let stack =
            line.frame.as_ref().map_or_else(|| "not reached".into(), |frame| list(&frame.stack));
        [shown.instruction(line), stack]
    };
    let heading = ["instruction", "stack"];
    let [first, second] =
        listing.lines.iter().map(cells).fold(heading.map(str::len), |widths, cells| {
            [0, 1].map(|at| widths[at].max(cells[at].chars().count()).min(WIDEST_COLUMN))
        });
    writeln!(
        out,
        "{BLUE}{:>7}  {:first$}  {:second$}  locals{BLUE:#}",
        "offset", heading[0], heading[1]
    )?;

    let failing = shown.failing_row();
    for (index, line) in listing.lines.iter().enumerate() {
        let [instruction, stack] = cells(line);
        let declared = frame_mark(line);
        let locals = line.frame.as_ref().map(|frame| list(&frame.locals)).unwrap_or_default();
        let row =
            format!("{:>6}{declared} {instruction:first$}  {stack:second$}  {locals}", line.pc);
        if failing == Some(index) {
            writeln!(out, "{RED}>{}{RED:#}", row.trim_end())?;
        } else {
            writeln!(out, " {}", row.trim_end())?;
        }
    }
    Ok(())
}
