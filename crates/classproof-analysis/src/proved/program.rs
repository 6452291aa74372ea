//! Finding the reference, and putting classes to it.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use super::process::{Process, ProcessError};
use super::{Answer, Cause};

const PROGRAM: &str = "classproof-reference";
const VARIABLE: &str = "CLASSPROOF_REFERENCE";
/// The time allowed for one class. It is there to end a hang, and no real class comes near it.
const CLASS_TIMEOUT: Duration = Duration::from_secs(300);
const START_TIMEOUT: Duration = Duration::from_secs(30);

/// A program that has greeted as the reference does.
#[derive(Debug)]
pub struct ReferenceVerifier {
    program: PathBuf,
    arguments: Vec<OsString>,
    timeout: Duration,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "--proved cannot use {}: {failure}. Build {PROGRAM} in the source of this classproof with \
     `make -C proofs reference`, which needs Coq 8.16 and OCaml. Then put proofs/build/{PROGRAM} \
     beside classproof or on PATH, or name it in {VARIABLE}",
    .program.display()
)]
pub struct Unusable {
    program: PathBuf,
    failure: ProcessError,
}

impl ReferenceVerifier {
    /// Finds and greets the program. Without an `engine`, that tries frames and then inference.
    pub fn find(engine: Option<&str>) -> Result<Self, Unusable> {
        let named = env::var_os(VARIABLE).filter(|it| !it.is_empty()).map(PathBuf::from);
        let beside = || {
            let path = env::current_exe().ok()?.with_file_name([PROGRAM, EXE_SUFFIX].concat());
            path.is_file().then_some(path)
        };
        let engine = engine.into_iter().flat_map(|engine| ["--engine", engine]);
        let reference = Self {
            program: named.or_else(beside).unwrap_or_else(|| PROGRAM.into()),
            arguments: ["--serve"].into_iter().chain(engine).map(Into::into).collect(),
            timeout: CLASS_TIMEOUT,
        };
        match reference.start() {
            Ok(_) => Ok(reference),
            Err(failure) => Err(Unusable { program: reference.program, failure }),
        }
    }

    pub(crate) fn client(&self) -> Client<'_> {
        Client { reference: self, process: None }
    }

    fn start(&self) -> Result<Process, ProcessError> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        Process::start(command, Instant::now() + START_TIMEOUT)
    }
}

/// What the reference remembers of the other classes that it has asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ClassCache {
    /// Each name finds what it finds for the classes before and after.
    Shared,
    Fresh,
}

/// One thread's process. When that fails, the next class gets a new one.
pub(crate) struct Client<'a> {
    reference: &'a ReferenceVerifier,
    process: Option<Process>,
}

impl Client<'_> {
    /// `look_up` gives the bytes of the class that a name finds.
    pub(crate) fn verify(
        &mut self,
        class: Vec<u8>,
        cache: ClassCache,
        look_up: impl FnMut(&[u8]) -> Option<Vec<u8>>,
    ) -> Answer {
        self.converse(class, cache, look_up).unwrap_or_else(|failure| match failure {
            ProcessError::Timeout => Answer::refused(Cause::Timeout, ""),
            _ => Answer::refused(Cause::ReferenceFailed, failure),
        })
    }

    fn converse(
        &mut self,
        class: Vec<u8>,
        cache: ClassCache,
        mut look_up: impl FnMut(&[u8]) -> Option<Vec<u8>>,
    ) -> Result<Answer, ProcessError> {
        let mut process = self.process.take().map_or_else(|| self.reference.start(), Ok)?;
        let deadline = Instant::now() + self.reference.timeout;
        let mut message = match cache {
            ClassCache::Shared => (b'V', class),
            ClassCache::Fresh => (b'A', class),
        };
        let answer = loop {
            message = match process.exchange(message, deadline)? {
                (b'?', name) => look_up(&name).map_or((b'-', Vec::new()), |bytes| (b'B', bytes)),
                (b'=', text) => break Answer::parse(&String::from_utf8_lossy(&text)),
                _ => break None,
            };
        };
        self.process = answer.is_some().then_some(process);
        answer.ok_or(ProcessError::Garbage)
    }
}

#[cfg(unix)]
#[test]
fn a_reference_that_never_answers_is_stopped() {
    let script = "echo classproof-reference 1; exec sleep 1000";
    let arguments = vec!["-c".into(), script.into()];
    let reference =
        ReferenceVerifier { program: "sh".into(), arguments, timeout: Duration::from_millis(50) };
    // The larger class does not fit the pipe.
    for size in [1, 1 << 20] {
        let answer = reference.client().verify(vec![0; size], ClassCache::Shared, |_| None);
        assert_eq!(answer, Answer::refused(Cause::Timeout, ""));
    }
}
