//! Writing the result of a job, in each format.

mod assessment;
mod concise;
mod diagnostic;
mod excerpt;
mod github;
mod grouping;
mod jobs;
mod jsonl;
mod junit;
mod missing_packages;
mod overlaps;
mod place;
mod remark;
mod sarif;
mod spelling;
pub mod style;
mod summary;
mod text;
mod traces;

use classproof_core::assessment::Severity;
use classproof_core::fault::{Fault, FaultCode};

pub(crate) use diagnostic::{Diagnostic, write_difference, write_note};
pub(crate) use excerpt::{instruction_text, write_excerpt};
use jobs::JobReport;
use place::Place;
use remark::Remark;
pub use spelling::Spelling;
pub use summary::Counts;
pub use text::{Detail, explain_class};

use crate::analysis::{ClassVerdict, Verdicts};

/// The result of a job, ready to be written.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub verdicts: &'a Verdicts,
    job: &'a dyn JobReport,
    spelling: &'a Spelling,
    /// The least severity that fails a run.
    fails_on: Severity,
}

/// The result type of any job.
pub trait ToReport {
    fn report<'a>(&'a self, spelling: &'a Spelling) -> Report<'a>;
}

impl<T: JobReport> ToReport for T {
    fn report<'a>(&'a self, spelling: &'a Spelling) -> Report<'a> {
        Report { verdicts: self.verdicts(), job: self, spelling, fails_on: Severity::Warning }
    }
}

impl Report<'_> {
    /// Has only faults of this severity, or of a graver one, count as failures.
    pub fn failing_on(self, fails_on: Severity) -> Self {
        Self { fails_on, ..self }
    }

    pub fn has_failure(&self) -> bool {
        self.verdicts.faults().any(|(_, fault)| self.is_failure(fault))
    }

    fn is_failure(&self, fault: &Fault) -> bool {
        fault.jvm_error.is_some() && fault.severity() <= self.fails_on
    }

    /// What to say if the result shows a bug in classproof itself.
    pub fn alarm(&self) -> Option<String> {
        self.job.alarm()
    }
}

fn place_of(class: ClassVerdict<'_>, fault: &Fault, spelling: &Spelling) -> Place {
    Place::new(class.name().as_deref(), class.source_file(), fault.site.as_ref(), spelling)
}

/// Where the class that a fault is about has come from.
fn suppliers(fault: &Fault, spelling: &Spelling) -> Option<String> {
    // The message of a loader constraint names both suppliers itself.
    let target = fault.target.as_ref().filter(|_| fault.code != FaultCode::LoaderConstraint)?;
    let (supplier, class) = (target.supplier.as_ref()?, spelling.class(&target.class));
    Some(match target.shadowed.join(" or ") {
        better if better.is_empty() => format!("{class} is from {supplier}"),
        better => format!(
            "version conflict: {class} is from {supplier}, and the one in {better} would do"
        ),
    })
}
