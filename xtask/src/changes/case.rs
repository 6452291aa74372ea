//! The files in `changes/`, whose `README.md` states the syntax.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::workspace;

#[derive(Debug, Default)]
pub(super) struct LibraryChange {
    pub(super) name: String,
    /// The file and line where the case starts.
    pub(super) place: String,
    /// The first release that has all that the case uses.
    pub(super) since: u32,
    /// What the JVM does.
    expectations: Outcomes,
    /// What `link` says, where it cannot know the error that the JVM throws.
    findings: Outcomes,
    pub(super) sections: Vec<Section>,
}

/// `ok` or the name of an error, for some releases or, with none, for all others.
#[derive(Debug, Default)]
struct Outcomes(Vec<(Vec<u32>, String)>);

#[derive(Debug)]
pub(super) struct Section {
    pub(super) role: Role,
    pub(super) is_assembly: bool,
    pub(super) text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Both,
    Old,
    New,
    Client,
    Main,
}

impl LibraryChange {
    pub(super) fn expected(&self, release: u32) -> Result<&str> {
        let outcome = self.expectations.on(release);
        outcome.with_context(|| format!("{}: no expectation for Java {release}", self.place))
    }

    pub(super) fn finding(&self, release: u32) -> Option<&str> {
        self.findings.on(release)
    }

    /// Some faults need no second version: they are written in assembler text from the start.
    pub(super) fn has_two_versions(&self) -> bool {
        self.sections.iter().any(|section| matches!(section.role, Role::Old | Role::New))
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        if line.starts_with(' ') {
            let section = self.sections.last_mut().context("text outside a section")?;
            section.text.extend(["\n", line]);
            return Ok(());
        }
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["expect", ref words @ ..] => self.expectations.read(words)?,
            ["link", ref words @ ..] => self.findings.read(words)?,
            ["since", release] => self.since = release.parse()?,
            _ => self.sections.push(Section::starting_with(line)?),
        }
        Ok(())
    }
}

impl Outcomes {
    fn on(&self, release: u32) -> Option<&str> {
        let named = self.0.iter().find(|(releases, _)| releases.contains(&release));
        let (_, outcome) = named.or(self.0.iter().find(|(releases, _)| releases.is_empty()))?;
        Some(outcome)
    }

    fn read(&mut self, words: &[&str]) -> Result<()> {
        let (releases, outcome) = match *words {
            [outcome] => (&[][..], outcome),
            ["on", ref releases @ .., outcome] if !releases.is_empty() => (releases, outcome),
            _ => bail!("expected `[on RELEASE...] OUTCOME`"),
        };
        let releases = releases.iter().map(|it| it.parse()).collect::<Result<_, _>>()?;
        self.0.push((releases, outcome.into()));
        Ok(())
    }
}

impl Section {
    fn starting_with(line: &str) -> Result<Self> {
        let (heading, text) = line.split_once(':').context("expected a section")?;
        let role = match heading.strip_suffix(" asm").unwrap_or(heading) {
            "both" => Role::Both,
            "old" => Role::Old,
            "new" => Role::New,
            "client" => Role::Client,
            "main" => Role::Main,
            _ => bail!("unknown section `{heading}`"),
        };
        Ok(Self { role, is_assembly: heading.ends_with(" asm"), text: text.into() })
    }
}

/// The cases of a file, or of the `.txt` files in a directory.
pub(super) fn load(path: &Path) -> Result<Vec<LibraryChange>> {
    let mut cases = Vec::new();
    if path.is_dir() {
        for file in workspace::sorted_entries(path)? {
            if file.extension().is_some_and(|extension| extension == "txt") {
                cases.extend(load(&file)?);
            }
        }
        return Ok(cases);
    }
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let file = path.strip_prefix(workspace::root()).unwrap_or(path).display();
    for (number, line) in (1..).zip(text.lines()) {
        let place = format!("{file}:{number}");
        if let Some(name) = line.strip_prefix("=== ") {
            ensure!(cases.iter().all(|case| case.name != name), "{place}: a second `{name}`");
            cases.push(LibraryChange { name: name.into(), place, ..LibraryChange::default() });
        } else if !line.is_empty() && !line.starts_with("//") {
            let case = cases.last_mut().context("text outside a case");
            case.and_then(|case| case.read_line(line)).context(place)?;
        }
    }
    Ok(cases)
}
