//! How large a program in µJava or for the µJVM may be.

use crate::{Error, Span};

pub const SOURCE_BYTES: u64 = 256 << 10;
/// The native stack that the deepest program and the deepest evaluation need.
pub const THREAD_STACK_BYTES: usize = 256 << 20;

pub(crate) struct Limit {
    pub(crate) maximum: usize,
    unit: &'static str,
}

/// Names are short because a class's name must also be usable as a file name.
pub(crate) const NAME: Limit = Limit { maximum: 200, unit: "bytes in a name" };
pub(crate) const SUPERCLASSES: Limit = Limit { maximum: 32, unit: "superclasses" };
pub(crate) const MEMBERS: Limit = Limit { maximum: 255, unit: "members in a class" };
pub(crate) const NESTING: Limit = Limit { maximum: 255, unit: "levels of nesting" };
pub(crate) const LOCALS: Limit = Limit { maximum: 255, unit: "local variables" };
pub(crate) const STACK: Limit = Limit { maximum: 255, unit: "values on the stack" };
pub(crate) const INSTRUCTIONS: Limit = Limit { maximum: 16_000, unit: "instructions in a method" };
pub(crate) const WORKLIST: Limit = Limit { maximum: 200_000, unit: "worklist steps for a method" };
pub(crate) const EVALUATIONS: Limit = Limit { maximum: 200_000, unit: "unfinished evaluations" };

impl Limit {
    pub(crate) fn check(&self, count: usize, span: &Span) -> Result<(), Error> {
        if count <= self.maximum {
            return Ok(());
        }
        Err(Error::undecided(
            span,
            format!("this passes the limit of {} {}", self.maximum, self.unit),
        ))
    }
}
