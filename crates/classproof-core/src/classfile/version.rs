//! Class file versions (JVMS 4.1).

use core::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version {
    pub major: u16,
    pub minor: u16,
}

impl Version {
    /// The first Java release that reads this version.
    pub fn release(self) -> u16 {
        self.major.saturating_sub(44)
    }

    /// The newest that this release reads.
    pub fn of_release(release: u16) -> Self {
        Self { major: release.saturating_add(44), minor: 0 }
    }

    pub(crate) fn is_preview(self) -> bool {
        self.major >= 56 && self.minor == u16::MAX
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}
