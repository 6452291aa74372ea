//! Finding an installed JDK, or a bare runtime, by its feature release.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use classproof_asm::fixture::COMPARED_RELEASES;

use crate::workspace;

/// The releases whose JVMs classproof is compared with.
pub fn compared() -> [u32; 4] {
    COMPARED_RELEASES.map(u32::from)
}

const SYSTEM_FOLDERS: [&str; 6] = [
    "/usr/lib/jvm",
    "/usr/lib64/jvm",
    "/usr/java",
    "/Library/Java/JavaVirtualMachines",
    r"C:\Program Files\Java",
    r"C:\Program Files\Eclipse Adoptium",
];

const USER_FOLDERS: [&str; 2] = [".sdkman/candidates/java", ".jdks"];

/// A Java home that has at least `bin/java`.
#[derive(Clone, Debug)]
pub struct Jdk {
    pub home: PathBuf,
    /// The feature release, such as 17.
    pub release: u32,
    /// The whole version, such as `17.0.15`.
    pub version: String,
}

impl Jdk {
    /// Looks in `JDK<release>_HOME`, `JAVA_HOME`, the usual folders and `.cache/jdk`, in that order.
    pub fn find(release: u32) -> Result<Self> {
        let variable = format!("JDK{release}_HOME");
        let is_wanted = |jdk: &Self| jdk.release == release;
        match home_in(&variable) {
            Some(home) => Self::at(home.clone())
                .filter(is_wanted)
                .with_context(|| format!("{variable} is {}, not a Java {release}", home.display())),
            None => installed()
                .find(is_wanted)
                .with_context(|| format!("found no Java {release}: install one or set {variable}")),
        }
    }

    /// Finds a JDK that has the classes of `release`: its own, or those in the `ct.sym` of JDK 17.
    /// For a release without a JVM to compare with, classproof gets this and `--release`.
    pub fn with_api_of(release: u32) -> Result<Self> {
        let [.., newest] = compared();
        Self::find(match release {
            _ if compared().contains(&release) => release,
            ..17 => 17,
            _ => newest,
        })
    }

    /// Finds a JDK whose `javac` can compile for `release`.
    pub fn find_compiler(release: u32) -> Result<Self> {
        Self::find(release)
            .into_iter()
            .chain(installed())
            .find(|jdk| jdk.release >= release && jdk.tool("javac").is_file())
            .with_context(|| format!("found no javac of release {release} or later"))
    }

    /// The path of a program such as `java` or `javac`.
    pub fn tool(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(format!("{name}{EXE_SUFFIX}"))
    }

    fn at(home: PathBuf) -> Option<Self> {
        let properties = fs::read_to_string(home.join("release")).ok()?;
        let version = properties.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
        let version = version.trim_matches('"').to_owned();
        // Up to Java 8, versions read `1.8.0`.
        let feature = version.strip_prefix("1.").unwrap_or(&version);
        let release = feature.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
        Some(Self { home, release, version }).filter(|jdk| jdk.tool("java").is_file())
    }
}

fn home_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn installed() -> impl Iterator<Item = Jdk> {
    let user_folders =
        env::home_dir().into_iter().flat_map(|home| USER_FOLDERS.map(|folder| home.join(folder)));
    let homes = SYSTEM_FOLDERS
        .into_iter()
        .map(PathBuf::from)
        .chain(user_folders)
        .chain([workspace::cache().join("jdk")])
        .flat_map(|folder| workspace::sorted_entries(&folder).unwrap_or_default())
        // On macOS the home lies inside a bundle.
        .flat_map(|entry| [entry.join("Contents/Home"), entry]);
    home_in("JAVA_HOME").into_iter().chain(homes).filter_map(Jdk::at)
}
