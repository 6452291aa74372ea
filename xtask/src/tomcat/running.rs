//! A running Tomcat, and what it does with a request.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, bail, ensure};

use super::base::CatalinaBase;
use super::installation::Installation;
use crate::java;
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::text::abridged;

/// Long enough for an overloaded machine.
const PATIENCE: Duration = Duration::from_secs(300);

/// It is stopped when this is dropped.
pub(super) struct Tomcat {
    process: Child,
    log: PathBuf,
}

impl Tomcat {
    /// Returns when every war has been deployed, or has failed to be.
    pub(super) fn start(tomcat: &Installation, base: &CatalinaBase, jdk: &Jdk) -> Result<Self> {
        let class_path =
            ["bin/bootstrap.jar", "bin/tomcat-juli.jar"].map(|it| tomcat.home.join(it));
        let log = base.directory.join("catalina.log");
        let output = File::create(&log)?;
        let mut java = java::command(jdk);
        // The log and the error pages are read, so they must not be translated.
        java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Duser.language=en"])
            .arg(format!("-Dcatalina.home={}", tomcat.home.display()))
            .arg(format!("-Dcatalina.base={}", base.directory.display()))
            .arg("-cp")
            .arg(env::join_paths(class_path)?)
            .args(["org.apache.catalina.startup.Bootstrap", "start"]);
        java.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
        let mut started = Self { process: java.spawn().context("cannot run java")?, log };
        started.await_startup()?;
        Ok(started)
    }

    /// What comes of a request to a war. If it was not deployed, this is the reason.
    pub(super) fn request(&self, war: &str) -> Result<Verdict> {
        let log = self.log()?;
        let mut connection = TcpStream::connect((Ipv4Addr::LOCALHOST, port(&log)?))?;
        connection.set_read_timeout(Some(PATIENCE))?;
        write!(connection, "GET /{war}/ HTTP/1.0\r\n\r\n")?;
        let mut response = String::new();
        connection.read_to_string(&mut response)?;
        let report = match response.split(' ').nth(1) {
            Some("200") => return Ok(Verdict::Ok),
            Some("404") => deployment(&log, war),
            _ => &response,
        };
        thrown(report).with_context(|| format!("Tomcat names no error: {}", abridged(&response)))
    }

    fn await_startup(&mut self) -> Result<()> {
        let started = Instant::now();
        while !self.log()?.contains("Server startup in") {
            if let Some(status) = self.process.try_wait()? {
                bail!("Tomcat ended ({status}):\n{}", self.log()?);
            }
            ensure!(started.elapsed() < PATIENCE, "Tomcat does not start:\n{}", self.log()?);
            thread::sleep(Duration::from_millis(100));
        }
        Ok(())
    }

    fn log(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&fs::read(&self.log)?).into_owned())
    }
}

impl Drop for Tomcat {
    fn drop(&mut self) {
        // This fails only if the process has ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// The port that the system has picked, which ends the name of the connector.
fn port(log: &str) -> Result<u16> {
    let port = || {
        let (_, rest) = log.split_once("Starting ProtocolHandler [\"")?;
        rest.split_once('"')?.0.rsplit_once('-')?.1.parse().ok()
    };
    port().with_context(|| format!("Tomcat listens on no port:\n{log}"))
}

/// The part of the log that is about deploying a war. Tomcat deploys one at a time.
fn deployment<'a>(log: &'a str, war: &str) -> &'a str {
    let is_of_war = |part: &&str| {
        let path = part.split(']').next().unwrap_or_default();
        path.rsplit(['/', '\\']).next().and_then(|name| name.strip_suffix(".war")) == Some(war)
    };
    log.split("Deploying web application archive [").find(is_of_war).unwrap_or_default()
}

/// The outermost `Error` of `java.lang` in a log or an error page, since Tomcat wraps errors in
/// exceptions. If there is none, this is the outermost exception.
fn thrown(report: &str) -> Option<Verdict> {
    let first = |kind: &str| {
        let mut named = (report.split("java.lang.").skip(1))
            .filter_map(|rest| rest.split_once(|c: char| !c.is_ascii_alphabetic()));
        named.find(|(class, _)| class.ends_with(kind))
    };
    let (class, rest) = first("Error").or_else(|| first("Exception"))?;
    let message = rest.lines().next().unwrap_or_default();
    let message = message.replace("&#47;", "/").replace("&#39;", "'").replace("&quot;", "\"");
    Some(Verdict::Threw { error: class.into(), message })
}
