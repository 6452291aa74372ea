//! Running an application's workload on a real JVM.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::application::{Application, ServerRequest};
use super::outcome::Transcript;
use crate::java;
use crate::jdk::Jdk;

/// Long enough for an overloaded machine.
const PATIENCE: Duration = Duration::from_secs(300);

/// How long a JVM may stay after its main thread has died. Other threads can keep it for ever.
const GRACE: Duration = Duration::from_secs(10);

const MAIN_DIED: &str = "Exception in thread \"main\"";

/// The JVM is stopped when this is dropped.
pub(super) struct RunningWorkload<'a> {
    application: &'a Application,
    directory: &'a Path,
    process: Child,
    log: PathBuf,
}

impl<'a> RunningWorkload<'a> {
    /// Starts it in a directory that it may write to.
    pub(super) fn start(
        application: &'a Application,
        jdk: &Jdk,
        directory: &'a Path,
        jvm_options: &[&str],
    ) -> Result<Self> {
        let log = directory.join("workload.log");
        let output = File::create(&log)?;
        let mut java = java::command(jdk);
        java.args(jvm_options).args(application.java_arguments()).current_dir(directory);
        // The output is read, so it must not be translated.
        java.env_remove("CLASSPATH").env("LC_ALL", "C.UTF-8").envs(&application.environment);
        java.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(output);
        Ok(Self { application, directory, process: java.spawn().context("cannot run java")?, log })
    }

    /// How it ends, or `None` if it runs out of time.
    pub(super) fn finish(mut self) -> Result<Option<Transcript>> {
        let Application { server, expect, .. } = self.application;
        let result = match server {
            None => self.result_at_exit()?,
            Some(ServerRequest::Input(file)) => {
                let request = fs::read(self.directory.join(file))?;
                // This fails only if the JVM has ended, which the log then explains.
                let _ = self.process.stdin.as_ref().expect("it is piped").write_all(&request);
                self.wait(Some(expect))?
            }
            Some(ServerRequest::Http { ready, port_after, path }) => {
                let Some(log) = self.wait(Some(ready))? else { return Ok(None) };
                let response =
                    port(&log, port_after).map_or(Some(String::new()), |it| get(it, path));
                let Some(response) = response else { return Ok(None) };
                let succeeded = response.contains(expect);
                return Ok(Some(Transcript { succeeded, output: self.output()? + &response }));
            }
        };
        let output = self.output()?;
        Ok(result.map(|result| Transcript { succeeded: result.contains(expect), output }))
    }

    /// What it has printed or written. This is empty unless its status is 0.
    fn result_at_exit(&mut self) -> Result<Option<String>> {
        drop(self.process.stdin.take());
        let Some(output) = self.wait(None)? else { return Ok(None) };
        let has_succeeded = self.process.try_wait()?.is_some_and(|status| status.success());
        Ok(Some(match &self.application.result {
            _ if !has_succeeded => String::new(),
            Some(file) => text_of(&self.directory.join(file)).unwrap_or_default(),
            None => output,
        }))
    }

    /// The output once it has `awaited`, or the application has ended. `None` if neither happens.
    fn wait(&mut self, awaited: Option<&str>) -> Result<Option<String>> {
        let (started, mut main_died) = (Instant::now(), None);
        while started.elapsed() < PATIENCE {
            let has_ended = self.process.try_wait()?.is_some();
            let output = self.output()?;
            if output.contains(MAIN_DIED) {
                main_died.get_or_insert_with(Instant::now);
            }
            let lingers = main_died.is_some_and(|since| since.elapsed() > GRACE);
            if has_ended || lingers || awaited.is_some_and(|text| output.contains(text)) {
                return Ok(Some(output));
            }
            thread::sleep(Duration::from_millis(50));
        }
        Ok(None)
    }

    fn output(&self) -> Result<String> {
        text_of(&self.log)
    }
}

impl Drop for RunningWorkload<'_> {
    fn drop(&mut self) {
        // This fails only if the process has ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn text_of(file: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(file)?).into_owned())
}

/// The port that the system has picked for the server.
fn port(log: &str, after: &str) -> Option<u16> {
    let (_, rest) = log.rsplit_once(after)?;
    rest.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// As much of a response as comes before the connection ends, or `None` if time runs out.
fn get(port: u16, path: &str) -> Option<String> {
    let mut response = Vec::new();
    let exchange = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).and_then(|mut connection| {
        connection.set_read_timeout(Some(PATIENCE))?;
        write!(connection, "GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n")?;
        connection.read_to_end(&mut response)
    });
    let timed_out =
        exchange.is_err_and(|it| matches!(it.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut));
    (!timed_out).then(|| String::from_utf8_lossy(&response).into_owned())
}
