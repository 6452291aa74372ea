//! The classes around one that is given as bytes.

use std::fmt;
use std::path::PathBuf;

use classproof_core::classfile::ClassFile;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};

use super::OpenError;
use crate::hierarchy::{
    Catalog, Loader, ModuleOptions, NoBacklog, Overlay, Rules, World, keep_resolved_modules,
};
use crate::source::{ClassReader, Container, Jdk, Platform, admit_class, open_class_path};
use crate::verify::SetupError;

/// The classes around those that are worked on: a JDK's, and those of some jars and directories.
///
/// Opening it lists them. A class is read when it is first needed, and never run. One value can
/// serve any number of calls, on any threads. It does not follow changes to the files: open another
/// after a build.
pub struct ClassPath {
    /// As the JDK's launcher would load them.
    pub(super) for_verdicts: World,
    /// A class is repaired however it will be launched.
    pub(super) for_repairs: World,
}

/// The place in the catalog that is kept for the class of each call.
pub(super) const GUEST: ClassId = ClassId(0);

impl ClassPath {
    /// With the JDK of `JAVA_HOME`, or else that of `java` on `PATH`, or else the built-in table of
    /// Java SE. As for `java`, an entry that does not exist is passed over. `dir/*` is not expanded.
    pub fn open(entries: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self, OpenError> {
        Self::new(None, entries.into_iter().map(Into::into).collect())
    }

    /// With the JDK in the directory `jdk`. A class that is newer than that is rejected, though it
    /// can be repaired.
    pub fn open_with_jdk(
        jdk: impl Into<PathBuf>,
        entries: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self, OpenError> {
        Self::new(Some(jdk.into()), entries.into_iter().map(Into::into).collect())
    }

    fn new(home: Option<PathBuf>, entries: Vec<PathBuf>) -> Result<Self, OpenError> {
        let failed = |error: SetupError| OpenError::of_platform(&error);
        let (jdk, whole) =
            Jdk::open(home.as_deref(), None).map_err(|error| failed(error.into()))?;
        let mut resolved = whole.clone();
        keep_resolved_modules(&mut resolved, &[], &ModuleOptions::default())
            .map_err(|error| failed(error.into()))?;
        let listing = open_class_path(&[], Vec::new(), &entries, jdk.release);
        if let Some(problem) = listing.problems.first() {
            return Err(OpenError::of_source(problem));
        }
        let exact = Jvm { release: jdk.release, refuses_newer: home.is_some(), preview: false };
        let lenient = Jvm { release: jdk.release, ..Jvm::ANY };
        Ok(Self {
            for_verdicts: world(resolved, listing.containers.clone(), exact, Leniency::None),
            for_repairs: world(whole, listing.containers, lenient, Leniency::Repair),
        })
    }
}

/// Without its fields, which hold megabytes of names.
impl fmt::Debug for ClassPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let release = self.for_verdicts.rules.jvm.release;
        f.debug_struct("ClassPath").field("release", &release).finish_non_exhaustive()
    }
}

fn world(platform: Platform, class_path: Vec<Container>, jvm: Jvm, leniency: Leniency) -> World {
    let exports_all = leniency == Leniency::Repair;
    let mut guest = Container::of_stubs(String::new());
    guest.push_stub("", b"", Ok(Vec::new()));
    let rules = Rules {
        jvm,
        modules: ModuleOptions { exports_all, ..ModuleOptions::default() },
        is_closed: false,
        read_access: false,
        // The class of a call cannot be read again.
        keeps_members: true,
        leniency,
    };
    World::new(Catalog::new(vec![guest], platform, class_path, true), rules)
}

/// Loads a class as [`GUEST`], where it hides any other of its name, and hands it to `work`.
pub(super) fn with_guest<T>(
    world: &World,
    class: &[u8],
    work: impl FnOnce(&mut Loader<'_>, ClassFile) -> T,
) -> Result<T, Fault> {
    if world.rules.leniency == Leniency::None {
        admit_class(class)?;
    }
    let mut reader = ClassReader::default();
    let mut loader = Loader::new(world, &mut reader, &NoBacklog);
    let file = ClassFile::parse_with(class.into(), world.rules.jvm, world.rules.leniency);
    // HotSpot loads the interfaces of a class before it has read the rest, so their faults come first.
    let name =
        file.as_ref().map_or_else(|it| it.name.as_deref().unwrap_or_default(), ClassFile::name);
    loader.set_overlay(Some(Overlay::new(GUEST, name)));
    let file = loader.define(GUEST, file)?;
    Ok(work(&mut loader, file))
}
