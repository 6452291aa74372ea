//! `classproof certify`.

use std::path::PathBuf;
use std::slice;

use clap::{Args, ValueEnum};
use classproof_analysis::certificates::ThesisFiles;
use classproof_analysis::jobs::CertificateForm;
use classproof_analysis::text::counted;
use classproof_analysis::{Destination, Options};
use classproof_core::certificate::Profile;

use super::arguments::{JvmOptions, Output};
use super::output::require_apart;
use super::progress::with_progress;
use super::{Status, fail, hints, warn};

pub(super) const NOTES: &str = "\
Examples:
  classproof certify app.jar -o app.cert --classpath 'lib/*'
  classproof certify applet.jar --embed -o certified.jar --profile on-card

Exit status:
  0  every method is certified
  1  a class is rejected; the other methods are certified
  2  a method has subroutines or is outside the profile, or nothing is written";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A class file, a directory or an archive
    input: PathBuf,

    /// The certificate to write
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    file: PathBuf,

    /// Write a copy of the input, in which each class carries its certificate
    #[arg(long)]
    embed: bool,

    /// With --embed, remove the signature of a signed jar, which is otherwise refused
    #[arg(long, requires = "embed")]
    strip_signature: bool,

    /// For a single class, write the CLASS.METHOD.cert of Rose's thesis into the directory -o
    #[arg(long, conflicts_with = "embed")]
    thesis: bool,

    /// What the checker is to need
    #[arg(long, value_name = "PROFILE", default_value = "lightweight")]
    profile: ProfileChoice,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jvm: JvmOptions,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum ProfileChoice {
    /// The smallest certificate
    Lightweight,
    /// A frame at every target, and one frame of scratch memory
    Kvm,
    /// No frames, for methods that meet Leroy's constraints
    OnCard,
}

impl From<ProfileChoice> for Profile {
    fn from(choice: ProfileChoice) -> Self {
        match choice {
            ProfileChoice::Lightweight => Self::Lightweight,
            ProfileChoice::Kvm => Self::Kvm,
            ProfileChoice::OnCard => Self::OnCard,
        }
    }
}

pub(super) fn refuse_engine(jvm: &JvmOptions) -> Result<(), Status> {
    if jvm.engine.is_some() || jvm.cldc {
        return Err(fail("--engine and --cldc are for `verify`; a certificate takes their place"));
    }
    Ok(())
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments { input, file, embed, strip_signature, thesis, profile, output, jvm } = arguments;
    let (spelling, profile) = (output.appearance.apply()?, Profile::from(profile));
    refuse_engine(&jvm)?;
    require_apart(&file, slice::from_ref(&input))?;
    let copy = embed.then(|| Destination::new(&input, Some(&file), strip_signature));
    let copy = copy.transpose().map_err(fail)?;
    let texts = thesis.then(|| ThesisFiles::open(&file, &input)).transpose().map_err(fail)?;
    let stubs = texts.as_ref().map_or(Ok(None), ThesisFiles::hierarchy).map_err(fail)?;
    let form = if embed {
        CertificateForm::Embedded
    } else if thesis {
        CertificateForm::Thesis
    } else {
        hints::for_output(&file, ".jar", "add --embed").into_iter().for_each(warn);
        CertificateForm::File
    };

    let (analysis, pool) =
        jvm.open(&Options { stubs, ..jvm.options_for_writing(vec![input.clone()]) })?;
    if !analysis.problems.is_empty() || !analysis.has_inputs() {
        return Err(fail(format_args!(
            "no class is certified, and {} is not written",
            file.display()
        )));
    }
    let (certification, edits) =
        with_progress(&pool, output.quiet, |progress| analysis.certify(profile, form, progress));

    let mut size: usize = certification.sizes().sum();
    if let Some(copy) = copy {
        pool.install(|| copy.write(edits)).map_err(fail)?;
    } else if let Some(files) = texts {
        certification.write_texts(&files).map_err(fail)?;
    } else {
        size = certification.write_file(&file).map_err(fail)?;
    }
    let needy = counted(certification.sizes().count(), "class needs", "classes need");
    Ok(output.report(
        &certification,
        &spelling,
        &[format!("{needy} a certificate, of {size} bytes in all")],
    ))
}
