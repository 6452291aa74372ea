//! A fault or an unproved class, for the formats that give each a line or a record.

use classproof_core::fault::Fault;

use super::{Place, Report, Spelling, diagnostic, place_of, suppliers, unproved};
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
    pub(super) fn remarks(&self) -> impl Iterator<Item = Remark<'_>> {
        let faults = self.faults().map(|(class, it)| Remark::of_fault(class, it, self.spelling));
        let unproved = self.verification.unproved();
        faults.chain(unproved.map(|(class, it)| Remark::of_unproved(class, it, self.spelling)))
    }
}
