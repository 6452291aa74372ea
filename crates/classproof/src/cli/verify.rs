//! `classproof verify`.

use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;

use anstream::AutoStream;
use classproof_core::drivers::Engine;

use super::arguments::{EngineChoice, Format, OutputOptions, Verify};
use super::{Status, fail};
use crate::hierarchy::ModuleOptions;
use crate::report::{self, Counts};
use crate::source::split_class_path;
use crate::verify::{Request, Verdict, Verification};

/// More would only run the process out of memory or file descriptors.
const MOST_THREADS: usize = 64;

pub(super) fn run(arguments: Verify) -> Status {
    let Verify { inputs, jvm, isolate, engine, threads, output } = arguments;
    match output.color {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
    }
    let request = Request {
        inputs,
        class_path: jvm.classpath.iter().flat_map(|path| split_class_path(path)).collect(),
        jdk: jvm.jdk,
        release: jvm.release,
        preview: jvm.enable_preview,
        modules: ModuleOptions { add_modules: jvm.add_modules, add_exports: jvm.add_exports },
        closed: jvm.closed,
        isolate,
        engine: engine.map(|engine| match engine {
            EngineChoice::Frames => Engine::Frames,
            EngineChoice::Kildall => Engine::Kildall,
        }),
    };
    let threads = threads.or(std::thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS);
    let pool = match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool,
        Err(error) => return fail(format_args!("cannot start {threads} threads: {error}")),
    };
    let verification = match pool.install(|| Verification::run(request)) {
        Ok(verification) => verification,
        Err(error) => return fail(error),
    };

    let counts = Counts::of(&verification);
    let status = status(&verification, counts);
    match write(&verification, counts, &output) {
        // A reader that has seen enough, such as `head`, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let trouble = fail(format_args!("cannot write the report: {error}"));
            if status == Status::Rejected { status } else { trouble }
        }
        _ => status,
    }
}

fn status(verification: &Verification, counts: Counts) -> Status {
    let is_complete = verification.problems.is_empty() && counts.get(Verdict::Undecided) == 0;
    if counts.get(Verdict::Rejected) > 0 {
        Status::Rejected
    } else if is_complete && counts.total() > 0 {
        Status::Accepted
    } else {
        Status::Trouble
    }
}

fn write(verification: &Verification, counts: Counts, options: &OutputOptions) -> io::Result<()> {
    let mut err = anstream::stderr();
    verification.warnings.iter().try_for_each(|it| report::write_warning(&mut err, it))?;
    verification.problems.iter().try_for_each(|it| report::write_error(&mut err, it))?;
    if counts.total() == 0 && verification.problems.is_empty() {
        report::write_error(&mut err, "the inputs hold no class")?;
    }

    let has_summary = !options.quiet && counts.total() > 0;
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    match options.format {
        Format::Text => {
            let choice = AutoStream::choice(&io::stdout());
            let mut out = AutoStream::new(Box::new(out) as Box<dyn Write>, choice);
            report::write_text(&mut out, verification, assumptions_shown(options))?;
            if has_summary {
                report::write_summary(&mut out, verification, counts)?;
            }
            out.flush()
        }
        Format::Jsonl => {
            report::write_jsonl(&mut out, verification)?;
            out.flush()?;
            if has_summary {
                report::write_summary(&mut err, verification, counts)?;
            }
            Ok(())
        }
    }
}

fn assumptions_shown(options: &OutputOptions) -> usize {
    match (options.quiet, options.verbose) {
        (true, _) => 0,
        (_, true) => usize::MAX,
        _ => 5,
    }
}
