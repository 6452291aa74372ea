//! The differences in the reading and the resolution of modules.

/// The rules of the module system that depend on the JVM's release.
#[derive(Clone, Copy, Debug)]
pub struct ModulePolicy {
    /// A descriptor may have the minor version of preview features with any major version.
    pub allows_older_previews: bool,
    /// A descriptor from version 54 on may have `requires transitive java.base`.
    pub allows_transitive_base: bool,
    /// Its `requires java.base` may have the flag `ACC_SYNTHETIC`.
    pub allows_synthetic_base: bool,
    /// A module need not see the services that it uses or provides, if a `requires static` that
    /// might have supplied them is not resolved.
    pub allows_optional_services: bool,
}

impl ModulePolicy {
    pub fn new(release: u16) -> Self {
        Self {
            allows_older_previews: release < 25,
            allows_transitive_base: release >= 25,
            allows_synthetic_base: release < 21,
            allows_optional_services: release >= 25,
        }
    }
}
