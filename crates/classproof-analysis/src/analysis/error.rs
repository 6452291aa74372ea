//! Why an analysis cannot start.

use std::path::PathBuf;

use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};

use super::RELEASES;
use crate::path_error::PathError;
use crate::source::{JdkError, UnknownModule};

/// No class could be looked at.
#[derive(Debug)]
pub enum OpenError {
    Jdk(JdkError),
    Module(UnknownModule),
    AssumptionFile(PathError),
    /// The release is outside [`RELEASES`].
    Release(u16),
    /// Linking needs the API of an earlier release, which the JDK does not have.
    NoApi {
        home: PathBuf,
        release: u16,
    },
    /// Linking needs a JDK, and there is only the built-in table.
    NoMembers,
    /// Resolving modules needs a JDK, and there is only the built-in table.
    NoDescriptors,
    /// There are options for modules, and this release has none.
    NoModules(u16),
    /// This module has more than one patch.
    PatchedTwice(String),
}

impl OpenError {
    pub fn message(&self) -> Markup {
        match self {
            Self::Jdk(error) => error.message(),
            Self::Module(UnknownModule(name)) => {
                markup!("{}the JDK has no module {name}", CommandHint("--add-modules: "))
            }
            Self::AssumptionFile(error) => markup!("{error}"),
            Self::Release(release) => {
                markup!("{release} is no Java release from {} on, such as 17", RELEASES.start)
            }
            Self::NoApi { home, release } => markup!(
                "the JDK at {} has no lib/ct.sym with the API of Java {release}{}",
                home.display(),
                CommandHint(format_args!(
                    ": pass --jdk with one that has, or with a JDK {release}"
                ))
            ),
            Self::NoDescriptors => markup!(
                "no JDK found, and the built-in table of Java SE lacks the descriptors that the \
                 module path needs: {}set JAVA_HOME or put java on PATH",
                CommandHint("pass --jdk DIR, ")
            ),
            Self::NoModules(release) => markup!("Java {release} has no modules"),
            Self::PatchedTwice(module) => markup!(
                "the module {module} is patched twice, which java refuses: give all its patches as one path"
            ),
            Self::NoMembers => markup!(
                "no JDK found, and the built-in table of Java SE lacks the members that linking \
                 needs: {}set JAVA_HOME or put java on PATH",
                CommandHint("pass --jdk DIR, ")
            ),
        }
    }
}

impl From<UnknownModule> for OpenError {
    fn from(error: UnknownModule) -> Self {
        Self::Module(error)
    }
}
