//! A private `CATALINA_BASE`: the settings, wars and shared jars of one Tomcat.

use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};

use super::build::BuiltWar;
use crate::workspace;

pub(super) struct CatalinaBase {
    pub(super) directory: PathBuf,
}

impl CatalinaBase {
    /// The directory must be new, since Tomcat would deploy whatever an earlier run has left.
    pub(super) fn create(directory: &Path) -> Result<Self> {
        fs::create_dir(directory)
            .with_context(|| format!("cannot create {}", directory.display()))?;
        for folder in ["conf", "shared", "webapps"] {
            fs::create_dir(directory.join(folder))?;
        }
        for file in workspace::sorted_entries(&workspace::root().join("xtask/tomcat/conf"))? {
            let name = file.file_name().expect("an entry has a name");
            fs::copy(&file, directory.join("conf").join(name))?;
        }
        Ok(Self { directory: path::absolute(directory)? })
    }

    pub(super) fn install(&self, name: &str, built: &BuiltWar) -> Result<()> {
        if let Some(jar) = &built.shared {
            fs::write(self.directory.join(format!("shared/{name}.jar")), jar)?;
        }
        Ok(fs::write(self.war(name), &built.war)?)
    }

    pub(super) fn war(&self, name: &str) -> PathBuf {
        self.directory.join(format!("webapps/{name}.war"))
    }

    /// The wildcard for the jars that it adds to the common loader.
    pub(super) fn libraries(&self) -> PathBuf {
        self.directory.join("shared/*")
    }
}
