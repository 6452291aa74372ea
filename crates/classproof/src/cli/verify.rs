//! `classproof verify`.

use std::path::PathBuf;

use clap::Args;
use classproof_analysis::ReferenceVerifier;
use classproof_analysis::jobs::ClassesToConfirm;

use super::arguments::{JvmOptions, Output};
use super::progress::with_progress;
use super::{Status, fail};

pub(super) const NOTES: &str = "\
Examples:
  classproof verify app.jar
  classproof verify --closed --classpath 'lib/*' --release 17 target/classes
  classproof verify --proved --closed app.jar lib/*.jar

--proved runs classproof-reference, which `make -C proofs reference` builds. It is looked for in
CLASSPROOF_REFERENCE, then beside classproof, then on PATH.

Exit status:
  0  every class is verified, or conditional on classes that are absent
  1  a class is rejected
  2  a class is undecided, an input is unreadable, or there is no class at all;
     with --proved, classproof-reference is absent, fails or contradicts a verdict";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// Class files, directories, archives (jar, war, ear, aar, jmod, zip) or a JDK's lib/modules
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Have each verified class confirmed by a second verifier, which is proved correct in Coq
    #[arg(long, conflicts_with = "read_access")]
    proved: bool,

    /// For `cargo xtask proved`, and no part of the interface: ask the reference about every class
    #[arg(long, hide = true, requires = "proved", require_equals = true, value_name = "ENGINE")]
    unstable_compare: Option<Option<String>>,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jvm: JvmOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { inputs, proved, unstable_compare, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    let which =
        if unstable_compare.is_some() { ClassesToConfirm::All } else { ClassesToConfirm::Verified };
    let reference = proved.then(|| ReferenceVerifier::find(unstable_compare.flatten().as_deref()));
    let reference = reference.transpose().map_err(fail)?;
    let (analysis, pool) = jvm.open(&jvm.options(inputs))?;
    let verification =
        with_progress(&pool, output.quiet, |progress| analysis.verify(jvm.engine(), progress));
    let Some(reference) = &reference else {
        return Ok(output.report(&verification, &spelling, &[]));
    };
    let confirmation = with_progress(&pool, output.quiet, |progress| {
        verification.confirm(reference, which, progress)
    });
    Ok(output.report(&confirmation, &spelling, &[]))
}
