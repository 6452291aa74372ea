//! How an application is started: by the command line of `java`, or from an archive.
//!
//! Every rule here is what the launchers of Java 11, 17, 21 and 25 were seen to do.

mod argument_file;
mod command_line;
mod error;
mod jar;
mod words;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use classproof_link::AddedExport;

use self::command_line::CommandLine;
pub use self::error::LaunchError;
pub(crate) use self::jar::LaunchedJar;
use crate::source::{ModuleOptions, Wildcard, is_named_as};

/// Spring Boot's launchers are in this package, or below it.
const BOOT_LOADER_PACKAGE: &str = "org.springframework.boot.loader.";

/// What the JVM is given to run, and where it looks for classes.
#[derive(Debug, Default)]
pub struct Launch {
    /// The `java` of the command, as it was written. An archive has none.
    pub java: Option<PathBuf>,
    /// The arguments of the main method.
    pub arguments: Vec<String>,
    /// The system properties that `-D` sets.
    pub properties: BTreeMap<String, String>,
    /// Whether an option such as `-Xverify:none` turns the JVM's verifier off.
    pub skips_verification: bool,

    pub(crate) main: Main,
    pub(crate) agents: Vec<LaunchedJar>,
    /// The war, ear or Spring Boot archive, whose own loader finds the classes that are nested in it.
    pub(crate) bundle: Option<LaunchedJar>,
    /// All that the JVM searches besides modules, in its order.
    pub(crate) class_path: Vec<PathBuf>,
    pub(crate) wildcards: Vec<Wildcard>,
    pub(crate) modules: ModuleOptions,
    pub(crate) add_modules: Vec<String>,
    pub(crate) add_exports: Vec<AddedExport>,
    pub(crate) preview: bool,
}

/// Where the launcher gets the main class from.
#[derive(Debug, Default)]
pub(crate) enum Main {
    /// There is none, since a container or the user names the entry points.
    #[default]
    Elsewhere,
    Class(String),
    Jar(LaunchedJar),
    Module {
        module: String,
        class: Option<String>,
    },
}

/// What starts the code of an archive that is given without a command.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArchiveUse {
    /// A container deploys it, so a war is not run even if it could be.
    pub has_container: bool,
    /// The user has named entry points, so a jar needs no `Main-Class`.
    pub has_entries: bool,
}

impl Launch {
    /// What `java` would do with these arguments, here and with this process's environment.
    pub fn of_command(java: &Path, arguments: &[OsString]) -> Result<Self, LaunchError> {
        let variable = |name: &str| Some(std::env::var_os(name)?.to_string_lossy().into_owned());
        let arguments = arguments.iter().map(|it| it.to_string_lossy().into_owned()).collect();
        let launch = CommandLine::read(arguments, variable)?;
        Ok(Self { java: Some(java.into()), ..launch.with_manifests() })
    }

    /// A jar as `java -jar` runs it, or a war or an ear as it is deployed. Each may be unpacked.
    pub fn of_archive(path: &Path, usage: ArchiveUse) -> Result<Self, LaunchError> {
        let jar = LaunchedJar::require(path)?;
        if jar.is_deployable && (usage.has_container || !jar.is_of_spring_boot()) {
            return Ok(Self { bundle: Some(jar), ..Self::default() });
        }
        let class_path = vec![path.into()];
        let is_library = usage.has_entries && jar.header("Main-Class").is_none();
        let main =
            if is_library && jar.damage.is_none() { Main::Elsewhere } else { Main::Jar(jar) };
        Ok(Self { main, class_path, ..Self::default() }.with_manifests())
    }

    /// Whether a server runs it, and not `java`.
    pub(crate) fn is_deployed(&self) -> bool {
        self.bundle.is_some() && matches!(self.main, Main::Elsewhere)
    }

    /// Adds what the manifests of the main jar and of the agents ask for.
    fn with_manifests(mut self) -> Self {
        self.bundle = match &self.main {
            Main::Jar(jar) => {
                self.add_exports.extend(jar.exports());
                let is_bundle = jar.is_of_spring_boot() || is_named_as(&jar.path, ".war");
                (is_bundle && jar.damage.is_none()).then(|| jar.clone())
            }
            Main::Class(class) if class.starts_with(BOOT_LOADER_PACKAGE) => {
                let mut jars = self.class_path.iter().map(|path| LaunchedJar::open(path));
                jars.find(LaunchedJar::is_of_spring_boot)
            }
            _ => None,
        };
        let usable = self.agents.iter().filter(|agent| agent.damage.is_none());
        self.class_path.extend(usable.map(|agent| agent.path.clone()));
        self.class_path.extend(self.loader_path());
        self
    }

    /// The class that Spring Boot's launcher runs, with the archive that names it.
    pub(crate) fn start_class(&self) -> Option<(String, &LaunchedJar)> {
        let bundle = self.bundle.as_ref().filter(|_| !matches!(self.main, Main::Elsewhere))?;
        let chosen = self.properties.get("loader.main").filter(|_| self.reads_loader_properties());
        Some((chosen.cloned().or_else(|| bundle.header("Start-Class"))?, bundle))
    }

    /// Only one of Spring Boot's launchers reads `loader.main` and `loader.path`.
    fn reads_loader_properties(&self) -> bool {
        let class = match &self.main {
            Main::Class(class) => Some(class.clone()),
            Main::Jar(jar) => jar.header("Main-Class"),
            _ => None,
        };
        class.is_some_and(|it| {
            it.starts_with(BOOT_LOADER_PACKAGE) && it.ends_with(".PropertiesLauncher")
        })
    }

    /// The elements of `loader.path` that are on disk, each directory with the jars in it.
    fn loader_path(&self) -> Vec<PathBuf> {
        let list = self.properties.get("loader.path").filter(|_| self.reads_loader_properties());
        let elements = list.into_iter().flat_map(|list| list.split(','));
        let paths = elements.map(|it| PathBuf::from(it.trim().trim_start_matches("file:")));
        let with_jars = |path: PathBuf| {
            let wildcard = path.is_dir().then(|| path.join("*").into_os_string());
            let (jars, _) = crate::source::split_class_path(wildcard.as_slice());
            [path].into_iter().chain(jars)
        };
        paths.filter(|path| path.exists()).flat_map(with_jars).collect()
    }
}
