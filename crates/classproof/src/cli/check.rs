//! `classproof check`.

use std::path::{Path, PathBuf};

use clap::Args;
use classproof_core::certificate::{CheckOptions, Profile};
use classproof_core::fault::{FaultCode, JvmError};

use super::arguments::{JvmOptions, Output};
use super::certify::{ProfileChoice, refuse_engine};
use super::common::open;
use super::progress::with_progress;
use super::{Status, fail};
use crate::certificates::Certificates;
use crate::verify::{Request, Task, Verification};

pub(super) const NOTES: &str = "\
Examples:
  classproof check app.jar --certificate app.cert --classpath 'lib/*'
  classproof check certified.jar --stats

Exit status:
  0  every class passes, or is conditional on classes that are absent
  1  a class is ill-typed, or does not fit its certificate
  2  a class is undecided, or the certificate is damaged or made for other classes";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A class file, a directory or an archive
    input: PathBuf,

    /// A file from `certify`, or a directory with the files of Rose's thesis [default: the embedded ones]
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    /// Hold each method to this profile [default: that of the certificate file]
    #[arg(long, value_name = "PROFILE")]
    profile: Option<ProfileChoice>,

    /// Require that a checked exception is declared if it is thrown and not caught, as no JVM does
    #[arg(long)]
    checked_exceptions: bool,

    /// Give the scratch memory of the methods, beside Kildall's and Rose's bound
    #[arg(long)]
    stats: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jvm: JvmOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { input, certificate, profile, checked_exceptions, stats, output, jvm } =
        arguments;
    let spelling = output.appearance.apply()?;
    refuse_engine(&jvm)?;
    let certificates = Certificates::open(certificate.as_deref(), &input).map_err(fail)?;
    let stubs = certificates.hierarchy().map_err(fail)?;
    let (usual, digest) = match &certificates {
        Certificates::File(file) => (file.profile, Some(file.digest)),
        _ => (Profile::default(), None),
    };
    let profile = profile.map_or(usual, Profile::from);
    let task = Task::Check(CheckOptions { profile, checked_exceptions, measures: stats });

    let certificates = Some(certificates);
    let (setup, pool) =
        open(vec![input.clone()], jvm, |usual| Request { task, certificates, stubs, ..usual })?;
    let verification =
        with_progress(&pool, output.quiet, |progress| Verification::run(setup, &[], progress));

    // A class that this JVM cannot read is not in the digest, and its verdict says why.
    let is_unread = |error| matches!(error, Some(JvmError::UnsupportedClassVersion));
    let is_whole = verification.setup.problems.is_empty()
        && !verification.classes().flat_map(|it| it.faults()).any(|it| is_unread(it.jvm_error));
    if is_whole && digest.is_some_and(|it| it != verification.setup.digest.get()) {
        return Err(foreign(&certificate.unwrap_or_default(), &input));
    }
    let mut faults = verification.classes().flat_map(|it| it.faults());
    let may_be_forgotten =
        certificate.is_none() && faults.any(|it| it.code == FaultCode::CertificateMismatch);
    let note = may_be_forgotten.then(|| {
        "without --certificate, only what `certify --embed` has put in a class is read".into()
    });
    Ok(output.report(&verification, &spelling, note.as_slice()))
}

pub(super) fn foreign(certificate: &Path, input: &Path) -> Status {
    fail(format_args!(
        "{} was made for other classes than those of {}, or for another --release of them",
        certificate.display(),
        input.display()
    ))
}
