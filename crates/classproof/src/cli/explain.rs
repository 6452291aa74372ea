//! `classproof explain`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::arguments::Explain;
use super::common::{Content, emit};
use super::{Status, fail};
use crate::explain::{
    code_named, codes_near, find_errors, write_code, write_code_list, write_errors,
};

/// A log is held in memory, and a pipe may never end.
const MOST_LOG_BYTES: u64 = 256 << 20;

const LINKAGE_ERRORS: [&str; 4] =
    ["NoSuchMethodError", "NoSuchFieldError", "NoClassDefFoundError", "AbstractMethodError"];

pub(super) fn run(Explain { subject, appearance }: Explain) -> Result<Status, Status> {
    let spelling = appearance.apply()?;
    let Some(subject) = subject else {
        return emit(None, Content::Styled, write_code_list).map(|()| Status::Accepted);
    };
    if let Some(code) = subject.to_str().and_then(code_named) {
        return emit(None, Content::Styled, |out| write_code(out, code)).map(|()| Status::Accepted);
    }
    let (name, log) = if subject == Path::new("-") {
        ("standard input".into(), read(io::stdin()))
    } else {
        (subject.display().to_string(), File::open(&subject).and_then(read))
    };
    let log = log.map_err(|error| fail(unreadable(&name, &error)))?;
    let errors = find_errors(&log);
    if errors.is_empty() {
        let mentions = |word: &str| memchr::memmem::find(&log, word.as_bytes()).is_some();
        let hint = if log.starts_with(b"\xCA\xFE\xBA\xBE") || log.starts_with(b"PK\x03\x04") {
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

fn read(source: impl Read) -> io::Result<Vec<u8>> {
    let mut log = Vec::new();
    if source.take(MOST_LOG_BYTES + 1).read_to_end(&mut log)? as u64 > MOST_LOG_BYTES {
        let limit = MOST_LOG_BYTES >> 20;
        return Err(io::Error::other(format!(
            "it is over {limit} MiB; pass the part that matters"
        )));
    }
    Ok(log)
}

/// A bare word that names no file was probably meant as a code.
fn unreadable(name: &str, error: &io::Error) -> String {
    if error.kind() != io::ErrorKind::NotFound || name.contains(['.', '/', '\\']) {
        return format!("cannot read {name}: {error}");
    }
    let hint = match codes_near(name).as_slice() {
        [] if name.contains(' ') => "pass the whole log, as a file or with `-`".into(),
        [] => "`classproof explain` lists the codes".into(),
        near => format!("did you mean {}?", near.join(" or ")),
    };
    format!("{name} is neither a code nor a file; {hint}")
}
