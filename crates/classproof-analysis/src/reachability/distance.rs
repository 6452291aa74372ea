//! How long each step of a path counts.
//!
//! A distance estimates how unlikely a run is to get there: [`HALF`] more means half as likely.

use super::node::Step;

pub(crate) const HALF: u32 = 4;

/// A method mostly runs many times, so even its deepest branch is not much less likely than this.
const DEEPEST_BRANCH: f32 = (6 * HALF) as f32;
const ON_EXCEPTION: u8 = (8 * HALF) as u8;

/// An object that is made under a handler may be meant to be used there too.
pub(super) const LEAVING_HANDLER: u32 = 6 * HALF;

/// The distance of an instruction from the start of its method.
pub(super) fn rarity(frequency: f32) -> u8 {
    match frequency {
        1.0.. => 0,
        ..=0.0 => ON_EXCEPTION,
        _ => (-frequency.log2() * HALF as f32).round().min(DEEPEST_BRANCH) as u8,
    }
}

impl Step {
    pub(super) fn length(self) -> u32 {
        HALF * match self {
            Self::Direct | Self::Lookup | Self::Listed | Self::Reflective => 0,
            Self::Dispatch | Self::Handle | Self::Named => 1,
            Self::Annotation => 2,
            Self::Callback => 3,
            Self::Introspection => 4,
            Self::Name | Self::Literal | Self::Mentioned => 5,
            Self::Conditional => 6,
            Self::UnseenReceiver => 8,
        }
    }
}
