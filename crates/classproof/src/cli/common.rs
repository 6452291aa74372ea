//! What the commands do alike: open their inputs, and write their output.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use classproof_core::drivers::Engine;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::arguments::{Appearance, EngineChoice, JvmOptions};
use super::{Status, fail, hints, warn};
use crate::files::require_no_code;
use crate::hierarchy::ModuleOptions;
use crate::mapping::Mapping;
use crate::path_error::PathError;
use crate::report::Spelling;
use crate::source::split_class_path;
use crate::verify::{Request, Setup};

/// More would only run the process out of memory or file descriptors.
const MOST_THREADS: usize = 64;

/// Reports whatever could not be read. `adjust` is given the request that `verify` would make.
pub(super) fn open(
    inputs: Vec<PathBuf>,
    jvm: JvmOptions,
    adjust: impl FnOnce(Request) -> Request,
) -> Result<(Setup, ThreadPool), Status> {
    let threads = jvm.threads.or(std::thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS);
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| fail(format_args!("cannot start {threads} threads: {error}")))?;
    let request = adjust(Request {
        read_access: jvm.read_access,
        inputs,
        class_path: jvm.classpath.iter().flat_map(|path| split_class_path(path)).collect(),
        jdk: jvm.jdk,
        release: jvm.release,
        preview: jvm.enable_preview,
        modules: ModuleOptions {
            add_modules: jvm.add_modules,
            add_exports: jvm.add_exports,
            exports_all: false,
        },
        closed: jvm.closed,
        isolate: jvm.isolate,
        engine: jvm
            .engine
            .map(|engine| match engine {
                EngineChoice::Frames => Engine::Frames,
                EngineChoice::Kildall => Engine::Kildall,
                EngineChoice::Constraints => Engine::Constraints,
            })
            .or(jvm.cldc.then_some(Engine::Cldc)),
        ..Request::default()
    });
    hints::for_request(&request).into_iter().for_each(warn);
    let setup = pool.install(|| Setup::open(request)).map_err(fail)?;
    setup.warnings.iter().for_each(warn);
    setup.problems.iter().for_each(|problem| _ = fail(problem));
    Ok((setup, pool))
}

pub(super) fn require_apart(output: &Path, inputs: &[PathBuf]) -> Result<(), Status> {
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == output)) {
        return Err(fail("the output would overwrite the input"));
    }
    Ok(())
}

pub(super) fn require_text_may_replace(output: &Path, inputs: &[PathBuf]) -> Result<(), Status> {
    require_apart(output, inputs)?;
    require_no_code(output).map_err(PathError::at(output)).map_err(fail)
}

pub(super) fn settle_colours(when: clap::ColorChoice) {
    match when {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

impl Appearance {
    /// Settles the colours, and reads the mapping.
    pub(super) fn apply(&self) -> Result<Spelling, Status> {
        settle_colours(self.color);
        let Some(path) = &self.mapping else { return Ok(Spelling::default()) };
        let mapping = Mapping::read(path).map_err(PathError::at(path)).map_err(fail)?;
        Ok(Spelling { mapping })
    }
}

/// Whether output has styles in it, which must go unless a terminal is to show them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Styled,
    Plain,
}

/// Has `write` write to `file`, or else to standard output.
pub(super) fn emit(
    file: Option<&Path>,
    content: Content,
    write: impl FnOnce(&mut AutoStream<Box<dyn Write>>) -> io::Result<()>,
) -> Result<(), Status> {
    let attempt = || {
        let (raw, colours): (Box<dyn Write>, _) = match file {
            Some(path) => (Box::new(File::create(path)?), ColorChoice::Never),
            // `auto` also has a Windows console obey the styles, which it cannot through a box.
            None => (Box::new(io::stdout()), AutoStream::auto(io::stdout()).current_choice()),
        };
        let buffered: Box<dyn Write> = Box::new(BufWriter::with_capacity(1 << 16, raw));
        let mut out = match content {
            Content::Styled => AutoStream::new(buffered, colours),
            Content::Plain => AutoStream::always_ansi(buffered),
        };
        write(&mut out).and_then(|()| out.flush())
    };
    match attempt() {
        // A reader that has seen enough, such as `head`, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = file.map_or("the output".into(), |path| path.display().to_string());
            Err(fail(format_args!("cannot write {name}: {error}")))
        }
        _ => Ok(()),
    }
}
