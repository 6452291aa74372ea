//! The verifier inside classproof: class files in, faults out, and no I/O.
//!
//! This crate is an implementation detail of `classproof`, which pins its exact version. Nothing
//! here is a stable interface.
//!
//! [`classfile`] checks the format. [`drivers`] then runs the instruction rules over each method,
//! asking a [`hierarchy::Hierarchy`] whatever it must know about other classes.
#![no_std]

extern crate alloc;

pub mod assumption;
mod bytecode;
pub mod classfile;
pub mod dataflow;
pub mod drivers;
mod environment;
pub mod fault;
pub mod hierarchy;
pub mod inspect;
pub mod limits;
pub mod policy;
#[cfg(test)]
mod properties;
pub mod prose;
pub mod reference;
pub mod rewrite;
mod rules;
mod types;
