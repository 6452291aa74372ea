//! What a jar's metadata says of a class that the jar uses.

use std::fmt;

/// The Maven coordinates of an artifact.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Coordinates {
    pub(crate) group: String,
    pub(crate) artifact: String,
    /// A pom may leave it to a parent, which the jar does not have.
    pub(crate) version: Option<String>,
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.group, self.artifact)?;
        self.version.iter().try_for_each(|version| write!(f, ":{version}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Declared {
    Optional(Optionality),
    Required(Requirement),
    Unknown,
}

/// Why a class may be absent. It is shown as a phrase about the jar that uses the class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optionality {
    Optional(Coordinates),
    Provided(Coordinates),
    Test(Coordinates),
    System(Coordinates),
    InProfile(Coordinates),
    OptionalImport,
    DynamicImport,
    RequiresStatic { module: String },
}

/// Why a class should be present. It is shown as a phrase about the jar that uses the class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Requirement {
    Dependency {
        coordinates: Coordinates,
        /// If not, the absent parent of the pom may give it another scope than `compile`.
        is_scope_explicit: bool,
    },
    Import,
    Requires {
        module: String,
    },
}

impl fmt::Display for Optionality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optional(it) => write!(f, "its pom has {it} as optional"),
            Self::Provided(it) => write!(f, "its pom has {it} as provided"),
            Self::Test(it) => write!(f, "its pom has {it} only for tests"),
            Self::System(it) => write!(f, "its pom expects {it} from the system"),
            Self::InProfile(it) => write!(f, "its pom has {it} only in a profile"),
            Self::OptionalImport => f.write_str("its manifest imports the package as optional"),
            Self::DynamicImport => f.write_str("its manifest imports the package dynamically"),
            Self::RequiresStatic { module } => {
                write!(f, "its module has `requires static {module}`")
            }
        }
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dependency { coordinates, .. } => write!(f, "its pom depends on {coordinates}"),
            Self::Import => f.write_str("its manifest imports the package"),
            Self::Requires { module } => write!(f, "its module has `requires {module}`"),
        }
    }
}
