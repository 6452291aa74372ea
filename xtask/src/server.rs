//! A Java program that answers each line of fields with a verdict, by `java/common/Server.java`.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use anyhow::{Context, Result, ensure};

use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::{java, workspace};

/// A Java program, whose sources are in one folder of `xtask/java`.
pub struct Program {
    pub folder: &'static str,
    /// The oldest JVM that it must run on.
    pub release: u32,
}

pub struct Server {
    process: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl Program {
    /// The directory of its classes, which may use those of `java/common` and `java/oracle`.
    pub fn compiled(&self) -> Result<PathBuf> {
        let mut sources = Vec::new();
        for folder in [self.folder, "common", "oracle"] {
            sources.extend(workspace::sorted_entries(&java::source(folder))?);
        }
        java::compile("programs", &sources, self.release, &[])
    }

    pub fn start(&self, jdk: &Jdk, main_class: &str, arguments: &[PathBuf]) -> Result<Server> {
        let mut java = java::command(jdk);
        java.args(java::SERVER_FLAGS)
            .arg("-cp")
            .arg(self.compiled()?)
            .arg(main_class)
            .args(arguments);
        java.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = java.spawn().context("cannot run java")?;
        let requests = process.stdin.take().expect("stdin is piped");
        let replies = BufReader::new(process.stdout.take().expect("stdout is piped"));
        Ok(Server { process, requests, replies })
    }
}

impl Server {
    pub fn ask(&mut self, fields: &[impl AsRef<str>]) -> Result<Verdict> {
        let fields: Vec<_> = fields.iter().map(AsRef::as_ref).collect();
        let has_separator = fields.iter().any(|field| field.contains(['\t', '\n', '\r']));
        ensure!(!has_separator, "cannot send {fields:?} on one line");
        writeln!(self.requests, "{}", fields.join("\t")).context("the JVM stopped listening")?;
        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        let (label, message) = reply.split_once('\t').context("the JVM gave no answer")?;
        Ok(Verdict::from_fields(label.to_owned(), message.trim_end().to_owned()))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // This fails only if the process has ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
