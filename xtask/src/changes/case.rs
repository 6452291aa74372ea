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
    /// `ok` or the name of an error, for one release or for all others.
    expectations: Vec<(Option<u32>, String)>,
    /// Only a bootstrap method fails, or the code that it makes, so `link` must be silent.
    pub(super) needs_running: bool,
    pub(super) sections: Vec<Section>,
}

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
        let stated = |wanted| self.expectations.iter().find(|(release, _)| *release == wanted);
        let (_, outcome) = stated(Some(release))
            .or_else(|| stated(None))
            .with_context(|| format!("{}: no expectation for Java {release}", self.place))?;
        Ok(outcome)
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
            ["expect", outcome] => self.expectations.push((None, outcome.into())),
            ["expect", "on", release, outcome] => {
                self.expectations.push((Some(release.parse()?), outcome.into()));
            }
            ["needs-running"] => self.needs_running = true,
            _ => self.sections.push(Section::starting_with(line)?),
        }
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
