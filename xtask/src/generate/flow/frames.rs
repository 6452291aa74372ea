//! States as the rows of a `StackMapTable`.

use super::state::State;
use crate::campaign::Rng;
use crate::generate::types::VerificationType;
use crate::random::RngExt;

/// The frame for `state`, usually of the shortest kind that can follow the frame for `previous`.
pub(super) fn frame(random: &mut Rng, previous: &State, state: &State) -> String {
    let (before, locals, stack) = (locals(previous), locals(state), entries(&state.stack));
    let extended = if random.one_in(6) { " extended" } else { "" };
    let growth = locals.len() as isize - before.len() as isize;
    match (growth, stack.as_slice()) {
        _ if random.one_in(5) => full(&locals, &stack),
        (0, []) if locals == before => format!("frame same{extended}"),
        (0, [only]) if locals == before => format!("frame same{extended} stack {only}"),
        (1..=3, []) if locals.starts_with(&before) => {
            format!("frame append {}", locals[before.len()..].join(" "))
        }
        (-3..=-1, []) if before.starts_with(&locals) => format!("frame chop {}", -growth),
        _ => full(&locals, &stack),
    }
}

fn full(locals: &[String], stack: &[String]) -> String {
    let part = |title, entries: &[String]| match entries {
        [] => String::new(),
        _ => format!(" {title} {}", entries.join(" ")),
    };
    format!("frame{}{}", part("locals", locals), part("stack", stack))
}

fn locals(state: &State) -> Vec<String> {
    let used = state
        .locals
        .iter()
        .rposition(|&slot| slot != VerificationType::Top)
        .map_or(0, |last| last + 1);
    entries(&state.locals[..used])
}

fn entries(slots: &[VerificationType]) -> Vec<String> {
    slots
        .iter()
        .filter(|&&slot| slot != VerificationType::High)
        .map(VerificationType::to_string)
        .collect()
}
