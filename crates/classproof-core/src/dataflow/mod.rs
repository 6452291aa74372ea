//! Data flow analysis over any semilattice. Nothing here knows of the JVM.
//!
//! After Klein and Nipkow, "Verified Bytecode Verifiers", sections 2 and 3.

mod bit_set;
mod inequalities;
mod kildall;
mod semilattice;

pub use bit_set::BitSet;
pub use inequalities::{Algebra, Assignment, Bound, Inequality, Term, Unsatisfied, Variable};
pub use kildall::{Kildall, Node};
pub use semilattice::{Context, Join, JoinError, JoinResult, Registers, Stack, Top};
