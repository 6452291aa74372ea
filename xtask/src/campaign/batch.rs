//! Putting many cases to one classproof process.

use std::collections::HashMap;
use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use classproof_asm::AssembledClass;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::{Campaign, Case, Naming};
use crate::classproof::{Classproof, Line};
use crate::jdk::Jdk;

/// Consecutive cases of a campaign.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub(super) campaign: &'a Campaign<'a>,
    pub(super) first_number: u64,
    pub(super) cases: &'a [Case],
}

impl Batch<'_> {
    /// A line for each case. If classproof fails outright, the error names a case that is to blame.
    pub(super) fn verify(self, classproof: &Classproof, jdk: &Jdk) -> Result<Vec<Line>> {
        self.verify_at_once(classproof, jdk).or_else(|error| {
            if let [case] = self.cases {
                let culprit = format!("case {} ({})", self.first_number, case.description);
                return Err(error.context(culprit));
            }
            let (front, back) = self.cases.split_at(self.cases.len() / 2);
            let first_number = self.first_number + front.len() as u64;
            Self { cases: front, ..self }.verify(classproof, jdk)?;
            Self { cases: back, first_number, ..self }.verify(classproof, jdk)?;
            Err(error)
        })
    }

    fn verify_at_once(self, classproof: &Classproof, jdk: &Jdk) -> Result<Vec<Line>> {
        let directory = tempfile::tempdir()?;
        let judged = directory.path().join("judged.jar");
        let companions = directory.path().join("companions.jar");
        let entries = self.entry_names();
        write_jar(&judged, entries.iter().zip(self.cases.iter().map(|case| &case.classes[0])))?;
        let consulted = self.cases.iter().flat_map(|case| &case.classes[1..]);
        write_jar(&companions, consulted.map(|class| (entry_name(class), class)))?;

        let class_path =
            env::join_paths([&companions].into_iter().chain(self.campaign.class_path))?;
        let mut arguments: Vec<OsString> = vec!["--classpath".into(), class_path, judged.into()];
        arguments.push("--threads=1".into());
        if self.campaign.naming == Naming::Clashing {
            arguments.push("--isolate".into());
        }

        let mut lines: HashMap<_, _> = (classproof.verify(jdk, &arguments)?.into_iter())
            .filter_map(|line| Some((line.source.split_once("!/")?.1.to_owned(), line)))
            .collect();
        let line_of = |entry| lines.remove(entry).with_context(|| format!("no line for {entry}"));
        entries.iter().map(line_of).collect()
    }

    fn entry_names(self) -> Vec<String> {
        let name = |(number, case): (u64, &Case)| match self.campaign.naming {
            Naming::Clashing => format!("{number}.class"),
            Naming::Unique => entry_name(&case.classes[0]),
        };
        (self.first_number..).zip(self.cases).map(name).collect()
    }
}

fn entry_name(class: &AssembledClass) -> String {
    format!("{}.class", class.name)
}

fn write_jar<'a>(
    path: &Path,
    entries: impl Iterator<Item = (impl AsRef<str>, &'a AssembledClass)>,
) -> Result<()> {
    let mut jar = ZipArchiveWriter::new(BufWriter::new(File::create(path)?));
    for (name, class) in entries {
        let (mut entry, config) =
            jar.new_file(name.as_ref()).compression_method(CompressionMethod::STORE).start()?;
        let mut contents = config.wrap(&mut entry);
        contents.write_all(&class.bytes)?;
        let (_, descriptor) = contents.finish()?;
        entry.finish(descriptor)?;
    }
    Ok(jar.finish()?.flush()?)
}
