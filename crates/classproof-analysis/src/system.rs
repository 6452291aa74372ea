//! How systems differ in their paths. It is a value, so that each system can test the other's.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Unix,
    Windows,
}

impl System {
    pub(crate) const HOST: Self = if cfg!(windows) { Self::Windows } else { Self::Unix };

    /// Whether a path starts as `C:` does.
    pub(crate) fn starts_with_drive(self, path: &str) -> bool {
        self == Self::Windows && matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
    }
}
