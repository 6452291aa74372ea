//! Verifying many cases in one classproof process.

use std::collections::HashMap;
use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use classproof_asm::AssembledClass;

use super::{Campaign, Case, Naming};
use crate::classproof::{Classproof, Line};
use crate::jar::{self, Entry};
use crate::jdk::Jdk;

/// Some cases of a campaign.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub(super) campaign: &'a Campaign<'a>,
    /// The number of each case in the series.
    pub(super) numbers: &'a [u64],
    pub(super) cases: &'a [Case],
    /// Further options for classproof.
    pub(super) options: &'a [&'a str],
}

impl Batch<'_> {
    /// Returns a line for each case. If classproof crashes, the error names a case that causes it.
    pub(super) fn verify(self, classproof: &Classproof, jdk: &Jdk) -> Result<Vec<Line>> {
        self.verify_at_once(classproof, jdk).or_else(|error| {
            if self.cases.len() == 1 {
                return Err(error.context(self.name(0)));
            }
            let middle = self.cases.len() / 2;
            for half in [0..middle, middle..self.cases.len()] {
                let (numbers, cases) = (&self.numbers[half.clone()], &self.cases[half]);
                Self { numbers, cases, ..self }.verify(classproof, jdk)?;
            }
            Err(error)
        })
    }

    pub(super) fn name(self, at: usize) -> String {
        format!("case {}: {}", self.numbers[at], self.cases[at].description)
    }

    fn verify_at_once(self, classproof: &Classproof, jdk: &Jdk) -> Result<Vec<Line>> {
        let directory = tempfile::tempdir()?;
        let tested = directory.path().join("judged.jar");
        let companions = directory.path().join("companions.jar");
        let entries = self.entry_names();
        write_jar(&tested, entries.iter().zip(self.cases.iter().map(|case| &case.classes[0])))?;
        let others = self.cases.iter().flat_map(|case| &case.classes[1..]);
        write_jar(&companions, others.map(|class| (entry_name(class), class)))?;

        let mut arguments: Vec<OsString> = vec!["--threads=1".into(), tested.into()];
        arguments.extend(self.options.iter().map(OsString::from));
        let mut class_path = self.campaign.class_path.to_vec();
        match self.campaign.naming {
            Naming::Clashing => {
                arguments.push("--isolate".into());
                class_path.insert(0, companions);
            }
            Naming::Unique => arguments.push(companions.into()),
        }
        if !class_path.is_empty() {
            arguments.extend(["--classpath".into(), env::join_paths(class_path)?]);
        }

        let mut lines: HashMap<_, _> = (classproof.verify(jdk, &arguments)?.into_iter())
            .filter_map(|line| Some((line.source.split_once("judged.jar!/")?.1.to_owned(), line)))
            .collect();
        let line_of = |entry| lines.remove(entry).with_context(|| format!("no line for {entry}"));
        entries.iter().map(line_of).collect()
    }

    fn entry_names(self) -> Vec<String> {
        let name = |(number, case): (&u64, &Case)| match self.campaign.naming {
            Naming::Clashing => format!("{number}.class"),
            Naming::Unique => entry_name(&case.classes[0]),
        };
        self.numbers.iter().zip(self.cases).map(name).collect()
    }
}

fn entry_name(class: &AssembledClass) -> String {
    format!("{}.class", class.name)
}

fn write_jar<'a>(
    path: &Path,
    entries: impl Iterator<Item = (impl AsRef<str>, &'a AssembledClass)>,
) -> Result<()> {
    let entries: Vec<_> =
        entries.map(|(name, class)| Entry::stored(name.as_ref(), &class.bytes)).collect();
    Ok(fs::write(path, jar::write(&entries)?)?)
}
