//! Compares the two checkers of certificates: the device's and the host's.
//!
//! They share the rules, but each has its own reader of class files, hierarchy and memory. Given
//! the same classes they must agree in both directions, except in the ways that [`Outcome`] names.
//! Any other difference is a panic, which is what both a test and a fuzzer need.

mod class_table;
mod comparison;

pub use class_table::{Declaration, DeclaredMember, platform};
pub use comparison::{Comparison, JVM, Outcome, certify_and_check};
