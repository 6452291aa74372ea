//! One running copy of the Java program.

use std::io::{BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::wire::{self, Reply, Request};
use crate::jdk::Jdk;
use crate::{java, workspace};

/// The oldest JVM that the program must run on.
const TARGET_RELEASE: u32 = 11;

/// A JVM that is silent for this long counts as hung.
const TIMEOUT: Duration = Duration::from_secs(30);

pub(super) const FLAGS: [&[&str]; 2] = [java::SERVER_FLAGS, OWN_FLAGS];
const OWN_FLAGS: &[&str] = &[
    "-Xms128m",
    // Dead loaders are collected whenever their classes fill this much.
    "-XX:MetaspaceSize=128m",
    // A crash must be quick and leave no files.
    "-XX:+SuppressFatalErrorMessage",
    "-XX:-CreateCoredumpOnCrash",
];

pub(super) struct Jvm {
    process: Child,
    requests: ChildStdin,
    replies: Receiver<Reply>,
}

impl Jvm {
    pub(super) fn start(jdk: &Jdk, class_path: &[PathBuf]) -> Result<Self> {
        let mut jvm = Self::spawn(jdk)?;
        // Without this, a JVM that cannot start would pass for one that the first case crashed.
        jvm.ask(&Request::List).context("the oracle did not start")?;
        for path in class_path {
            let path = path.to_str().with_context(|| format!("{path:?} is not UTF-8"))?;
            if let Some(problem) = jvm.ask(&Request::Append(path))?.first() {
                bail!("cannot read {path}: {problem}");
            }
        }
        Ok(jvm)
    }

    fn spawn(jdk: &Jdk) -> Result<Self> {
        let mut java = java::command(jdk);
        java.args(FLAGS.concat()).arg("-cp").arg(compiled_program()?).arg("Oracle");
        java.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = java.spawn().context("cannot run java")?;
        let requests = process.stdin.take().expect("stdin is piped");
        let mut output = BufReader::new(process.stdout.take().expect("stdout is piped"));

        // A pipe cannot be read with a timeout, but a channel can.
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            while wire::read_reply(&mut output).is_ok_and(|reply| sender.send(reply).is_ok()) {}
        });
        Ok(Self { process, requests, replies })
    }

    /// After an error the JVM is dead or hung, and of no further use.
    pub(super) fn ask(&mut self, request: &Request<'_>) -> Result<Reply> {
        self.requests.write_all(&request.encode()).context("the JVM stopped listening")?;
        match self.replies.recv_timeout(TIMEOUT) {
            Ok(reply) => Ok(reply),
            Err(RecvTimeoutError::Timeout) => bail!("the JVM gave no answer in {TIMEOUT:?}"),
            Err(RecvTimeoutError::Disconnected) => bail!("the JVM died ({})", self.stop()),
        }
    }

    /// Ends the process, and tells how it ended.
    fn stop(&mut self) -> String {
        let status = self.process.kill().and_then(|()| self.process.wait());
        status.map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

impl Drop for Jvm {
    fn drop(&mut self) {
        self.stop();
    }
}

/// The directory of the program's classes, named after the digest of its sources.
pub(super) fn compiled_program() -> Result<PathBuf> {
    let sources = workspace::sorted_entries(&java::source("oracle"))?;
    java::compile("oracle", &sources, TARGET_RELEASE, &[])
}
