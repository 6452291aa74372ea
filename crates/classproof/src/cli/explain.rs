//! `classproof explain`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use classproof_analysis::explain::{
    cause_named, code_named, codes_near, find_errors, write_cause, write_code, write_code_list,
    write_errors,
};
use classproof_analysis::files::{is_code, read_at_most};

use super::arguments::Appearance;
use super::output::{Content, emit};
use super::{Status, fail};

/// A log is held in memory.
const MOST_LOG_BYTES: u64 = 256 << 20;

const LINKAGE_ERRORS: [&str; 4] =
    ["NoSuchMethodError", "NoSuchFieldError", "NoClassDefFoundError", "AbstractMethodError"];

pub(super) const NOTES: &str = "\
Examples:
  classproof explain frame-mismatch
  classproof explain build.log
  java -jar app.jar 2>&1 | classproof explain -";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A code, a log, or - for a log on standard input [default: list the codes]
    #[arg(value_name = "CODE|FILE|-")]
    subject: Option<PathBuf>,

    #[command(flatten)]
    appearance: Appearance,
}

pub(super) fn run(Arguments { subject, appearance }: Arguments) -> Result<Status, Status> {
    let spelling = appearance.apply()?;
    let Some(subject) = subject else {
        return emit(None, Content::Styled, write_code_list).map(|()| Status::Accepted);
    };
    if let Some(code) = subject.to_str().and_then(code_named) {
        return emit(None, Content::Styled, |out| write_code(out, code)).map(|()| Status::Accepted);
    }
    // Causes have such plain names as `timeout`, so a file comes first.
    if let Some(cause) = subject.to_str().and_then(cause_named).filter(|_| !subject.exists()) {
        return emit(None, Content::Styled, |out| write_cause(out, cause))
            .map(|()| Status::Accepted);
    }
    let (name, log) = if subject == Path::new("-") {
        ("standard input".into(), read_at_most(io::stdin(), MOST_LOG_BYTES))
    } else {
        (
            subject.display().to_string(),
            File::open(&subject).and_then(|it| read_at_most(it, MOST_LOG_BYTES)),
        )
    };
    let log = log.map_err(|error| fail(unreadable(&name, &error)))?;
    let errors = find_errors(&log);
    if errors.is_empty() {
        let mentions = |word: &str| memchr::memmem::find(&log, word.as_bytes()).is_some();
        let hint = if is_code(&log) {
            "; for classes and archives, use `classproof verify`"
        } else if LINKAGE_ERRORS.into_iter().any(mentions) {
            "; `classproof link` finds the cause of the linkage error that it has"
        } else {
            ""
        };
        return Err(fail(format_args!("found no VerifyError in {name}{hint}")));
    }
    emit(None, Content::Styled, |out| write_errors(out, &errors, &spelling))?;
    Ok(Status::Accepted)
}

/// A bare word that names no file was probably meant as a code.
fn unreadable(name: &str, error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::FileTooLarge {
        let limit = MOST_LOG_BYTES >> 20;
        return format!("cannot read {name}: it is over {limit} MiB; pass the part that matters");
    } else if error.kind() != io::ErrorKind::NotFound || name.contains(['.', '/', '\\']) {
        return format!("cannot read {name}: {error}");
    }
    let hint = match codes_near(name).as_slice() {
        [] if name.contains(' ') => "pass the whole log, as a file or with `-`".into(),
        [] => "`classproof explain` lists the codes".into(),
        near => format!("did you mean {}?", near.join(" or ")),
    };
    format!("{name} is neither a code nor a file; {hint}")
}
