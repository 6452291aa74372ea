//! Talking to `classproof-reference`, the verifier that is extracted from the Coq proofs.

mod answer;
mod cause;
mod process;
mod program;

pub(crate) use answer::{Answer, Refusal};
pub(crate) use cause::Cause;
pub use program::ReferenceVerifier;
pub(crate) use program::{ClassCache, Client};
