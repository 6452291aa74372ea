//! A fault that is to be assessed.

use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::ClassId;

use crate::reachability::Node;

pub(crate) struct Subject<'f> {
    pub(crate) occasion: Occasion,
    pub(crate) fault: &'f mut Fault,
}

impl Subject<'_> {
    /// The class that has the fault, unless a file has it.
    pub(super) fn class(&self) -> Option<ClassId> {
        match self.occasion {
            Occasion::Linking(class) | Occasion::Running(class) => Some(class),
            Occasion::Reading(_) => None,
        }
    }

    pub(super) fn error(&self) -> JvmError {
        self.fault.jvm_error.unwrap_or(JvmError::Linkage)
    }
}

/// When the JVM would meet a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// As it loads and links the class.
    Linking(ClassId),
    /// As the code of the class runs, or a method is selected for an instance.
    Running(ClassId),
    /// As a file is read.
    Reading(Node),
}
