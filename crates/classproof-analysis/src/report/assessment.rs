//! What the rest of an application says about a fault: the path to it, the evidence, and what to do.

use std::io::{self, Write};

use classproof_core::assessment::Mitigation;
use classproof_core::fault::Fault;

use super::diagnostic::{write_long_note, write_note};
use super::{Detail, Spelling};
use crate::text::counted;

/// How many steps at the start and at the end of a path are usually shown.
const FIRST_STEPS: usize = 4;
const LAST_STEPS: usize = 8;

pub(super) fn write_assessment(
    out: &mut impl Write,
    fault: &Fault,
    detail: Detail,
    spelling: &Spelling,
) -> io::Result<()> {
    let Some(assessment) = &fault.assessment else { return Ok(()) };
    if let Some(mitigation) = assessment.mitigation {
        write_note(out, &format!("only a warning, since it is {}", phrase(mitigation)))?;
    }
    let mut steps: Vec<String> =
        assessment.path.iter().map(|it| format!("  {}", spelling.full(it))).collect();
    if detail != Detail::Verbose && steps.len() > FIRST_STEPS + LAST_STEPS + 1 {
        let hidden = FIRST_STEPS..steps.len() - LAST_STEPS;
        let gap = format!(
            "  … {}, which --verbose shows",
            counted(hidden.len(), "more step", "more steps")
        );
        steps.splice(hidden, [gap]);
    }
    if !steps.is_empty() {
        write_long_note(out, ["the path from an entry point:".into()].into_iter().chain(steps))?;
    }
    assessment.notes.iter().try_for_each(|note| write_note(out, &spelling.full(note)))
}

/// Words that follow "it is" and "they are".
pub(super) fn phrase(mitigation: Mitigation) -> &'static str {
    match mitigation {
        Mitigation::Caught => "under a handler that recovers",
        Mitigation::Probed => "in code that first looks whether a class is there",
        Mitigation::Optional => "about a library that its user can do without",
        Mitigation::Preceded => "in code that runs only after other code has failed",
        Mitigation::Unreached => "in what no code is seen to use",
        Mitigation::Remote => "in code that a run is unlikely to reach",
    }
}
