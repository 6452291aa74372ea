//! The error of a driver.

use alloc::boxed::Box;

use crate::classfile::Pc;
use crate::violation::{Violated, Violation};

/// A violation, and the instruction that it was found at.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) violation: Box<Violation>,
    pub(crate) pc: Option<Pc>,
}

impl Failure {
    pub(crate) fn at(pc: Pc) -> impl Fn(Violated) -> Self {
        move |Violated(violation)| Self { violation, pc: Some(pc) }
    }
}

impl From<Violated> for Failure {
    fn from(Violated(violation): Violated) -> Self {
        Self { violation, pc: None }
    }
}
