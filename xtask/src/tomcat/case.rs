//! The file `xtask/tomcat/wars.txt`. The `README.md` beside it states the syntax.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

#[derive(Debug, Default)]
pub(super) struct WarCase {
    pub(super) name: String,
    /// What Tomcat does: `ok`, or the simple name of an error.
    pub(super) expected: String,
    /// What `link` says, where that error is no linkage error.
    pub(super) finding: Option<String>,
    pub(super) is_parent_first: bool,
    /// The jars of Tomcat that the war has copies of.
    pub(super) bundled: Vec<String>,
    pub(super) sections: Vec<JavaSection>,
}

#[derive(Debug)]
pub(super) struct JavaSection {
    pub(super) destination: Destination,
    pub(super) text: String,
}

/// Where the classes of a section go.
#[derive(Debug)]
pub(super) enum Destination {
    Absent,
    Shared,
    /// The text is the body of the servlet's method.
    Request,
    /// A directory or an archive, by its path in the war.
    War(String),
}

impl WarCase {
    /// The Java source of one of its sections.
    pub(super) fn source(&self, section: &JavaSection) -> String {
        let JavaSection { destination, text } = section;
        // All wars see the shared classes of all others, so each needs its own names.
        let package = self.name.replace('-', "_");
        match destination {
            Destination::Request => {
                // javac refuses to import a package that has no classes.
                let is_used = self.sections.iter().any(JavaSection::is_in_package_of_war);
                let import = if is_used { format!("import {package}.*;") } else { String::new() };
                format!(
                    "package app; import jakarta.servlet.http.*; {import}
                     public class Page extends HttpServlet {{
                     protected void doGet(HttpServletRequest request, HttpServletResponse response) {{
                     {text}
                     }} }}"
                )
            }
            _ if section.is_in_package_of_war() => format!("package {package}; {text}"),
            _ => text.clone(),
        }
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        if line.starts_with(' ') {
            let section = self.sections.last_mut().context("text outside a section")?;
            section.text.extend(["\n", line]);
            return Ok(());
        }
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["expect", outcome] => self.expected = outcome.into(),
            ["link", outcome] => self.finding = Some(outcome.into()),
            ["parent-first"] => self.is_parent_first = true,
            ["bundle", jar] => self.bundled.push(jar.into()),
            _ => self.sections.push(JavaSection::starting_with(line)?),
        }
        Ok(())
    }
}

impl JavaSection {
    fn is_in_package_of_war(&self) -> bool {
        !matches!(self.destination, Destination::Request)
            && !self.text.trim_start().starts_with("package ")
    }

    fn starting_with(line: &str) -> Result<Self> {
        let (heading, text) = line.split_once(':').context("expected a section")?;
        let destination = match (heading, heading.strip_prefix('/')) {
            ("absent", _) => Destination::Absent,
            ("shared", _) => Destination::Shared,
            ("request", _) => Destination::Request,
            (_, Some(path)) => Destination::War(path.into()),
            _ => bail!("unknown section `{heading}`"),
        };
        Ok(Self { destination, text: text.into() })
    }
}

pub(super) fn load(file: &Path) -> Result<Vec<WarCase>> {
    let text =
        fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let mut cases: Vec<WarCase> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let place = format!("{}:{number}", file.display());
        if let Some(name) = line.strip_prefix("=== ") {
            ensure!(cases.iter().all(|case| case.name != name), "{place}: a second `{name}`");
            let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
            ensure!(is_plain, "{place}: a name has only letters, digits and `-`");
            cases.push(WarCase { name: name.into(), ..WarCase::default() });
        } else if !line.is_empty() && !line.starts_with("//") {
            let case = cases.last_mut().context("text outside a case");
            case.and_then(|case| case.read_line(line)).context(place)?;
        }
    }
    ensure!(!cases.is_empty(), "{} has no cases", file.display());
    if let Some(case) = cases.iter().find(|case| case.expected.is_empty()) {
        bail!("{}: `{}` has no line `expect`", file.display(), case.name);
    }
    Ok(cases)
}
