//! The description of an application, as its folder in `xtask/applications` has it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{fmt, fs};

use anyhow::{Context, Result};
use serde::Deserialize;

use super::distribution::Distribution;
use crate::jdk::Jdk;
use crate::workspace;

/// The JDK that runs every application.
pub(super) const RELEASE: u32 = 17;

/// The file in an application's folder that describes it.
pub(super) const DESCRIPTION: &str = "application.json";

/// The runs are short, so a better compiler or collector only costs cores.
const JVM_FLAGS: [&str; 2] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

#[derive(Clone, Copy, PartialEq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Half {
    Tuning,
    HeldOut,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Application {
    #[serde(skip)]
    pub(super) name: String,
    /// For readers: what the workload does.
    #[serde(rename = "about")]
    _about: String,
    pub(super) half: Half,
    pub(super) distribution: Distribution,
    pub(super) files: Vec<FileSet>,
    /// Where the classes go that are compiled from the folder's `src`.
    pub(super) classes: Option<PathBuf>,
    /// Staged directories that become archives, by the archive's name.
    #[serde(default)]
    pub(super) pack: BTreeMap<PathBuf, PathBuf>,
    /// The arguments of `java`.
    java: Vec<String>,
    /// The arguments of `preflight`, if they are not the command line of `java`.
    preflight: Option<Vec<String>>,
    #[serde(default)]
    pub(super) environment: BTreeMap<String, String>,
    /// Set for an application that does not end by itself.
    pub(super) server: Option<ServerRequest>,
    /// The file that holds the workload's result, if it is not printed.
    pub(super) result: Option<PathBuf>,
    /// Text that the result has if the workload succeeded.
    pub(super) expect: String,
}

/// Files that are taken from the distribution.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FileSet {
    pub(super) from: PathBuf,
    pub(super) to: PathBuf,
    /// File names, each with at most one `*`. Without them, the whole tree is taken.
    pub(super) names: Option<Vec<String>>,
}

/// The one request that a server gets.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum ServerRequest {
    /// `GET path` on loopback once the log has `ready`. The log has the port after `port_after`.
    Http { ready: String, port_after: String, path: String },
    /// The contents of this file, on standard input.
    Input(PathBuf),
}

impl Application {
    /// All applications, in name order.
    pub(super) fn all() -> Result<Vec<Self>> {
        let load = |folder: PathBuf| {
            let file = folder.join(DESCRIPTION);
            let parse = || anyhow::Ok(serde_json::from_slice::<Self>(&fs::read(&file)?)?);
            let parsed = parse().with_context(|| format!("cannot read {}", file.display()))?;
            let name = folder.file_name().expect("an entry has a name").display().to_string();
            Ok(Self { name, ..parsed })
        };
        workspace::sorted_entries(&folders())?.into_iter().map(load).collect()
    }

    /// Its description and the inputs of its workload.
    pub(super) fn folder(&self) -> PathBuf {
        folders().join(&self.name)
    }

    /// Where it is staged, with its variants and their outcomes.
    pub(super) fn cache(&self) -> PathBuf {
        workspace::cache().join("applications").join(&self.name)
    }

    pub(super) fn java_arguments(&self) -> impl Iterator<Item = &str> {
        JVM_FLAGS.into_iter().chain(self.java.iter().map(String::as_str))
    }

    /// What follows the word `preflight`.
    pub(super) fn preflight_arguments(&self, jdk: &Jdk) -> Vec<String> {
        match &self.preflight {
            Some(given) => ["--jdk".into(), jdk.home.display().to_string()]
                .into_iter()
                .chain(given.iter().cloned())
                .collect(),
            None => [jdk.tool("java").display().to_string()]
                .into_iter()
                .chain(self.java_arguments().map(str::to_owned))
                .collect(),
        }
    }
}

fn folders() -> PathBuf {
    workspace::root().join("xtask/applications")
}

impl fmt::Display for Half {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tuning => "tuning",
            Self::HeldOut => "held-out",
        })
    }
}

#[test]
fn the_descriptions_make_two_halves_of_ten() {
    let all = Application::all().unwrap();
    let count = |half| all.iter().filter(|it| it.half == half).count();
    assert_eq!([count(Half::Tuning), count(Half::HeldOut)], [10, 10]);
}
