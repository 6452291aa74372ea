//! Writing verdicts out, in each format.

mod concise;
mod diagnostic;
mod excerpt;
mod github;
mod grouping;
mod jsonl;
mod junit;
mod lightweight;
mod missing;
mod place;
mod remark;
mod repairs;
mod sarif;
mod second_look;
pub(crate) mod snippet;
mod spelling;
pub(crate) mod style;
mod summary;
mod text;
mod unproved;

use classproof_core::fault::Fault;

pub(crate) use diagnostic::{Diagnostic, write_difference, write_note};
pub(crate) use excerpt::{instruction_text, write_excerpt};
use place::Place;
use remark::Remark;
pub(crate) use spelling::Spelling;
pub(crate) use summary::{Counts, write_summary};
pub(crate) use text::Detail;
pub(crate) use unproved::alarm;

use crate::verify::{Judged, Verification};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Report<'a> {
    pub(crate) verification: &'a Verification,
    pub(crate) spelling: &'a Spelling,
}

impl Report<'_> {
    fn faults(&self) -> impl Iterator<Item = (Judged<'_>, &Fault)> {
        self.verification
            .classes()
            .flat_map(|class| class.faults().iter().map(move |it| (class, it)))
    }
}

fn place_of(class: Judged<'_>, fault: &Fault, spelling: &Spelling) -> Place {
    Place::new(class.name().as_deref(), class.source_file(), fault.site.as_ref(), spelling)
}

/// Where the class that a fault is about has come from.
fn suppliers(fault: &Fault, spelling: &Spelling) -> Option<String> {
    let target = fault.target.as_ref()?;
    let (supplier, class) = (target.supplier.as_ref()?, spelling.class(&target.class));
    Some(match target.shadowed.join(" or ") {
        better if better.is_empty() => format!("{class} is from {supplier}"),
        better => format!(
            "version conflict: {class} is from {supplier}, and the one in {better} would do"
        ),
    })
}
