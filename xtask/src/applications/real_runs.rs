//! What really happens to each variant of an application. Each run is made once, and cached.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::application::Application;
use super::component::Component;
use super::culprit::Culprit;
use super::outcome::{RunOutcome, Transcript};
use super::variant::BrokenVariant;
use super::versions::JarIndex;
use super::workload::RunningWorkload;
use super::{staging, tree};
use crate::jdk::Jdk;

const CLASS_LOG: &str = "classes.log";

pub(super) struct RealRuns<'a> {
    pub(super) application: &'a Application,
    /// The directory of the healthy application.
    pub(super) home: PathBuf,
    /// What follows the word `preflight`, in every directory alike.
    pub(super) preflight: Vec<String>,
    pub(super) variants: Vec<VariantRun>,
}

pub(super) struct VariantRun {
    pub(super) name: String,
    pub(super) outcome: RunOutcome,
    pub(super) culprit: Culprit,
    /// Only a variant that `preflight` will be asked about is kept on disk.
    pub(super) directory: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct HealthyRun {
    transcript: Transcript,
    loaded: HashSet<String>,
}

impl<'a> RealRuns<'a> {
    /// Keeps the variants that die of a linkage error, and with `keep_working` those that work.
    pub(super) fn make(
        application: &'a Application,
        index: &JarIndex,
        jdk: &Jdk,
        keep_working: bool,
    ) -> Result<Self> {
        let home = staging::stage(application)?;
        let healthy =
            cached(application, "healthy", |it| run_healthy(application, jdk, &home, it))?
                .context("the healthy application ran out of time")?;
        let components = Component::all_in(&home)?;
        let mut variants = Vec::new();
        for component in &components {
            let swaps = index.other_versions(component)?.into_iter().map(Some);
            let variant =
                |replacement| BrokenVariant { application, home: &home, component, replacement };
            variants.extend([None].into_iter().chain(swaps).map(variant));
        }
        let run = |variant: &BrokenVariant<'_>| {
            let outcome = outcome_of(variant, jdk, &healthy)?;
            let is_kept = outcome.error().is_some() || keep_working && outcome == RunOutcome::Works;
            let directory = is_kept.then(|| variant.directory()).transpose()?;
            Ok(VariantRun { name: variant.name(), outcome, culprit: variant.culprit(), directory })
        };
        let variants = variants.par_iter().map(run).collect::<Result<_>>()?;
        let preflight = application.preflight_arguments(jdk);
        let runs = Self { application, home, preflight, variants };
        runs.write_list()?;
        Ok(runs)
    }

    /// Writes `variants.jsonl`, from which a script can replay each case.
    fn write_list(&self) -> Result<()> {
        let line = |name: &str, directory: Option<&PathBuf>, outcome: &RunOutcome, packages| {
            let line = json!({
                "name": name,
                "directory": directory,
                "preflight": self.preflight,
                "outcome": outcome.label(),
                "error": outcome.error(),
                "culprit_packages": packages,
            });
            format!("{line}\n")
        };
        let mut list = line("healthy", Some(&self.home), &RunOutcome::Works, Vec::new());
        for VariantRun { name, outcome, culprit, directory } in &self.variants {
            list += &line(name, directory.as_ref(), outcome, culprit.packages());
        }
        Ok(fs::write(self.application.cache().join("variants.jsonl"), list)?)
    }
}

fn run_healthy(
    application: &Application,
    jdk: &Jdk,
    home: &Path,
    scratch: &Path,
) -> Result<Option<HealthyRun>> {
    tree::link(home, scratch)?;
    let log = format!("-Xlog:class+load:file={CLASS_LOG}:none:filecount=0");
    let running = RunningWorkload::start(application, jdk, scratch, &[&log])?;
    let Some(transcript) = running.finish()? else { return Ok(None) };
    ensure!(transcript.succeeded, "the healthy application fails:\n{}", transcript.output);
    let log = fs::read_to_string(scratch.join(CLASS_LOG))?;
    let names = log.lines().filter_map(|line| line.split_once(" source: "));
    let loaded = names.map(|(class, _)| class.replace('.', "/")).collect();
    Ok(Some(HealthyRun { transcript, loaded }))
}

fn outcome_of(variant: &BrokenVariant<'_>, jdk: &Jdk, healthy: &HealthyRun) -> Result<RunOutcome> {
    if !variant.component.classes.keys().any(|class| healthy.loaded.contains(class)) {
        return Ok(RunOutcome::NotRun);
    }
    let transcript = cached(variant.application, &variant.name(), |scratch| {
        variant.write(scratch)?;
        RunningWorkload::start(variant.application, jdk, scratch, &[])?.finish()
    })?;
    Ok(transcript.map_or(RunOutcome::TimedOut, |it| RunOutcome::of(&it, &healthy.transcript)))
}

/// What `run` gave when it was first called with an empty directory. A timeout is not kept.
fn cached<T: Serialize + DeserializeOwned>(
    application: &Application,
    name: &str,
    run: impl FnOnce(&Path) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let runs = application.cache().join("runs");
    let file = runs.join(format!("{name}.json"));
    if let Some(earlier) = fs::read(&file).ok().and_then(|it| serde_json::from_slice(&it).ok()) {
        return Ok(Some(earlier));
    }
    eprintln!("Running {}: {name}", application.name);
    fs::create_dir_all(&runs)?;
    // Hard links need the same file system. Some programs pass over a hidden directory.
    let scratch = tempfile::Builder::new().prefix("scratch").tempdir_in(&runs)?;
    let result = run(scratch.path())?;
    if let Some(result) = &result {
        fs::write(file, serde_json::to_vec(result)?)?;
    }
    Ok(result)
}
