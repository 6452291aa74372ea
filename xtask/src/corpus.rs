//! The benchmark corpus: the jars that ship with Apache Spark.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{process, workspace};

const VERSION: &str = "4.0.0";
const SHA256: &str = "38db1b4f6095a080d7605e578d775528990e66dc326311d93e94a71cfc24e5a5";

/// The directory of the jars, which are fetched on first use.
pub fn directory() -> Result<PathBuf> {
    workspace::cached_directory("corpus/spark", |jars| {
        let downloads = tempfile::tempdir_in(workspace::cache())?;
        let archive = download(downloads.path())?;
        let mut tar = Command::new("tar");
        tar.arg("-xzf").arg(archive).arg("-C").arg(jars).arg("--strip-components=3");
        // This subfolder is another program's class path.
        tar.arg("--exclude=connect-repl");
        process::run(tar.arg(format!("pyspark-{VERSION}/deps/jars")))
    })
}

/// The jars in name order, which is their order on the class path.
pub fn jars() -> Result<Vec<PathBuf>> {
    workspace::sorted_entries(&directory()?)
}

/// The given jars, or the corpus's if none are given.
pub fn unless_given(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if given.is_empty() { jars() } else { Ok(given.to_vec()) }
}

/// An ordinary jar, of 2,018 classes.
pub fn guava() -> Result<PathBuf> {
    Ok(directory()?.join("guava-33.4.0-jre.jar"))
}

/// Going through pip honours the user's index settings.
fn download(directory: &Path) -> Result<PathBuf> {
    // pip runs a source archive's setup.py even to download it, but checks the digest first.
    let requirements = directory.join("requirements.txt");
    fs::write(&requirements, format!("pyspark=={VERSION} --hash=sha256:{SHA256}\n"))?;

    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "download", "--no-deps", "--no-binary=pyspark", "--use-pep517"]);
    pip.arg("--require-hashes").arg("-r").arg(requirements).arg("--dest").arg(directory);
    process::run(pip.stdout(std::io::stderr())).context("cannot fetch pyspark with pip")?;
    Ok(directory.join(format!("pyspark-{VERSION}.tar.gz")))
}
