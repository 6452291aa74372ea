//! What tells one class from another at run time: its defining loader and its name (JVMS 5.3).

use classproof_core::classfile::package_of;

/// A class loader. Apart from the two constants, only the source of classes knows what a number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoaderId(pub u32);

impl LoaderId {
    /// Stands for the bootstrap loader and the platform loader, which define the JDK's classes.
    pub const PLATFORM: Self = Self(0);
    /// The loader of the class path.
    pub const APPLICATION: Self = Self(1);
}

/// Two classes are the same to the JVM only if they have the same identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassIdentity<'a> {
    pub defining_loader: LoaderId,
    /// The internal name, such as `java/lang/Object`.
    pub name: &'a [u8],
}

impl<'a> ClassIdentity<'a> {
    /// Packages of the same name in different loaders are different run-time packages.
    pub(crate) fn runtime_package(self) -> (LoaderId, &'a [u8]) {
        (self.defining_loader, package_of(self.name))
    }
}
