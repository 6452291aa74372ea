//! `classproof check`.

use std::path::{Path, PathBuf};

use clap::Args;
use classproof_analysis::Options;
use classproof_analysis::certificates::Certificates;
use classproof_core::certificate::{CheckOptions, Profile};
use classproof_core::fault::FaultCode;

use super::arguments::{JvmOptions, Output};
use super::certify::{ProfileChoice, refuse_engine};
use super::progress::with_progress;
use super::{Status, fail};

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
    let profile = profile.map_or(certificates.profile(), Profile::from);
    let options = CheckOptions { profile, checked_exceptions, measures: stats };

    let (analysis, pool) = jvm.open(&Options { stubs, ..jvm.options(vec![input.clone()]) })?;
    let check = with_progress(&pool, output.quiet, |progress| {
        analysis.check(&certificates, options, progress)
    });
    if check.is_foreign {
        return Err(foreign(&certificate.unwrap_or_default(), &input));
    }
    let may_be_forgotten = certificate.is_none()
        && check.verdicts.faults().any(|(_, fault)| fault.code == FaultCode::CertificateMismatch);
    let note = may_be_forgotten.then(|| {
        "without --certificate, only what `certify --embed` has put in a class is read".into()
    });
    Ok(output.report(&check, &spelling, note.as_slice()))
}

pub(super) fn foreign(certificate: &Path, input: &Path) -> Status {
    fail(format_args!(
        "{} was made for other classes than those of {}, or for another --release of them",
        certificate.display(),
        input.display()
    ))
}
