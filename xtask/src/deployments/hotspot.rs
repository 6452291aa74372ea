//! Running a deployment on a JVM.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::deployment::{Deployment, Launch};
use super::observations::{BOOT_FAILURE, Observations};
use crate::java;
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::server::{Program, Server};

const PROGRAM: Program = Program { folder: "deployments", release: 17 };

pub(super) struct HotSpot<'a> {
    pub jdk: &'a Jdk,
    oracle_classes: PathBuf,
    /// It runs all deployments with loaders.
    server: Option<Server>,
}

impl<'a> HotSpot<'a> {
    pub(super) fn new(jdk: &'a Jdk) -> Result<Self> {
        Ok(Self { jdk, oracle_classes: PROGRAM.compiled()?, server: None })
    }

    /// Runs the deployment that lies in `directory`, and leaves what the oracle printed there.
    /// Returns `None` if the JVM crashes.
    pub(super) fn observe(
        &mut self,
        deployment: &Deployment,
        directory: &Path,
    ) -> Result<Option<Observations>> {
        let output = directory.join(format!("java-{}.txt", self.jdk.release));
        let has_survived = match &deployment.launch {
            Some(launch) => self.launch(launch, directory, &output)?,
            None => self.ask_server(directory, &output)?,
        };
        has_survived.then(|| Observations::parse(&fs::read_to_string(output)?)).transpose()
    }

    fn ask_server(&mut self, directory: &Path, output: &Path) -> Result<bool> {
        let started = self.server.take().map(Ok);
        let mut server = started.unwrap_or_else(|| PROGRAM.start(self.jdk, "LoaderOracle", &[]))?;
        let Ok(answer) = server.ask(&[directory, output].map(Path::to_string_lossy)) else {
            // A JVM that dies before it has opened its output never got to the deployment.
            ensure!(output.exists(), "the oracle does not start on Java {}", self.jdk.release);
            return Ok(false);
        };
        ensure!(answer == Verdict::Ok, "the oracle threw {}: {}", answer.label(), answer.message());
        self.server = Some(server);
        Ok(true)
    }

    fn launch(&self, launch: &Launch, directory: &Path, output: &Path) -> Result<bool> {
        let class_path = launch.class_path.iter().map(Path::new).chain([&*self.oracle_classes]);
        let mut java = java::command(self.jdk);
        // So short a run is over before compiling pays.
        java.current_dir(directory).args(java::SERVER_FLAGS).arg("-Xint").args(&launch.options);
        java.arg("-cp").arg(env::join_paths(class_path)?);
        java.arg(
            launch.main.as_ref().map_or("ModuleOracle".into(), |main| format!("--module={main}")),
        );
        let run = java.output().context("cannot run java")?;
        let stderr = String::from_utf8_lossy(&run.stderr);
        let boot_failure = stderr.find(BOOT_FAILURE).map(|start| stderr[start..].as_bytes());
        ensure!(run.status.code() != Some(1) || boot_failure.is_some(), "java failed: {stderr}");
        fs::write(output, boot_failure.unwrap_or(&run.stdout))?;
        Ok(matches!(run.status.code(), Some(0 | 1)))
    }
}
