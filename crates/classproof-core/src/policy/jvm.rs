//! The JVM that a verdict is about, and the class file versions that it reads (JVMS 4.1).

#[cfg(feature = "alloc")]
use crate::{
    fault::Fault,
    limits::{NEWEST_MAJOR_VERSION, NEWEST_PREVIEW_VERSION},
    markup::CommandOption,
    require,
    version::Version,
};

/// The release whose rules apply. Java 21.0.4 has the feature 21 and the update 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Release {
    pub feature: u16,
    pub update: u16,
}

impl Release {
    /// Stands for the latest update of any release.
    pub const LATEST_UPDATE: u16 = u16::MAX;

    pub const fn latest(feature: u16) -> Self {
        Self { feature, update: Self::LATEST_UPDATE }
    }
}

/// The JVM that a verdict is about.
#[derive(Clone, Copy, Debug)]
pub struct Jvm {
    /// The feature release, such as 17.
    pub release: u16,
    /// The update of that release.
    pub update: u16,
    /// Whether a class of a newer release is refused. If not, the rules of the class's own release
    /// apply.
    pub refuses_newer: bool,
    /// Whether the JVM runs with `--enable-preview`.
    pub preview: bool,
}

impl Jvm {
    /// A JVM that accepts every known version, and has none of the oddities of Java 8 and 11.
    pub const ANY: Self =
        Self { release: 17, update: Release::LATEST_UPDATE, refuses_newer: false, preview: true };
}

#[cfg(feature = "alloc")]
impl Jvm {
    /// The release whose rules apply to a class of this version. It fails if the JVM refuses the
    /// version.
    pub fn release_for(self, version: Version) -> Result<Release, Fault> {
        require!(
            version.major >= Version::OLDEST_MAJOR,
            UnsupportedVersion,
            "no JVM reads version {version}"
        );
        let needed = version.release();
        require!(
            needed <= self.release || !self.refuses_newer,
            UnsupportedVersion,
            "version {version} needs Java {needed}, but the JVM is Java {}",
            self.release
        );
        require!(
            version.major <= NEWEST_MAJOR_VERSION,
            UnknownVersion,
            "version {version} (Java {needed}{}) is newer than {NEWEST_MAJOR_VERSION}, \
             the last whose rules classproof knows",
            if version.is_preview() { " with preview features" } else { "" }
        );
        if version.minor != 0 {
            self.check_minor(version)?;
        }
        let own = Release { feature: self.release, update: self.update };
        Ok(if needed > self.release { Release::latest(needed) } else { own })
    }

    /// Checks a minor version other than zero.
    fn check_minor(self, version: Version) -> Result<(), Fault> {
        let (needed, release) = (version.release(), self.release);
        if version.major < Version::FIRST_PREVIEW_MAJOR && !self.reserves_minor_of(version) {
            return Ok(());
        }
        // Java 11 has the flag, though no feature needs it yet.
        require!(
            version.minor == Version::PREVIEW_MINOR && needed >= 11,
            UnsupportedVersion,
            "version {version} is invalid: {}",
            match version.major {
                Version::FIRST_PREVIEW_MAJOR.. => "from 56, the minor version is 0 or 65535".into(),
                major => alloc::format!("Java {release} reads {major} only as {major}.0"),
            }
        );
        require!(
            needed >= release && self.preview,
            UnsupportedVersion,
            "version {version} uses preview features: it needs Java {needed} exactly, with {}",
            CommandOption { name: "--enable-preview", otherwise: "those enabled" }
        );
        require!(
            version.major <= NEWEST_PREVIEW_VERSION,
            UnknownVersion,
            "version {version} (Java {needed} with preview features) may have value classes and \
             strict fields, whose rules classproof does not know"
        );
        Ok(())
    }

    /// Whether the JVM refuses minor versions of a major version where later JVMs take any.
    fn reserves_minor_of(self, version: Version) -> bool {
        match self.release {
            ..=10 => version.release() == self.release,
            11 => version.major > Version::OLDEST_MAJOR,
            _ => false,
        }
    }
}
