//! `classproof frames`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::{Destination, Options, PathError};
use classproof_core::classfile::Version;
use classproof_core::limits::NEWEST_MAJOR_VERSION;
use classproof_core::rewrite;

use super::arguments::{JvmOptions, Output};

use super::progress::with_progress;
use super::{Status, fail, hints, warn};

pub(super) const NOTES: &str = "\
Examples:
  classproof frames shaded.jar -o repaired.jar
  classproof frames target/classes --in-place --classpath 'lib/*'
  classproof frames ancient.jar -o modern.jar --target-version 52

Exit status:
  0  every class now verifies
  1  a class is ill-typed, or the JVM refuses its version; with --check, a class would change
  2  a class is undecided or cannot be raised; or the output cannot be written";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A class file, a directory or an archive
    input: PathBuf,

    #[command(flatten)]
    destination: Writing,

    /// Recompute every method, and not only those that fail verification
    #[arg(long)]
    all: bool,

    /// Raise older classes to this class file version, such as 52, and inline their subroutines
    #[arg(long, value_name = "N", value_parser = class_version)]
    target_version: Option<u16>,

    /// Remove the signature of a signed jar, which is otherwise refused
    #[arg(long)]
    strip_signature: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jvm: JvmOptions,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = true)]
struct Writing {
    /// The file or directory to write
    #[arg(long = "output", short = 'o', value_name = "OUTPUT")]
    file: Option<PathBuf>,

    /// Replace the input
    #[arg(long, conflicts_with = "file")]
    in_place: bool,

    /// Write nothing, and report what would change
    #[arg(long)]
    check: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { input, destination, all, target_version, strip_signature, output, jvm } =
        arguments;
    let spelling = output.appearance.apply()?;
    if jvm.engine.is_some() {
        return Err(fail("--engine is for verifying; `frames` always infers the types"));
    }

    if let Some(file) = destination.file.as_deref().filter(|_| input.is_dir()) {
        hints::for_output(file, ".jar", "a directory gives a directory").into_iter().for_each(warn);
    }
    // With --check, what would keep the output from being written is only told.
    let refuse = |refusal: PathError| match destination.check && input.exists() {
        true => {
            warn(refusal);
            Ok(None)
        }
        false => Err(fail(refusal)),
    };
    let writer = Destination::new(&input, destination.file.as_deref(), strip_signature);
    let writer = writer.map(Some).or_else(refuse)?;
    let (analysis, pool) = jvm
        .open(&Options { rewrites_inputs: true, ..jvm.options_for_writing(vec![input.clone()]) })?;
    if let Some(major) =
        target_version.filter(|&major| major > Version::of_release(analysis.release).major)
    {
        warn(format_args!("Java {} does not load version {major}", analysis.release));
    }
    let writer = match writer {
        // Opening has said what is wrong with the input, and better than the writer could.
        _ if !analysis.problems.is_empty() && destination.check => None,
        _ if !analysis.problems.is_empty() => return Err(fail("nothing is written")),
        Some(it) => it.check_signature().map(|()| Some(it)).or_else(refuse)?,
        None => None,
    };

    let options = rewrite::Options { all, target_version, cldc: jvm.cldc };
    let repair = match writer.filter(|_| !destination.check) {
        None => {
            with_progress(&pool, output.quiet, |progress| analysis.plan_repair(options, progress))
        }
        Some(writer) => {
            let (repair, edits) =
                with_progress(&pool, output.quiet, |progress| analysis.repair(options, progress));
            pool.install(|| writer.write(edits)).map_err(fail)?;
            repair
        }
    };
    if !analysis.has_inputs() && analysis.problems.is_empty() {
        warn("the input holds no class");
        return Ok(Status::Accepted);
    }
    let status = output.report(&repair, &spelling, &[]);
    Ok(if destination.check && repair.changes_any_class() { Status::Rejected } else { status })
}

fn class_version(text: &str) -> Result<u16, String> {
    const OLDEST: u16 = Version::OLDEST_MAJOR;
    match text.parse() {
        Ok(major @ OLDEST..=NEWEST_MAJOR_VERSION) => Ok(major),
        Ok(release @ 1..OLDEST) => {
            let major = Version::of_release(release).major;
            Err(format!("expected a class file version: Java {release} has {major}"))
        }
        _ => Err(format!(
            "expected a class file version from {OLDEST} to {NEWEST_MAJOR_VERSION}, such as 52"
        )),
    }
}
