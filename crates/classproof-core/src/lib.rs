//! The verifier inside classproof: class files in, faults out, and no I/O.
//!
//! [`device`] checks certificates without an allocator, and is the only stable interface here. The
//! rest is an implementation detail of `classproof`, which pins its exact version.
//!
//! `classfile` checks the format. `drivers` then runs the instruction rules over each method,
//! asking a `Hierarchy` whatever it must know about other classes.
//!
//! A module imports only from those that come before it in this list:
//!
//! 1. Foundations: `limits`, `storage`, `dataflow`, `mutf8`, `markup`, `assessment`, `fault`.
//! 2. Reading a class: `version`, `policy`, `classfile`, `bytecode`, `reference`, `outline`.
//! 3. The type system: `assumption`, `hierarchy`, `types`, `violation`, `environment`, `rules`.
//! 4. Running the rules: `drivers`, `inspect`, `rewrite`, `certificate`, `device`.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

pub mod certificate;
pub mod device;
mod environment;
pub mod hierarchy;
#[cfg(feature = "alloc")]
pub mod lambdas;
pub mod limits;
pub mod mutf8;
#[cfg(test)]
mod properties;
mod rules;
mod storage;
mod types;
mod version;

// These describe the whole format and every verifier, and a device reads only a part of each.
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
mod bytecode;
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
pub mod classfile;
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
pub mod policy;
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
mod violation;

#[cfg(feature = "alloc")]
pub mod assessment;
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
pub mod outline;
#[cfg(feature = "alloc")]
pub mod reference;
#[cfg(feature = "alloc")]
pub mod rewrite;
#[cfg(feature = "alloc")]
mod service_loads;
