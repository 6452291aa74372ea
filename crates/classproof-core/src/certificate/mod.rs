//! Lightweight verification (Rose, "Lightweight Bytecode Verification", 5 and 6).
//!
//! A certificate tells the checker what one forward pass cannot know: where control will come back
//! to, and the frames that it would not find by itself. Nothing in it is trusted.

pub(crate) mod checker;
mod edges;
pub(crate) mod entries;
mod store;

#[cfg(feature = "alloc")]
mod certifier;
#[cfg(feature = "alloc")]
mod checking;
#[cfg(feature = "alloc")]
mod encoding;
#[cfg(feature = "alloc")]
mod exceptions;
#[cfg(feature = "alloc")]
mod on_card;
#[cfg(feature = "alloc")]
mod targets;
#[cfg(feature = "alloc")]
mod text;
#[cfg(feature = "alloc")]
mod trace;

#[cfg(feature = "alloc")]
pub use {
    certifier::{Certified, Profile},
    checking::{CheckOptions, Checked, Usage},
};

/// The class attribute that carries a certificate.
pub const ATTRIBUTE: &[u8] = b"classproof.Certificate";

/// The version of the format, which is the first byte of a class's certificate.
pub const VERSION: u8 = 1;
