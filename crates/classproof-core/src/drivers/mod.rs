//! The ways to find a typing for the rules to check, and HotSpot's choice among them.

pub(crate) mod boundaries;
pub(crate) mod describe;
mod discharge;
mod engine;
mod failure;
mod frames;
mod handlers;
pub(crate) mod inference;
mod scratch;
mod single_class;
mod stack_map;
mod typing;
mod verifier;

pub use discharge::Discharger;
pub use engine::Engine;
pub(crate) use failure::Failure;
pub(crate) use scratch::Scratch;
pub(crate) use single_class::SingleClassHierarchy;
pub(crate) use typing::{OwnedFrame, TypedInstruction, Typing};
pub(crate) use verifier::MethodFault;
pub use verifier::Verifier;
