//! From the options that the commands share to an analysis.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use classproof_analysis::{Analysis, DamagedJar, Delegation, OpenError, Options, split_class_path};
use classproof_core::drivers::Engine;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::arguments::{EngineChoice, JvmOptions};
use super::progress::with_progress;
use super::{Status, fail, hints, warn};

/// More would only run the process out of memory or file descriptors.
const MOST_THREADS: usize = 64;

impl JvmOptions {
    /// The options with which `verify` would open these inputs.
    pub(super) fn options(&self, inputs: Vec<PathBuf>) -> Options {
        let (class_path, wildcards) = split_class_path(&self.classpath);
        let (server_path, server_wildcards) = split_class_path(&self.container);

        Options {
            inputs,
            isolate: self.isolate,
            class_path,
            wildcards,
            server_path,
            server_wildcards,
            delegation: if self.parent_first {
                Delegation::ParentFirst
            } else {
                Delegation::ChildFirst
            },
            closed: Some(self.closed),
            jdk: self.jdk.clone(),
            release: self.release,
            preview: self.enable_preview,
            modules: self.modules.options(),
            add_modules: self.modules.add_modules.clone(),
            add_exports: self.modules.added_exports(),
            read_access: self.read_access,
            ..Options::default()
        }
    }

    /// The options of a command that writes a file from what it finds on the class path.
    pub(super) fn options_for_writing(&self, inputs: Vec<PathBuf>) -> Options {
        Options { damaged_jar: DamagedJar::Refused, ..self.options(inputs) }
    }

    pub(super) fn engine(&self) -> Option<Engine> {
        let chosen = self.engine.map(|engine| match engine {
            EngineChoice::Frames => Engine::Frames,
            EngineChoice::Kildall => Engine::Kildall,
            EngineChoice::Constraints => Engine::Constraints,
        });
        chosen.or(self.cldc.then_some(Engine::Cldc))
    }

    /// Opens an analysis, and reports whatever could not be read. Its jobs are to run on the pool.
    pub(super) fn open(&self, options: &Options) -> Result<(Analysis, ThreadPool), Status> {
        let (analysis, pool) = self.open_with_hints(options, true)?;
        report_sources(&analysis);
        Ok((analysis, pool))
    }

    /// Like [`Self::open`], but first requires a platform that can be linked against.
    pub(super) fn open_for_linking(
        &self,
        options: &Options,
        quiet: bool,
    ) -> Result<(Analysis, ThreadPool), Status> {
        let (analysis, pool) = self.open_with_hints(options, quiet)?;
        require_platform_for_linking(&analysis)?;
        report_sources(&analysis);
        Ok((analysis, pool))
    }

    fn open_with_hints(
        &self,
        options: &Options,
        quiet: bool,
    ) -> Result<(Analysis, ThreadPool), Status> {
        hints::for_options(options).into_iter().for_each(warn);
        self.open_silently(options, quiet)
    }

    /// It reports nothing, but shows progress unless it is to be `quiet`.
    pub(super) fn open_silently(
        &self,
        options: &Options,
        quiet: bool,
    ) -> Result<(Analysis, ThreadPool), Status> {
        let threads = self.threads.or(std::thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS);
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool =
            pool.map_err(|error| fail(format_args!("cannot start {threads} threads: {error}")))?;
        Ok((with_progress(&pool, quiet, |_| Analysis::open(options)).map_err(cannot_open)?, pool))
    }
}

pub(super) fn require_platform_for_linking(analysis: &Analysis) -> Result<(), Status> {
    let warning = analysis.check_platform_for_linking().map_err(cannot_open)?;
    warning.iter().for_each(|warning| warn(warning.plain()));
    Ok(())
}

pub(super) fn cannot_open(error: OpenError) -> Status {
    fail(error.message().plain())
}

fn report_sources(analysis: &Analysis) {
    analysis.warnings.iter().for_each(|warning| warn(warning.plain()));
    analysis.problems.iter().for_each(|problem| _ = fail(problem.message().plain()));
}
