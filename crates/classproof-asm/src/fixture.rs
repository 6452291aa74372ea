//! Fixture files: named cases in assembler text, each with the verdicts that JVMs give it.
//! `README.md` describes the format.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::{AssembledClass, Error, Version, assemble_at};

/// The releases whose JVMs confirm the fixtures.
pub const COMPARED_RELEASES: [u16; 4] = [11, 17, 21, 25];

/// The release whose verdicts were recorded once, and are not confirmed again.
pub const RECORDED_RELEASE: u16 = 8;

/// One case, at one class file version, on one JVM release.
#[derive(Clone, Debug)]
pub struct Run {
    /// The name of the case, unique in its file.
    pub name: String,
    /// The fixture file.
    pub file: PathBuf,
    /// The line of the expectation, counted from 1. Runs may share one.
    pub line: usize,
    /// The version of those classes that state none.
    pub version: Version,
    /// The JVM release, such as 17.
    pub release: u16,
    /// The class under test, followed by the other inputs. They are verified with `--closed`.
    pub classes: Vec<AssembledClass>,
    /// The simple name of the error that the JVM throws, or `None` if the class is verified.
    pub error: Option<String>,
    /// The diagnostic code for that error, if the fixture pins one.
    pub code: Option<String>,
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, file, line, version, release, .. } = self;
        write!(f, "{}:{line}: {name} at {version} on {release}", file.display())
    }
}

/// Reads the runs of a fixture file, or of every `.txt` file in a directory in order of name.
pub fn load(path: &Path) -> io::Result<Vec<Run>> {
    let located =
        |error: &dyn fmt::Display| io::Error::other(format!("{}: {error}", path.display()));
    if !path.is_dir() {
        let text = fs::read_to_string(path).map_err(|error| located(&error))?;
        return parse(path, &text).map_err(|error| located(&error));
    }
    let mut files =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.sort();
    let mut runs = Vec::new();
    for file in files {
        runs.extend(load(&file)?);
    }
    Ok(runs)
}

/// Expands `text`, the contents of `file`, into its runs.
pub fn parse(file: &Path, text: &str) -> Result<Vec<Run>, Error> {
    let mut runs = Vec::new();
    for case in split_cases(text)? {
        runs.extend(case.expand(file)?);
    }
    Ok(runs)
}

struct Case<'t> {
    name: &'t str,
    line: usize,
    expectations: Vec<Expectation<'t>>,
    /// Whether the case was among those that were put to [`RECORDED_RELEASE`].
    is_recorded: bool,
    /// Every line after the heading, with expectations blanked so that line numbers hold.
    source: String,
}

fn split_cases(text: &str) -> Result<Vec<Case<'_>>, Error> {
    let mut cases: Vec<Case> = Vec::new();
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        if let Some(name) = content.strip_prefix("=== ") {
            if cases.iter().any(|case| case.name == name) {
                return Err(Error::new(line, format!("case `{name}` is defined twice")));
            }
            let (expectations, source) = Default::default();
            cases.push(Case { name, line, expectations, is_recorded: true, source });
        } else if let Some(case) = cases.last_mut() {
            match content.strip_prefix("expect ") {
                Some(words) => case.expectations.push(Expectation::parse(line, words)?),
                None if content == "unrecorded" => case.is_recorded = false,
                None => case.source.push_str(content),
            }
            case.source.push('\n');
        } else if !(content.is_empty() || content.starts_with("//")) {
            return Err(Error::new(line, "expected `=== NAME`"));
        }
    }
    Ok(cases)
}

impl Case<'_> {
    fn expand(&self, file: &Path) -> Result<Vec<Run>, Error> {
        let mut runs: Vec<Run> = Vec::new();
        for expectation in &self.expectations {
            let line = expectation.line;
            for &version in &expectation.versions {
                let classes = self.assemble(version)?;
                for release in expectation.releases_at(version, self.is_recorded)? {
                    if expectation.releases.is_empty() && self.singles_out(version, release) {
                        continue;
                    }
                    if runs.iter().any(|run| (run.version, run.release) == (version, release)) {
                        return Err(Error::new(
                            line,
                            format!("{version} on {release} is stated twice"),
                        ));
                    }
                    runs.push(Run {
                        name: self.name.to_owned(),
                        file: file.to_owned(),
                        line,
                        version,
                        release,
                        classes: classes.clone(),
                        error: expectation.error.map(str::to_owned),
                        code: expectation.code.map(str::to_owned),
                    });
                }
            }
        }
        if runs.is_empty() {
            Err(Error::new(self.line, "the case expects nothing"))
        } else {
            Ok(runs)
        }
    }

    fn singles_out(&self, version: Version, release: u16) -> bool {
        let mut lines = self.expectations.iter();
        lines.any(|it| it.versions.contains(&version) && it.releases.contains(&release))
    }

    fn assemble(&self, version: Version) -> Result<Vec<AssembledClass>, Error> {
        match assemble_at(&self.source, version) {
            Ok(classes) if classes.is_empty() => {
                Err(Error::new(self.line, "the case has no class"))
            }
            Ok(classes) => Ok(classes),
            Err(error) => Err(Error::new(self.line + error.line, error.message)),
        }
    }
}

/// `expect VERSION... [on RELEASE...] (verified | ERROR [CODE])`
struct Expectation<'t> {
    line: usize,
    versions: Vec<Version>,
    releases: Vec<u16>,
    error: Option<&'t str>,
    code: Option<&'t str>,
}

impl<'t> Expectation<'t> {
    fn parse(line: usize, text: &'t str) -> Result<Self, Error> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let versions: Vec<Version> = words.iter().map_while(|word| Version::parse(word)).collect();
        let (releases, verdict) = match &words[versions.len()..] {
            ["on", rest @ ..] => {
                let releases: Vec<u16> = rest.iter().map_while(|word| word.parse().ok()).collect();
                let verdict = &rest[releases.len()..];
                (releases, verdict)
            }
            verdict => (Vec::new(), verdict),
        };
        let is_error = |word: &str| word.ends_with("Error") || word.ends_with("Exception");
        let (error, code) = match *verdict {
            _ if versions.is_empty() => {
                return Err(Error::new(line, "expected a class file version"));
            }
            ["verified"] => (None, None),
            [error] if is_error(error) => (Some(error), None),
            [error, code] if is_error(error) => (Some(error), Some(code)),
            _ => return Err(Error::new(line, "expected `verified`, or an error and maybe a code")),
        };
        Ok(Self { line, versions, releases, error, code })
    }

    fn releases_at(&self, version: Version, is_recorded: bool) -> Result<Vec<u16>, Error> {
        if !self.releases.is_empty() {
            return Ok(self.releases.clone());
        }
        let mut releases = Vec::from_iter(is_recorded.then_some(RECORDED_RELEASE));
        releases.extend(COMPARED_RELEASES);
        releases.retain(|&release| version.major <= Version::of_release(release).major);
        if releases.is_empty() {
            return Err(Error::new(self.line, format!("version {version} needs `on RELEASE`")));
        }
        Ok(releases)
    }
}
