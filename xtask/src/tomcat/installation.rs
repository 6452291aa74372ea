//! Finding an installed Tomcat.

use std::path::{self, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

const DEBIAN_HOME: &str = "/usr/share/tomcat10";

pub(crate) struct Installation {
    pub(super) home: PathBuf,
}

impl Installation {
    /// Looks in `CATALINA_HOME`, or else where Debian puts it.
    pub(crate) fn find() -> Result<Self> {
        let given = env::var_os("CATALINA_HOME").filter(|home| !home.is_empty());
        let home = path::absolute(given.unwrap_or_else(|| DEBIAN_HOME.into()))?;
        ensure!(
            home.join("bin/bootstrap.jar").is_file(),
            "found no Tomcat in {}: run `apt-get install tomcat10`, or set CATALINA_HOME to a Tomcat 10.1",
            home.display()
        );
        Ok(Self { home })
    }

    /// The wildcard for the jars of its common loader.
    pub(crate) fn libraries(&self) -> PathBuf {
        self.home.join("lib/*")
    }

    pub(super) fn library(&self, name: &str) -> Result<Vec<u8>> {
        let jar = self.home.join("lib").join(name);
        fs::read(&jar).with_context(|| format!("cannot read {}", jar.display()))
    }
}
