//! Where a Java runtime keeps its classes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::is_named_as;

/// The boot class path of Java 8, in order. The other jars in `lib` belong to tools.
const BOOT_CLASS_PATH: [&str; 8] = [
    "lib/resources.jar",
    "lib/rt.jar",
    "lib/sunrsasign.jar",
    "lib/jsse.jar",
    "lib/jce.jar",
    "lib/charsets.jar",
    "lib/jfr.jar",
    "classes",
];

/// Far more than the `release` file of any JDK has.
const RELEASE_FILE_BYTES: u64 = 64 << 10;

#[derive(Debug)]
pub(super) struct Runtime {
    root: PathBuf,
    /// An image, jmods or jars, in the order in which they are searched.
    pub(super) libraries: Vec<PathBuf>,
}

impl Runtime {
    /// The runtime of a JDK, which may lie in a bundle of macOS, and up to Java 8 in `jre`.
    pub(super) fn below(home: &Path) -> Option<Self> {
        let bundled = home.join("Contents/Home");
        let roots = [home.into(), bundled.clone(), home.join("jre"), bundled.join("jre")];
        roots.into_iter().find_map(|root| Some(Self { libraries: libraries(&root)?, root }))
    }

    /// The file with the API of earlier releases, which need not exist.
    pub(super) fn symbols(&self) -> PathBuf {
        self.root.join("lib").join("ct.sym")
    }

    /// The 4 of `JAVA_VERSION="21.0.4"` in the `release` file, if that is about `release`.
    pub(super) fn update_of(&self, release: u16) -> Option<u16> {
        let path = Some(self.root.join("release")).filter(|it| it.is_file())?;
        let mut text = String::new();
        File::open(path).ok()?.take(RELEASE_FILE_BYTES).read_to_string(&mut text).ok()?;
        let version = text.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
        let dotted = version.trim_start_matches('"').split(['"', '-', '+']).next()?;
        let mut numbers = dotted.split('.').map(|number| number.parse().ok());
        (numbers.next()? == Some(release)).then(|| numbers.nth(1).unwrap_or(Some(0)))?
    }
}

fn libraries(root: &Path) -> Option<Vec<PathBuf>> {
    let lib = root.join("lib");
    if lib.join("modules").is_file() {
        Some(vec![lib.join("modules")])
    } else if lib.join("rt.jar").is_file() {
        let boot = BOOT_CLASS_PATH.iter().map(|it| root.join(it)).filter(|it| it.exists());
        let [endorsed, extensions] = ["endorsed", "ext"].map(|it| archives_in(&lib.join(it)));
        Some(endorsed.into_iter().chain(boot).chain(extensions).collect())
    } else {
        sorted_entries(&root.join("jmods"))
    }
}

fn archives_in(directory: &Path) -> Vec<PathBuf> {
    let mut files = sorted_entries(directory).unwrap_or_default();
    files.retain(|it| it.is_file() && (is_named_as(it, ".jar") || is_named_as(it, ".zip")));
    files
}

fn sorted_entries(directory: &Path) -> Option<Vec<PathBuf>> {
    let mut paths: Vec<_> = fs::read_dir(directory).ok()?.flatten().map(|it| it.path()).collect();
    paths.sort();
    Some(paths)
}
