//! `classproof certify`.

use std::path::PathBuf;
use std::slice;

use clap::{Args, ValueEnum};
use classproof_core::certificate::Profile;

use super::arguments::{JvmOptions, Output};
use super::common::{open, require_apart};
use super::progress::with_progress;
use super::{Status, fail, hints, warn};
use crate::certificates::{CertificateFile, Form, ThesisFiles};
use crate::path_error::PathError;
use crate::rewrite::Destination;
use crate::text::counted;
use crate::verify::{Request, Task, Verification};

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
        Form::Embedded
    } else if thesis {
        Form::Thesis
    } else {
        hints::for_output(&file, ".jar", "add --embed").into_iter().for_each(warn);
        Form::File
    };

    let task = Task::Certify(profile, form);
    let (setup, pool) = open(vec![input.clone()], jvm, |usual| Request { task, stubs, ..usual })?;
    if !setup.problems.is_empty() || setup.input_names().next().is_none() {
        return Err(fail(format_args!(
            "no class is certified, and {} is not written",
            file.display()
        )));
    }
    let mut verification =
        with_progress(&pool, output.quiet, |progress| Verification::run(setup, &[], progress));

    let edits = verification.take_edits();
    let kept = || verification.classes().filter_map(|class| class.certification());
    let certificates = || kept().filter_map(|it| it.certificate.as_ref());
    let mut size: usize = certificates().map(|(_, bytes)| bytes.len()).sum();
    if let Some(copy) = copy {
        pool.install(|| copy.write(edits)).map_err(fail)?;
    } else if let Some(files) = texts {
        kept().try_for_each(|it| files.write(&it.texts)).map_err(fail)?;
    } else {
        let (digest, classes) =
            (verification.setup.digest.get(), certificates().cloned().collect());
        let written = CertificateFile { profile, digest, classes }.write(&file);
        size = written.map_err(PathError::at(&file)).map_err(fail)?;
    }
    let needy = counted(certificates().count(), "class needs", "classes need");
    Ok(output.report(
        &verification,
        &spelling,
        &[format!("{needy} a certificate, of {size} bytes in all")],
    ))
}
