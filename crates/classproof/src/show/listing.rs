//! The listing as a table, after figure 1 of Klein and Nipkow, "Verified Bytecode Verifiers".

use std::io::{self, Write};

use classproof_core::drivers::Engine;
use classproof_core::inspect::{Line, Listing};

use crate::report::style::{BLUE, BOLD, RED};
use crate::report::{Diagnostic, Spelling, instruction_text};
use crate::text::Printable;
use crate::verify::Inspected;

/// A longer cell pushes the rest of its own row aside, and not every row.
const WIDEST_COLUMN: usize = 48;

pub(crate) fn write_listing(
    out: &mut impl Write,
    class: &Inspected,
    spelling: &Spelling,
) -> io::Result<()> {
    let (name, source) = (Printable(spelling.class(&class.name)), Printable(&class.source));
    writeln!(out, "class {BOLD}{name}{BOLD:#} ({source})\n")?;
    for method in &class.methods {
        let listing = &method.listing;
        let origin = match listing.engine {
            Engine::Frames => "from its StackMapTable, whose frames are marked *",
            Engine::Kildall => "inferred",
        };
        let signature = Printable(spelling.method(&class.name, &listing.name, &listing.descriptor));
        writeln!(out, "{BOLD}{signature}{BOLD:#}, with types {origin}")?;
        write_table(out, listing, spelling)?;
        for handler in &listing.handlers {
            let caught = Printable(
                handler.catch_type.as_ref().map_or("any".into(), |it| spelling.short(it)),
            );
            writeln!(
                out,
                "  catch {caught} from {} until {} at {}",
                handler.start, handler.end, handler.target
            )?;
        }
        writeln!(out)?;
        if let Some(finding) = &listing.finding {
            let (source_file, fault) = (class.source_file.as_deref(), &finding.fault);
            Diagnostic { class: Some(&class.name), source_file, fault, method: Some(method) }
                .write(out, spelling)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

fn write_table(out: &mut impl Write, listing: &Listing, spelling: &Spelling) -> io::Result<()> {
    let types: Vec<String> =
        listing.types.iter().map(|ty| Printable(spelling.short(ty)).to_string()).collect();
    let list = |slots: &[u32]| {
        let slots: Vec<&str> = slots.iter().map(|&number| &*types[number as usize]).collect();
        format!("[{}]", slots.join(", "))
    };
    let cells = |line: &Line| {
        let stack =
            line.frame.as_ref().map_or_else(|| "not reached".into(), |frame| list(&frame.stack));
        [Printable(instruction_text(line, spelling)).to_string(), stack]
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

    let failing = listing.finding.as_ref().and_then(|finding| finding.fault.site.as_ref()?.pc);
    let failing =
        failing.and_then(|pc| listing.lines.iter().rfind(|line| line.pc <= pc)).map(|line| line.pc);
    for line in &listing.lines {
        let [instruction, stack] = cells(line);
        let declared =
            if line.frame.as_ref().is_some_and(|frame| frame.is_declared) { '*' } else { ' ' };
        let locals = line.frame.as_ref().map(|frame| list(&frame.locals)).unwrap_or_default();
        let row =
            format!("{:>6}{declared} {instruction:first$}  {stack:second$}  {locals}", line.pc);
        if failing == Some(line.pc) {
            writeln!(out, "{RED}>{}{RED:#}", row.trim_end())?;
        } else {
            writeln!(out, " {}", row.trim_end())?;
        }
    }
    Ok(())
}
