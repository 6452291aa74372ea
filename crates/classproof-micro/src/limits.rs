//! How large a program in µJava or for the µJVM may be.

use crate::{Error, Span};

pub const SOURCE_BYTES: u64 = 256 << 10;
/// The native stack that the deepest program and the deepest evaluation need.
pub const THREAD_STACK_BYTES: usize = 256 << 20;

pub(crate) struct Limit {
    pub(crate) most: usize,
    of: &'static str,
}

/// A class's name must also fit that of a file.
pub(crate) const NAME: Limit = Limit { most: 200, of: "bytes in a name" };
pub(crate) const SUPERCLASSES: Limit = Limit { most: 32, of: "superclasses" };
pub(crate) const MEMBERS: Limit = Limit { most: 255, of: "members in a class" };
pub(crate) const NESTING: Limit = Limit { most: 255, of: "levels of nesting" };
pub(crate) const LOCALS: Limit = Limit { most: 255, of: "local variables" };
pub(crate) const STACK: Limit = Limit { most: 255, of: "values on the stack" };
pub(crate) const INSTRUCTIONS: Limit = Limit { most: 16_000, of: "instructions in a method" };
pub(crate) const WORKLIST: Limit = Limit { most: 200_000, of: "worklist steps for a method" };
pub(crate) const EVALUATIONS: Limit = Limit { most: 200_000, of: "unfinished evaluations" };

impl Limit {
    pub(crate) fn check(&self, count: usize, span: &Span) -> Result<(), Error> {
        if count <= self.most {
            return Ok(());
        }
        Err(Error::undecided(span, format!("this passes the limit of {} {}", self.most, self.of)))
    }
}
