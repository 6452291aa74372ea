//! Getting the package that an application comes in.

use std::collections::BTreeSet;
use std::io::stderr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::archive;
use crate::{corpus, process, workspace};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Distribution {
    /// Packages that must be installed.
    Debian(Vec<String>),
    /// A wheel, as `name==version`.
    Pypi(String),
    /// A package, as `name@version`.
    Npm(String),
    Corpus,
}

impl Distribution {
    /// The directory that has its files. Anything but Debian's packages is fetched on first use.
    pub(super) fn root(&self) -> Result<PathBuf> {
        match self {
            Self::Debian(_) => Ok("/".into()),
            Self::Pypi(package) => fetched(package, unpack_wheel),
            Self::Npm(package) => fetched(package, unpack_npm),
            Self::Corpus => corpus::directory(),
        }
    }

    pub(super) fn is_debian(&self) -> bool {
        matches!(self, Self::Debian(_))
    }

    pub(super) fn debian_packages(&self) -> &[String] {
        if let Self::Debian(packages) = self { packages } else { &[] }
    }
}

/// The task leaves installing to the user, since some of these packages would start a service.
pub(super) fn require_installed<'a>(packages: impl Iterator<Item = &'a String>) -> Result<()> {
    let is_installed = |package: &str| {
        let mut query = Command::new("dpkg-query");
        query.args(["--show", "--showformat=${db:Status-Status}", package]);
        query.output().is_ok_and(|output| output.stdout == b"installed")
    };
    let packages: BTreeSet<_> = packages.map(String::as_str).collect();
    let missing: Vec<_> = packages.into_iter().filter(|it| !is_installed(it)).collect();
    ensure!(
        missing.is_empty(),
        "Debian packages are missing: run `apt-get install --no-install-recommends {}`",
        missing.join(" ")
    );
    Ok(())
}

/// `unpack` gets the package, a directory for the download, and the directory to fill.
fn fetched(package: &str, unpack: fn(&str, &Path, &Path) -> Result<()>) -> Result<PathBuf> {
    let name = package.trim_start_matches('@').replace("==", "-").replace(['/', '@'], "-");
    workspace::cached_directory(&format!("application-packages/{name}"), |files| {
        let downloads = tempfile::tempdir_in(workspace::cache())?;
        unpack(package, downloads.path(), files).with_context(|| format!("cannot fetch {package}"))
    })
}

fn unpack_wheel(package: &str, downloads: &Path, files: &Path) -> Result<()> {
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", package]);
    process::run(pip.arg("--dest").arg(downloads).stdout(stderr()))?;
    Ok(archive::open(&only_file(downloads)?)?.extract(files)?)
}

fn unpack_npm(package: &str, downloads: &Path, files: &Path) -> Result<()> {
    let mut npm = Command::new("npm");
    npm.args(["pack", "--loglevel=error", package]);
    process::run(npm.current_dir(downloads).stdout(stderr()))?;
    let mut tar = Command::new("tar");
    tar.arg("-xzf").arg(only_file(downloads)?).arg("--strip-components=1");
    process::run(tar.arg("-C").arg(files))
}

fn only_file(downloads: &Path) -> Result<PathBuf> {
    workspace::sorted_entries(downloads)?.pop().context("nothing was downloaded")
}
