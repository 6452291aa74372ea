//! Finding a JDK.

use std::env;
use std::path::{Path, PathBuf};

use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup, ToMarkup};
use classproof_core::policy::Release;

use super::runtime::Runtime;
use super::{Platform, Problem, builtin};

#[derive(Clone, Debug)]
pub(crate) struct Jdk {
    /// The directory of the JDK, or `None` for the built-in table.
    pub(crate) home: Option<PathBuf>,
    pub(crate) origin: JdkOrigin,
    pub(crate) release: u16,
    /// The release whose classes it supplies: its own, or an earlier one that its `ct.sym` has.
    pub(crate) api: u16,
    /// The update of its release, if it states one.
    update: Option<u16>,
    /// A `java` that was passed over on `PATH`, such as a version manager's.
    shim: Option<PathBuf>,
}

/// How a JDK was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JdkOrigin {
    Given,
    JavaHome,
    Path,
    /// The command that starts the application names its `java` by a path.
    Command,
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
            Self::Command => "the command's java",
            Self::NotFound => "no JDK found",
        }
    }
}

#[derive(Debug)]
pub enum JdkError {
    NoClasses { home: PathBuf, origin: JdkOrigin },
    NoObject(PathBuf),
    NoLauncher(PathBuf),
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
            Self::NoLauncher(java) => markup!("{}: there is no such program", java.display()),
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
        let (home, origin, shim) =
            match (chosen, env::var_os("JAVA_HOME").filter(|it| !it.is_empty())) {
                (Some(home), _) => (home.into(), JdkOrigin::Given, None),
                (None, Some(home)) => (home.into(), JdkOrigin::JavaHome, None),
                (None, None) => match search_path() {
                    (Some(home), shim) => (home, JdkOrigin::Path, shim),
                    (None, shim) => return Ok(Self::built_in(shim)),
                },
            };
        Self::at(home, origin, wanted).map(|(jdk, platform)| (Self { shim, ..jdk }, platform))
    }

    /// The JDK of the `java` that a shell would run for this word. If that belongs to no JDK, the
    /// choice is that of [`Self::open`].
    pub(crate) fn of_launcher(
        java: &Path,
        wanted: Option<u16>,
    ) -> Result<(Self, Platform), JdkError> {
        let (launcher, origin) = match java.parent().is_none_or(|directory| directory == "") {
            true => (launchers_on_path().next(), JdkOrigin::Path),
            false => {
                let spellings = [java.into(), java.with_extension(env::consts::EXE_EXTENSION)];
                let found = spellings.into_iter().find(|it: &PathBuf| can_run(it));
                (Some(found.ok_or_else(|| JdkError::NoLauncher(java.into()))?), JdkOrigin::Command)
            }
        };
        match launcher.as_deref().and_then(home_of) {
            Some(home) => Self::at(home, origin, wanted),
            None => Self::open(None, wanted).map(|(jdk, it)| (Self { shim: launcher, ..jdk }, it)),
        }
    }

    fn at(
        home: PathBuf,
        origin: JdkOrigin,
        wanted: Option<u16>,
    ) -> Result<(Self, Platform), JdkError> {
        let Some(runtime) = Runtime::below(&home) else {
            return Err(JdkError::NoClasses { home, origin });
        };
        let mut platform = Platform::open(&runtime.libraries).map_err(JdkError::Unreadable)?;
        let Some(release) = platform.release() else { return Err(JdkError::NoObject(home)) };
        let mut api = release;
        if let Some(wanted) = wanted.filter(|&it| it < release)
            && platform.go_back_to(wanted, &runtime.symbols()).map_err(JdkError::Unreadable)?
        {
            api = wanted;
        }
        let update = runtime.update_of(release);
        Ok((Self { home: Some(home), origin, release, api, update, shim: None }, platform))
    }

    fn built_in(shim: Option<PathBuf>) -> (Self, Platform) {
        let ((release, platform), origin) = (builtin::platform(), JdkOrigin::NotFound);
        (Self { home: None, origin, release, api: release, update: None, shim }, platform)
    }

    /// The update whose rules apply to `release`: the JDK's if it is of that release, else the latest.
    pub(crate) fn update_of(&self, release: u16) -> u16 {
        self.update.filter(|_| release == self.release).unwrap_or(Release::LATEST_UPDATE)
    }

    /// Whether it was found by way of a `java`, with no doubt that this starts it.
    pub(crate) fn is_of_launcher(&self) -> bool {
        matches!(self.origin, JdkOrigin::Path | JdkOrigin::Command) && self.shim.is_none()
    }

    /// Says so if `java` may start another JDK than this one.
    pub(crate) fn warning(&self) -> Option<Markup> {
        let instead = match &self.home {
            Some(home) => format!("the JDK at {}", home.display()),
            None => "the built-in table".into(),
        };
        Some(markup!(
            "{} comes first on PATH and belongs to no JDK, so it may start another Java than \
             {instead}, which is used; to choose one, set JAVA_HOME{}",
            self.shim.as_ref()?.display(),
            CommandHint(" or pass --jdk")
        ))
    }
}

/// The home of the first `java` on `PATH` that lies in a JDK, and the first `java` before it. Only
/// running such a shim would tell which JDK it starts, and classproof runs nothing unasked.
fn search_path() -> (Option<PathBuf>, Option<PathBuf>) {
    let mut shim = None;
    for java in launchers_on_path() {
        match home_of(&java) {
            Some(home) => return (Some(home), shim),
            None => _ = shim.get_or_insert(java),
        }
    }
    (None, shim)
}

fn launchers_on_path() -> impl Iterator<Item = PathBuf> {
    let directories: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let launcher = format!("java{}", env::consts::EXE_SUFFIX);
    directories.into_iter().map(move |it| it.join(&launcher)).filter(|it| can_run(it))
}

fn home_of(java: &Path) -> Option<PathBuf> {
    let home = java.canonicalize().ok()?.parent()?.parent()?.to_owned();
    Runtime::below(&home).map(|_| home)
}

/// The shell passes over a file on `PATH` that is not executable.
fn can_run(file: &Path) -> bool {
    let Ok(metadata) = file.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
