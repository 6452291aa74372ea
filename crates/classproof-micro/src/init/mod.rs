//! Freund and Mitchell's ten instructions for object initialisation, with Bertot's verifier.
//!
//! `proofs/Micro/InitLang.v` has the same machine, and the typing rules that the verifier solves.

mod constraint;
mod machine;
mod parse;
mod state;
mod syntax;
mod terms;
mod typing;
mod verifier;

pub use machine::Outcome;
pub use syntax::{ClassName, InitInstruction, Program};
pub use typing::{InitFrame, InitType, Typing};
pub use verifier::Trace;
