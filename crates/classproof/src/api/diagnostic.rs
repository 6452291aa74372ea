//! The explanation of a verdict, which is written only when it is asked for.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use classproof_analysis::report::{Spelling, explain_class};
use classproof_analysis::{ClassVerdict, Verdict, Verdicts};
use classproof_core::hierarchy::ClassId;

/// Explaining a fault takes many times as long as finding it, and most callers explain few. So this
/// holds on to the verdicts, unless the class is verified and there is nothing to explain.
#[derive(Clone)]
pub(super) struct Diagnostic(Option<(Arc<Verdicts>, ClassId)>);

impl Diagnostic {
    pub(super) fn of(class: ClassVerdict<'_>, verdicts: &Arc<Verdicts>) -> Self {
        Self((class.verdict() != Verdict::Verified).then(|| (verdicts.clone(), class.id())))
    }

    pub(super) fn render(&self) -> String {
        let Some((verdicts, class)) = &self.0 else { return String::new() };
        explain_class(verdicts.class(*class), &Spelling::for_library())
    }
}

/// Two reports are equal if their public fields are.
impl PartialEq for Diagnostic {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Diagnostic {}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

// A caller's class source may panic, but that leaves nothing half done here.
impl UnwindSafe for Diagnostic {}
impl RefUnwindSafe for Diagnostic {}
