//! The verifier inside classproof: class files in, faults out, and no I/O.
//!
//! [`device`] checks certificates without an allocator, and is all that there is without the feature
//! `alloc`. It is the only stable interface here. The rest is an implementation detail of
//! `classproof`, which pins its exact version.
//!
//! `classfile` checks the format. `drivers` then runs the instruction rules over each method,
//! asking a `Hierarchy` whatever it must know about other classes.
#![no_std]
// What only the other drivers use is left in its place. The usual build warns of anything else.
#![cfg_attr(not(feature = "alloc"), allow(dead_code, unused_imports))]

#[cfg(feature = "alloc")]
extern crate alloc;

mod bytecode;
pub mod certificate;
pub mod classfile;
pub mod device;
mod environment;
pub mod hierarchy;
pub mod limits;
pub mod mutf8;
pub mod policy;
#[cfg(test)]
mod properties;
mod rules;
mod storage;
mod types;
mod version;
mod violation;

#[cfg(feature = "alloc")]
pub mod assumption;
#[cfg(feature = "alloc")]
pub mod dataflow;
#[cfg(feature = "alloc")]
pub mod drivers;
#[cfg(feature = "alloc")]
pub mod fault;
#[cfg(feature = "alloc")]
pub mod inspect;
#[cfg(feature = "alloc")]
pub mod markup;
#[cfg(feature = "alloc")]
pub mod reference;
#[cfg(feature = "alloc")]
pub mod rewrite;
