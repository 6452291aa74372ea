//! Finding the reference, and putting classes to it.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use super::process::{Failure, Process};
use super::{Answer, Cause};

const PROGRAM: &str = "classproof-reference";
const VARIABLE: &str = "CLASSPROOF_REFERENCE";
/// For one class. It is there to end a hang, and no real class comes near it.
const PATIENCE: Duration = Duration::from_secs(300);
const PATIENCE_TO_START: Duration = Duration::from_secs(30);

/// A program that has greeted as the reference does.
#[derive(Debug)]
pub(crate) struct Reference {
    program: PathBuf,
    arguments: Vec<OsString>,
    patience: Duration,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "--proved cannot use {}: {failure}. Build {PROGRAM} in the source of this classproof with \
     `make -C proofs reference`, which needs Coq 8.16 and OCaml. Then put proofs/build/{PROGRAM} \
     beside classproof or on PATH, or name it in {VARIABLE}",
    .program.display()
)]
pub(crate) struct Unusable {
    program: PathBuf,
    failure: Failure,
}

impl Reference {
    /// Without an `engine`, it tries the declared frames and then inference.
    pub(crate) fn find(engine: Option<&str>) -> Result<Self, Unusable> {
        let named = env::var_os(VARIABLE).filter(|it| !it.is_empty()).map(PathBuf::from);
        let beside = || {
            let path = env::current_exe().ok()?.with_file_name([PROGRAM, EXE_SUFFIX].concat());
            path.is_file().then_some(path)
        };
        let engine = engine.into_iter().flat_map(|engine| ["--engine", engine]);
        let reference = Self {
            program: named.or_else(beside).unwrap_or_else(|| PROGRAM.into()),
            arguments: ["--serve"].into_iter().chain(engine).map(Into::into).collect(),
            patience: PATIENCE,
        };
        match reference.start() {
            Ok(_) => Ok(reference),
            Err(failure) => Err(Unusable { program: reference.program, failure }),
        }
    }

    pub(crate) fn client(&self) -> Client<'_> {
        Client { reference: self, process: None }
    }

    fn start(&self) -> Result<Process, Failure> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        Process::start(command, Instant::now() + PATIENCE_TO_START)
    }
}

/// What the reference remembers of the other classes that it has asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Memo {
    /// Each name finds what it finds for the classes before and after.
    Shared,
    Fresh,
}

/// One thread's process. When that fails, the next class gets a new one.
pub(crate) struct Client<'a> {
    reference: &'a Reference,
    process: Option<Process>,
}

impl Client<'_> {
    /// `look_up` gives the bytes of the class that a name finds.
    pub(crate) fn judge(
        &mut self,
        class: Vec<u8>,
        memo: Memo,
        look_up: impl FnMut(&[u8]) -> Option<Vec<u8>>,
    ) -> Answer {
        self.converse(class, memo, look_up).unwrap_or_else(|failure| match failure {
            Failure::Silence => Answer::refused(Cause::Timeout, ""),
            _ => Answer::refused(Cause::ReferenceFailed, failure),
        })
    }

    fn converse(
        &mut self,
        class: Vec<u8>,
        memo: Memo,
        mut look_up: impl FnMut(&[u8]) -> Option<Vec<u8>>,
    ) -> Result<Answer, Failure> {
        let mut process = self.process.take().map_or_else(|| self.reference.start(), Ok)?;
        let deadline = Instant::now() + self.reference.patience;
        let mut message = match memo {
            Memo::Shared => (b'V', class),
            Memo::Fresh => (b'A', class),
        };
        let answer = loop {
            message = match process.exchange(message, deadline)? {
                (b'?', name) => look_up(&name).map_or((b'-', Vec::new()), |bytes| (b'B', bytes)),
                (b'=', text) => break Answer::parse(&String::from_utf8_lossy(&text)),
                _ => break None,
            };
        };
        self.process = answer.is_some().then_some(process);
        answer.ok_or(Failure::Garbage)
    }
}

#[cfg(unix)]
#[test]
fn a_reference_that_never_answers_is_stopped() {
    let script = "echo classproof-reference 1; exec sleep 1000";
    let arguments = vec!["-c".into(), script.into()];
    let reference =
        Reference { program: "sh".into(), arguments, patience: Duration::from_millis(50) };
    // The larger class does not fit the pipe.
    for size in [1, 1 << 20] {
        let answer = reference.client().judge(vec![0; size], Memo::Shared, |_| None);
        assert_eq!(answer, Answer::refused(Cause::Timeout, ""));
    }
}
