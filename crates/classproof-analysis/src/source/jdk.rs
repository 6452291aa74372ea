//! Finding a JDK.

use std::env;
use std::path::{Path, PathBuf};

use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup, ToMarkup};

use super::wildcard::jars_in;
use super::{Platform, Problem, builtin};

#[derive(Clone, Debug)]
pub(crate) struct Jdk {
    /// The directory of the JDK, or `None` for the built-in table.
    pub(crate) home: Option<PathBuf>,
    pub(crate) origin: JdkOrigin,
    pub(crate) release: u16,
    /// The release whose classes it supplies: its own, or an earlier one that its `ct.sym` has.
    pub(crate) api: u16,
}

/// How a JDK was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JdkOrigin {
    Given,
    JavaHome,
    Path,
    /// There is no JDK, and the built-in table stands in for one.
    NotFound,
}

impl JdkOrigin {
    /// The words for it on the command line.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Given => "--jdk",
            Self::JavaHome => "JAVA_HOME",
            Self::Path => "java on PATH",
            Self::NotFound => "no JDK found",
        }
    }
}

#[derive(Debug)]
pub enum JdkError {
    NoClasses { home: PathBuf, origin: JdkOrigin },
    NoObject(PathBuf),
    Unreadable(Problem),
}

impl JdkError {
    pub(crate) fn message(&self) -> Markup {
        match self {
            Self::NoClasses { home, origin } => {
                let how = format!(" ({})", origin.name());
                let is_given = *origin == JdkOrigin::Given;
                let how = if is_given { CommandHint(how).to_markup() } else { how.into() };
                let home = home.display();
                markup!("{home}{} is no JDK: it has no lib/modules, jmods or lib/rt.jar", how)
            }
            Self::NoObject(home) => {
                markup!("the JDK at {} has no readable java/lang/Object", home.display())
            }
            Self::Unreadable(problem) => problem.message(),
        }
    }
}

impl Jdk {
    /// The JDK that was asked for, else that of `JAVA_HOME`, else that of `java` on `PATH`, else
    /// the built-in table.
    pub(crate) fn open(
        chosen: Option<&Path>,
        wanted: Option<u16>,
    ) -> Result<(Self, Platform), JdkError> {
        let (home, origin) = match (chosen, env::var_os("JAVA_HOME").filter(|it| !it.is_empty())) {
            (Some(home), _) => (home.into(), JdkOrigin::Given),
            (None, Some(home)) => (home.into(), JdkOrigin::JavaHome),
            (None, None) => match home_on_path() {
                Some(home) => (home, JdkOrigin::Path),
                None => {
                    let (release, platform) = builtin::platform();
                    let origin = JdkOrigin::NotFound;
                    return Ok((Self { home: None, origin, release, api: release }, platform));
                }
            },
        };
        let Some(paths) = class_libraries(&home) else {
            return Err(JdkError::NoClasses { home, origin });
        };
        let mut platform = Platform::open(&paths).map_err(JdkError::Unreadable)?;
        let Some(release) = platform.release() else { return Err(JdkError::NoObject(home)) };
        let mut api = release;
        if let (Some(wanted), Some(library)) = (wanted.filter(|&it| it < release), paths.first())
            && platform
                .go_back_to(wanted, &library.with_file_name("ct.sym"))
                .map_err(JdkError::Unreadable)?
        {
            api = wanted;
        }
        Ok((Self { home: Some(home), origin, release, api }, platform))
    }
}

fn home_on_path() -> Option<PathBuf> {
    let launcher = format!("java{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?).find_map(|directory| {
        let java = directory.join(&launcher).canonicalize().ok()?;
        let home = java.parent()?.parent()?;
        class_libraries(home).map(|_| home.into())
    })
}

fn class_libraries(home: &Path) -> Option<Vec<PathBuf>> {
    [home.into(), home.join("Contents/Home"), home.join("jre")].iter().find_map(|home: &PathBuf| {
        let (lib, jmods) = (home.join("lib"), home.join("jmods"));
        if lib.join("modules").is_file() {
            Some(vec![lib.join("modules")])
        } else if lib.join("rt.jar").is_file() {
            Some(jars_in(lib))
        } else {
            let mut jmods: Vec<PathBuf> =
                jmods.read_dir().ok()?.flatten().map(|it| it.path()).collect();
            jmods.sort();
            Some(jmods)
        }
    })
}
