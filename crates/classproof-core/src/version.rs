//! Class file versions (JVMS 4.1).

use core::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version {
    pub major: u16,
    pub minor: u16,
}

impl Version {
    /// The oldest major version that any JVM reads.
    pub const OLDEST_MAJOR: u16 = 45;

    /// From this major version on, the minor version is zero or [`Self::PREVIEW_MINOR`].
    pub(crate) const FIRST_PREVIEW_MAJOR: u16 = 56;

    /// The minor version of a class that uses preview features.
    #[cfg(feature = "alloc")]
    pub(crate) const PREVIEW_MINOR: u16 = u16::MAX;

    /// The first Java release that reads this version.
    pub fn release(self) -> u16 {
        self.major.saturating_sub(Self::OLDEST_MAJOR - 1)
    }

    /// The newest version that this release reads.
    pub fn of_release(release: u16) -> Self {
        Self { major: release.saturating_add(Self::OLDEST_MAJOR - 1), minor: 0 }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn is_preview(self) -> bool {
        self.major >= Self::FIRST_PREVIEW_MAJOR && self.minor == Self::PREVIEW_MINOR
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}
