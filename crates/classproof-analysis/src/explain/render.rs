//! Writing the errors of a log as diagnostics.

use std::io::{self, Write};

use classproof_core::fault::FaultCode;
use classproof_core::markup;

use super::diagnosis::{Diagnosis, slots};
use super::dump::{Frame, Handler};
use super::message::{Location, Message, Reason};
use super::search::Logged;
use super::value::Value;
use crate::report::style::{BLUE, BOLD, RED};
use crate::report::{Spelling, write_difference, write_excerpt, write_note};
use crate::text::Printable;

const MOST_HANDLERS: usize = 4;

pub fn write_errors(
    out: &mut impl Write,
    errors: &[Logged],
    spelling: &Spelling,
) -> io::Result<()> {
    for (index, Logged { message, count }) in errors.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let diagnosis = Diagnosis::of(message);
        write_heading(out, &diagnosis, spelling)?;
        write_excerpt(out, &diagnosis.lines, diagnosis.failing(), &diagnosis.labels(), spelling)?;
        for difference in diagnosis.differences() {
            write_difference(out, &difference, spelling)?;
        }
        let mut notes = state_notes(&diagnosis, spelling);
        notes
            .extend(cause_note(&diagnosis).into_iter().chain(gap_note(&diagnosis)).map(Into::into));
        notes.extend(encoding_note(message).map(Into::into));
        notes.extend(diagnosis.code.map(|_| format!("HotSpot says: {}", message.headline)));
        notes.extend((*count > 1).then(|| format!("the log has this error {count} times")));
        notes.extend(next_steps(&diagnosis, spelling));
        notes.iter().try_for_each(|note| write_note(out, note))?;
    }
    Ok(())
}

fn write_heading(
    out: &mut impl Write,
    diagnosis: &Diagnosis<'_>,
    spelling: &Spelling,
) -> io::Result<()> {
    let Message { headline, location, .. } = diagnosis.message;
    let code = diagnosis.code.map(|code| format!(" [{}]", code.name())).unwrap_or_default();
    let sentence = match diagnosis.sentence() {
        Some(sentence) => spelling.full(&sentence),
        None if headline.is_empty() => "no reason is given".into(),
        None => headline.clone(),
    };
    writeln!(out, "{RED}VerifyError{code}{RED:#}{BOLD}: {}{BOLD:#}", Printable(sentence))?;
    let Some(Location { class, method, descriptor, instruction }) = location else { return Ok(()) };
    let offset = instruction.as_ref().map(|(pc, _)| format!(" at offset {pc}")).unwrap_or_default();
    let origin = spelling.mapping.declared(class, method, descriptor, None).origin();
    let owner = origin.unwrap_or(spelling.mapping.class(class)).replace('/', ".");
    let place = format!("{owner}.{}", spelling.method(class, method, descriptor));
    writeln!(out, "     {BLUE}-->{BLUE:#} {}{offset}", Printable(place))
}

/// The frames, and the rows of the two tables that bear on the failing instruction.
fn state_notes(diagnosis: &Diagnosis<'_>, spelling: &Spelling) -> Vec<String> {
    let Message { current, declared, handlers, stack_map, .. } = diagnosis.message;
    let mut notes = Vec::new();
    // For a handler, HotSpot shows the frame that arrives there.
    let is_thrown = diagnosis.message.headline.contains("exception handler");
    let current_title = if is_thrown { "thrown from" } else { "before" };
    for (frame, title) in [(current, current_title), (declared, "declared at")] {
        let Some(Frame { pc, locals: Some(locals), stack }) = frame else { continue };
        let stack = stack.as_ref().map(|it| markup!(", stack {}", slots(it))).unwrap_or_default();
        notes.push(spelling.short(&markup!(
            "{title} offset {pc}: locals {}{}",
            slots(locals),
            stack
        )));
    }
    let Some((pc, _)) = diagnosis.message.instruction() else { return notes };
    // The types at the failure derive from the last frame before it, which may be what is wrong.
    let from = current.as_ref().map_or(pc, |frame| frame.pc);
    let is_other = |at: u32| declared.as_ref().is_none_or(|frame| frame.pc != at);
    let in_force = stack_map.iter().rfind(|frame| frame.pc <= from && is_other(frame.pc));
    notes.extend(in_force.map(|it| format!("the frame at offset {} {}", it.pc, it.meaning)));
    let involved = handlers.iter().filter(|it| (it.start..it.end).contains(&pc) || it.target == pc);
    notes.extend(involved.take(MOST_HANDLERS).map(|Handler { start, end, target }| {
        format!("the handler at offset {target} covers offsets {start} up to {end}")
    }));
    notes.dedup();
    notes
}

fn cause_note(diagnosis: &Diagnosis<'_>) -> Option<&'static str> {
    let Message { reason, stack_map, .. } = diagnosis.message;
    Some(match (diagnosis.code?, diagnosis.types()) {
        _ if *reason == Some(Reason::Flags) => {
            "the frame has no uninitialized this, but super() or this() may not have completed"
        }
        (FaultCode::MissingFrame, _) if stack_map.is_empty() && diagnosis.failing().is_some() => {
            "the log lists no frames for this method: a tool may have dropped them all"
        }
        (
            FaultCode::OperandType | FaultCode::ReturnType | FaultCode::FrameMismatch,
            Some((Value::Object(expected), Value::Object(found))),
        ) if !found.starts_with('[')
            && !found.starts_with("java/")
            && !expected.starts_with('[') =>
        {
            "if the one class should extend the other, look for two versions of a library"
        }
        _ => return None,
    })
}

/// Why the diagnostic shows less than it might.
fn gap_note(diagnosis: &Diagnosis<'_>) -> Option<&'static str> {
    let Message { headline, location, .. } = diagnosis.message;
    let is_about_class = matches!(
        diagnosis.code,
        Some(FaultCode::FinalSuperclass | FaultCode::FinalMethodOverridden)
    );
    Some(match location {
        None if is_about_class => return None,
        None if headline.is_empty() => "the JVM gives none when it refuses a retransformed class",
        None if diagnosis.code.is_none() => {
            "this is not a message of HotSpot that classproof knows"
        }
        None => "the log does not have the \"Exception Details\" that would tell where",
        Some(Location { instruction: None, .. }) => {
            "this is from the verifier for classes before version 51, which gives no offset or code"
        }
        Some(_) if diagnosis.failing().is_none() => "the log does not have the code at this offset",
        Some(_) => return None,
    })
}

fn encoding_note(Message { headline, location, .. }: &Message) -> Option<&'static str> {
    let names = location.iter().flat_map(|it| [&it.class, &it.method, &it.descriptor]);
    let is_garbled = names.chain([headline]).any(|it| it.contains(char::REPLACEMENT_CHARACTER));
    is_garbled.then_some("some characters are lost: convert the log to UTF-8 to see them")
}

fn next_steps(diagnosis: &Diagnosis<'_>, spelling: &Spelling) -> Vec<String> {
    let mut steps = vec![
        "for the cause, on the jar that has the class: classproof verify JAR --classpath PATH"
            .into(),
    ];
    if let Some(Location { class, method, descriptor, .. }) = &diagnosis.message.location {
        let method = spelling.mapping.declared(class, method, descriptor, None).name();
        let selection = shell_word(&format!("{}.{method}", spelling.class(class)));
        let mapping = if spelling.mapping.class(class) != class { " --mapping FILE" } else { "" };
        steps.push(format!("for the whole method: classproof show JAR {selection}{mapping}"));
    }
    steps.extend(
        diagnosis.code.map(|code| format!("for the rule: classproof explain {}", code.name())),
    );
    steps
}

/// People paste these commands, and names have `$` and `<` in them, or whatever a log says.
fn shell_word(word: &str) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '_')) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
