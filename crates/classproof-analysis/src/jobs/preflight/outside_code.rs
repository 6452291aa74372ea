//! The faults that lie in no instruction: those of the command, of jars and of descriptors.

use classproof_core::fault::Fault;

use super::start::Culprit;
use crate::reachability::Node;
use crate::severity::{Occasion, Subject};

pub(super) struct OutsideCode {
    pub(super) culprit: Culprit,
    /// What has to happen for the fault to be met. Without it, the fault is an error anyway.
    pub(super) node: Option<Node>,
    pub(super) fault: Fault,
}

impl OutsideCode {
    pub(super) fn certain((culprit, fault): (Culprit, Fault)) -> Self {
        Self { culprit, node: None, fault }
    }

    pub(super) fn subject(&mut self) -> Option<Subject<'_>> {
        Some(Subject { occasion: Occasion::Reading(self.node?), fault: &mut self.fault })
    }
}
