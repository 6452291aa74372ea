//! Setting aside the findings that a user has accepted.

mod baseline;
mod pattern;

pub(crate) use baseline::Baseline;
pub(crate) use pattern::Pattern;
