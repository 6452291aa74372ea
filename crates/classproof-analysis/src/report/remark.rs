//! One thing to say of a class, for the formats that give each a line or a record.

use classproof_core::assessment::Severity;
use classproof_core::fault::{Fault, FaultCode, JvmError};

use super::assessment::phrase;
use super::{Place, Report, Spelling, place_of, suppliers};
use crate::analysis::ClassVerdict;
use crate::jobs::Unproved;
use crate::proved::Cause;

pub(super) struct Remark<'a> {
    pub(super) class: ClassVerdict<'a>,
    pub(super) topic: Topic,
    pub(super) place: Place,
    message: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Topic {
    Fault(FaultCode, Option<JvmError>, Severity),
    Unproved(Cause),
    /// `frames` would change the class.
    PendingRepair,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Level {
    Error,
    Warning,
    Note,
}

impl Topic {
    pub(super) fn of(fault: &Fault) -> Self {
        Self::Fault(fault.code, fault.jvm_error, fault.severity())
    }

    /// A title such as `VerifyError [operand-type]` or `Unproved [subroutine]`.
    pub(super) fn title(self) -> String {
        match self {
            Self::Fault(code, error, _) => {
                format!("{} [{}]", error.map_or("Undecided", JvmError::name), code.name())
            }
            Self::Unproved(cause) => format!("Unproved [{}]", cause.name()),
            Self::PendingRepair => "ToRepair".into(),
        }
    }

    pub(super) fn level(self) -> Level {
        match self {
            Self::Fault(_, Some(_), Severity::Error) => Level::Error,
            Self::Unproved(cause) if !cause.is_alarming() => Level::Note,
            _ => Level::Warning,
        }
    }
}

impl<'a> Remark<'a> {
    pub(super) fn of_fault(class: ClassVerdict<'a>, fault: &Fault, spelling: &Spelling) -> Self {
        let suppliers = suppliers(fault, spelling).map(|it| format!(" ({it})"));
        let mitigation = fault.assessment.as_ref().and_then(|it| it.mitigation);
        let warning = mitigation.map(|it| format!(" (only a warning, since it is {})", phrase(it)));
        let message = spelling.full(&fault.message)
            + &suppliers.unwrap_or_default()
            + &warning.unwrap_or_default();
        Self { class, topic: Topic::of(fault), place: place_of(class, fault, spelling), message }
    }

    pub(super) fn of_unproved(
        class: ClassVerdict<'a>,
        unproved: &Unproved,
        spelling: &Spelling,
    ) -> Self {
        let Unproved { cause, message, source_file, site } = unproved;
        let place =
            Place::new(class.name().as_deref(), source_file.as_deref(), site.as_ref(), spelling);
        Self { class, topic: Topic::Unproved(*cause), place, message: message.clone() }
    }

    pub(super) fn of_pending_repair(class: ClassVerdict<'a>, spelling: &Spelling) -> Self {
        let place = Place::new(class.name().as_deref(), class.source_file(), None, spelling);
        Self {
            class,
            topic: Topic::PendingRepair,
            place,
            message: "`frames` would change it".into(),
        }
    }

    /// Where it is and what it is, in one line.
    pub(super) fn sentence(&self) -> String {
        let Self { place, message, .. } = self;
        if place.owner.is_empty() { message.clone() } else { format!("in {place}: {message}") }
    }
}

impl Report<'_> {
    /// A remark for each fault, and then those of the job.
    pub(super) fn remarks(&self) -> impl Iterator<Item = Remark<'_>> {
        let faults = self.verdicts.faults();
        let faults = faults.map(|(class, fault)| Remark::of_fault(class, fault, self.spelling));
        faults.chain(self.verdicts.classes().filter_map(|it| self.job.remark(it, self.spelling)))
    }
}
