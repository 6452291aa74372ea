//! Looking up a code or a cause of `--proved`, and showing its entry in a terminal.

use std::io::{self, Write};

use classproof_core::fault::FaultCode;

use crate::codes::{CodeEntry, entry, exception};
use crate::proved::Cause;
use crate::report::style::BOLD;

const WIDTH: usize = 80;
const MOST_SUGGESTIONS: usize = 4;
/// No code is nearly this long, and an edit distance takes time.
const LONGEST_GUESS: usize = 64;

/// Takes a name as it may be copied or typed: `[operand-type]` or `OPERAND_TYPE` too.
pub fn code_named(name: &str) -> Option<FaultCode> {
    let name = canonical(name);
    FaultCode::ALL.iter().copied().find(|code| code.name() == name)
}

pub fn cause_named(name: &str) -> Option<Cause> {
    Cause::named(&canonical(name))
}

/// The few codes that throw `guess`, or those that it is a misspelling or a part of, nearest first.
pub fn codes_near(guess: &str) -> Vec<&'static str> {
    let throws = |code: &&FaultCode| code.usual_error().is_some_and(|it| it.name() == guess);
    let throwing: Vec<_> = FaultCode::ALL.iter().filter(throws).map(|code| code.name()).collect();
    if (1..=MOST_SUGGESTIONS).contains(&throwing.len()) {
        return throwing;
    }
    let guess = canonical(guess);
    if !(3..LONGEST_GUESS).contains(&guess.len()) {
        return Vec::new();
    }
    let names = FaultCode::ALL.iter().map(|code| code.name());
    let mut near: Vec<_> = names
        .map(|name| (strsim::osa_distance(name, &guess), name))
        .filter(|&(distance, name)| distance <= name.len() / 3 || name.contains(&guess))
        .collect();
    near.sort_unstable();
    near.into_iter().take(MOST_SUGGESTIONS).map(|(_, name)| name).collect()
}

fn canonical(name: &str) -> String {
    name.trim_matches(['[', ']']).to_ascii_lowercase().replace('_', "-")
}

pub fn write_code_list(out: &mut impl Write) -> io::Result<()> {
    let width = FaultCode::ALL.iter().map(|code| code.name().len()).max().unwrap_or_default();
    FaultCode::ALL.iter().try_for_each(|&code| {
        writeln!(out, "{BOLD}{:width$}{BOLD:#}  {}", code.name(), entry(code).summary)
    })
}

pub fn write_code(out: &mut impl Write, code: FaultCode) -> io::Result<()> {
    let CodeEntry { summary, rule, sections, causes } = entry(code);
    writeln!(out, "{BOLD}{}: {summary}{BOLD:#}\n", code.name())?;
    write_wrapped(out, "", rule)?;
    writeln!(out, "\n{BOLD}Exception:{BOLD:#} {}", exception(code))?;
    if !sections.is_empty() {
        writeln!(out, "{BOLD}Specification:{BOLD:#} JVMS {}", sections.join(", "))?;
    }
    writeln!(out, "\n{BOLD}Usual causes:{BOLD:#}")?;
    causes.iter().try_for_each(|cause| write_wrapped(out, "  - ", cause))
}

pub fn write_cause(out: &mut impl Write, cause: Cause) -> io::Result<()> {
    writeln!(out, "{BOLD}{}: {}{BOLD:#}\n", cause.name(), cause.meaning())?;
    let advice = match cause {
        Cause::AbsentClasses => "Add the absent classes with `--classpath`.",
        Cause::Undecided => "Its own diagnostic says why.",
        Cause::Subroutine => "`classproof frames --target-version 51` inlines them.",
        _ if cause.is_alarming() => "It means a bug in one of the two verifiers: please report it.",
        _ => "Its verdict stands, on the word of classproof alone.",
    };
    write_wrapped(
        out,
        "",
        &format!("That is why `verify --proved` leaves a class unproved. {advice}"),
    )
}

/// Lines after the first are indented as far as `bullet` reaches.
fn write_wrapped(out: &mut impl Write, bullet: &str, text: &str) -> io::Result<()> {
    let mut line = String::from(bullet);
    for word in text.split(' ') {
        if line.len() + word.len() > WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            line = " ".repeat(bullet.len());
        }
        line.extend([word, " "]);
    }
    writeln!(out, "{}", line.trim_end())
}
