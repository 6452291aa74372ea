//! Raising many cases in one classproof process.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::Path;
use std::{env, fs, iter};

use anyhow::{Context, Result};

use super::{Trial, is_below};
use crate::campaign::Case;
use crate::classproof::{Classproof, Line};
use crate::jar::{self, Entry};

/// Cases whose companions have different names, so that they can share a class path.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub(super) cases: Vec<&'a Case>,
}

impl<'a> Group<'a> {
    pub(super) fn pack(cases: &[&'a Case]) -> Vec<Self> {
        let mut groups: Vec<(Self, HashSet<&str>)> = Vec::new();
        for &case in cases {
            let names = case.classes[1..].iter().map(|class| class.name.as_str());
            let has_room =
                |(_, taken): &(_, HashSet<_>)| names.clone().all(|it| !taken.contains(it));
            let at = groups.iter().position(has_room).unwrap_or(groups.len());
            groups.resize_with(groups.len().max(at + 1), Default::default);
            groups[at].0.cases.push(case);
            groups[at].1.extend(names);
        }
        groups.into_iter().map(|(group, _)| group).collect()
    }

    /// The cases that `verify` accepts. Any other is for `mutants` and `generate` to judge.
    pub(super) fn verified(&self, trial: Trial<'_>) -> Result<Self> {
        let lines = self.run(trial, tempfile::tempdir()?.path(), "verify", Vec::new())?;
        let cases = self.cases.iter().zip(lines).filter(|(_, line)| line.errors.is_empty());
        Ok(Self { cases: cases.map(|(&case, _)| case).collect() })
    }

    /// Each case that is older than `target`, with what `frames` says and writes of it.
    pub(super) fn raise(
        &self,
        trial: Trial<'_>,
        target: u16,
    ) -> Result<Vec<(&'a Case, Line, Vec<u8>)>> {
        let older = self.cases.iter().copied().filter(|it| is_below(&it.classes[0].bytes, target));
        let (older, directory) = (Self { cases: older.collect() }, tempfile::tempdir()?);
        if older.cases.is_empty() {
            return Ok(Vec::new());
        }
        let output = directory.path().join("raised.jar");
        let options =
            vec!["-o".into(), (&output).into(), format!("--target-version={target}").into()];
        let lines = older.run(trial, directory.path(), "frames", options)?;
        let results = older.cases.into_iter().zip(lines).zip(jar::read(&fs::read(output)?)?);
        results.map(|((case, line), entry)| Ok((case, line, entry.contents()?))).collect()
    }

    /// The line of each case.
    fn run(
        &self,
        Trial { classproof, jdk, class_path }: Trial<'_>,
        directory: &Path,
        subcommand: &str,
        mut arguments: Vec<OsString>,
    ) -> Result<Vec<Line>> {
        let [tested, companions] = ["judged.jar", "companions.jar"].map(|it| directory.join(it));
        let entry = |(number, case): (usize, &&Case)| {
            Entry::stored(&format!("{number}.class"), &case.classes[0].bytes)
        };
        let entries: Vec<Entry> = self.cases.iter().enumerate().map(entry).collect();
        fs::write(&tested, jar::write(&entries)?)?;
        let others = self.cases.iter().flat_map(|case| &case.classes[1..]);
        let others = others.map(|it| Entry::stored(&format!("{}.class", it.name), &it.bytes));
        fs::write(&companions, jar::write(&Vec::from_iter(others))?)?;

        let class_path = env::join_paths(iter::once(&companions).chain(class_path))?;
        arguments.extend([tested.into(), "--isolate".into(), "--classpath".into(), class_path]);
        let lines = Classproof::lines(classproof.closed(subcommand, jdk), &arguments)?;
        let by_entry = |line: Line| Some((line.source.rsplit_once("!/")?.1.to_owned(), line));
        let mut lines: HashMap<String, Line> = lines.into_iter().filter_map(by_entry).collect();
        entries.iter().map(|it| lines.remove(&it.path).context("a class has no line")).collect()
    }
}
