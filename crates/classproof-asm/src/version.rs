use std::fmt;

/// A class file version, written `52` or `45.3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    /// The major version, which is 44 more than the Java release that introduced it.
    pub major: u16,
    /// The minor version. The value 65535 marks a class that uses preview features.
    pub minor: u16,
}

impl Version {
    /// The newest version that a release reads.
    pub fn of_release(release: u16) -> Self {
        Self { major: release.saturating_add(44), minor: 0 }
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
        Some(Self { major: major.parse().ok()?, minor: minor.parse().ok()? })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.minor {
            0 => write!(f, "{}", self.major),
            minor => write!(f, "{}.{minor}", self.major),
        }
    }
}
