//! How much a fault matters to the application that has it.

use alloc::string::String;
use alloc::vec::Vec;

use crate::markup::Markup;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    #[default]
    Error,
    /// There is evidence that the application does not meet the fault, or survives it.
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// Why a fault is only a warning. Users' scripts match on its name, so a name never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mitigation {
    /// A handler recovers from the error.
    Caught,
    /// The code first looks whether a class is there.
    Probed,
    /// The library says that it can do without what is missing.
    Optional,
    /// The code runs only after other code that fails.
    Preceded,
    /// No entry point leads there, or no call can select the method.
    Unreached,
    /// Only a long chain of branches, virtual calls and reflection leads there.
    Remote,
}

impl Mitigation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Caught => "caught",
            Self::Probed => "probed",
            Self::Optional => "optional",
            Self::Preceded => "preceded",
            Self::Unreached => "unreached",
            Self::Remote => "remote",
        }
    }
}

/// What the rest of an application says about one of its faults.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assessment {
    /// It is `None` for an error.
    pub mitigation: Option<Mitigation>,
    /// The steps from an entry point to the fault, if it is an error and there are entry points.
    pub path: Vec<Markup>,
    /// How long that path is, with its doubtful steps counted as longer.
    pub distance: u32,
    /// The outermost package that is absent together with the class that the fault misses.
    pub library: Option<String>,
    /// The evidence, and what to do.
    pub notes: Vec<Markup>,
}
