//! Finding a JDK.

use std::env;
use std::path::{Path, PathBuf};

use super::class_path::jars_in;
use super::{Platform, Problem, builtin};

#[derive(Debug)]
pub(crate) struct Jdk {
    /// `None` for the built-in table.
    pub(crate) home: Option<PathBuf>,
    /// How it was chosen, such as "JAVA_HOME".
    pub(crate) origin: &'static str,
    pub(crate) release: u16,
    /// The release whose classes it supplies: its own, or an earlier one that its `ct.sym` has.
    pub(crate) api: u16,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum JdkError {
    #[error("{} ({origin}) is no JDK: it has no lib/modules, jmods or lib/rt.jar", .home.display())]
    NoClasses { home: PathBuf, origin: &'static str },
    #[error("the JDK at {} has no readable java/lang/Object", .0.display())]
    NoObject(PathBuf),
    #[error(transparent)]
    Unreadable(Problem),
}

impl Jdk {
    /// The JDK that was asked for, else that of `JAVA_HOME`, else that of `java` on `PATH`, else
    /// the built-in table.
    pub(crate) fn open(
        chosen: Option<&Path>,
        wanted: Option<u16>,
    ) -> Result<(Self, Platform), JdkError> {
        let (home, origin) = match (chosen, env::var_os("JAVA_HOME").filter(|it| !it.is_empty())) {
            (Some(home), _) => (home.into(), "--jdk"),
            (None, Some(home)) => (home.into(), "JAVA_HOME"),
            (None, None) => match home_on_path() {
                Some(home) => (home, "java on PATH"),
                None => {
                    let (release, platform) = builtin::platform();
                    let origin = "no JDK found";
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
