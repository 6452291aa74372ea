//! A fault, an unproved class or one to repair, for the formats that give each a line or a record.

use classproof_core::fault::Fault;

use super::{Place, Report, Spelling, diagnostic, place_of, repairs, suppliers, unproved};
use crate::verify::{Judged, Unproved};

pub(super) struct Remark<'a> {
    pub(super) class: Judged<'a>,
    pub(super) level: Level,
    pub(super) title: String,
    pub(super) place: Place,
    message: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Level {
    Error,
    Warning,
    Note,
}

impl<'a> Remark<'a> {
    pub(super) fn of_fault(class: Judged<'a>, fault: &Fault, spelling: &Spelling) -> Self {
        let suppliers = suppliers(fault, spelling).map(|it| format!(" ({it})"));
        Self {
            class,
            level: if fault.jvm_error.is_some() { Level::Error } else { Level::Warning },
            title: diagnostic::title(fault),
            place: place_of(class, fault, spelling),
            message: spelling.full(&fault.message) + &suppliers.unwrap_or_default(),
        }
    }

    pub(super) fn of_unproved(class: Judged<'a>, unproved: &Unproved, spelling: &Spelling) -> Self {
        Self {
            class,
            level: if unproved.cause.is_alarming() { Level::Warning } else { Level::Note },
            title: unproved::title(unproved.cause),
            place: unproved::place(class, unproved, spelling),
            message: unproved.message.clone(),
        }
    }

    /// Where it is and what it is, in one line.
    pub(super) fn sentence(&self) -> String {
        let Self { place, message, .. } = self;
        if place.owner.is_empty() { message.clone() } else { format!("in {place}: {message}") }
    }
}

impl Report<'_> {
    /// For a class that `frames --check` would change, and that has no fault to show for it.
    pub(super) fn pending_repair<'a>(&self, class: Judged<'a>) -> Option<Remark<'a>> {
        let is_pending = class.repair().is_some() && !repairs::writes(self.verification);
        (is_pending && class.faults().is_empty()).then(|| Remark {
            class,
            level: Level::Warning,
            title: "ToRepair".into(),
            place: Place::new(class.name().as_deref(), class.source_file(), None, self.spelling),
            message: "`frames` would change it".into(),
        })
    }

    pub(super) fn remarks(&self) -> impl Iterator<Item = Remark<'_>> {
        let faults = self.faults().map(|(class, it)| Remark::of_fault(class, it, self.spelling));
        let unproved = self.verification.unproved();
        let unproved = unproved.map(|(class, it)| Remark::of_unproved(class, it, self.spelling));
        let to_repair = self.verification.classes().filter_map(|class| self.pending_repair(class));
        faults.chain(unproved).chain(to_repair)
    }
}
