//! The error of a driver.

use alloc::boxed::Box;

use crate::classfile::Pc;
use crate::violation::{RuleError, Violation};

/// A violation, and the instruction that it was found at.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) violation: Box<Violation>,
    pub(crate) pc: Option<Pc>,
}

impl Failure {
    pub(crate) fn at(pc: Pc) -> impl Fn(RuleError) -> Self {
        move |RuleError(violation)| Self { violation, pc: Some(pc) }
    }
}

impl From<RuleError> for Failure {
    fn from(RuleError(violation): RuleError) -> Self {
        Self { violation, pc: None }
    }
}
