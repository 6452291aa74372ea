//! The ways to find a typing for the rules to check, and HotSpot's choice among them.

mod alone;
pub(crate) mod describe;
mod discharge;
mod engine;
mod failure;
mod frames;
mod handlers;
pub(crate) mod inference;
pub(crate) mod layout;
mod scratch;
mod stack_map;
mod typing;
mod verifier;

pub(crate) use alone::Alone;
pub use discharge::Discharger;
pub use engine::Engine;
pub(crate) use failure::Failure;
pub(crate) use scratch::Scratch;
pub(crate) use typing::{Snapshot, Step, Typing};
pub(crate) use verifier::Found;
pub use verifier::Verifier;
