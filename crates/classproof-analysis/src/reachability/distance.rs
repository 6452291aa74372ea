//! How long each step of a path counts.
//!
//! A distance estimates how unlikely a run is to get there: [`HALF`] more means half as likely.

use super::node::Step;

pub(crate) const HALF: u32 = 4;

/// A method mostly runs many times, so even its deepest branch is not much less likely than this.
const DEEPEST_BRANCH: u32 = 6 * HALF;
const ON_EXCEPTION: u8 = (8 * HALF) as u8;

/// No route is looked for beyond this. Findings that are far too remote to be errors still tell how
/// widely their cause is spread.
pub(super) const HORIZON: u32 = 128 * HALF;
/// A guarded route only gives the reason for a warning, and beyond this the distance is reason enough.
pub(super) const GUARDED_HORIZON: u32 = 48 * HALF;

/// An object that is made under a handler may be meant to be used there too.
pub(super) const LEAVING_HANDLER: u32 = 6 * HALF;

/// The distance of an instruction from the start of its method.
pub(super) fn rarity(frequency: f32) -> u8 {
    const UNIT: u32 = (1 << (f32::MANTISSA_DIGITS - 1)) / HALF;
    match frequency {
        1.0.. => 0,
        ..=0.0 => ON_EXCEPTION,
        // The bits of a float grow nearly as its logarithm does, and that takes much longer.
        _ => ((1f32.to_bits() - frequency.to_bits() + UNIT / 2) / UNIT).min(DEEPEST_BRANCH) as u8,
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

#[test]
fn half_the_frequency_is_one_step_further() {
    assert_eq!([1.0, 0.75, 0.5, 0.125, 1e-9, 0.0].map(rarity), [0, 2, 4, 12, 24, 32]);
}
