//! The sets of inputs, and which scripts run on each.

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{env, fmt, fs};

use anyhow::{Context, Result, ensure};
use classproof_asm::fixture::{self, Run};
use fastrand::Rng;

use super::invocation::quote;
use super::scratch::{self, Files};
use super::script::{self, Paragraph};
use super::sequence::{CommandSequence, Setup};
use super::summary::Summary;
use crate::classproof::REFERENCE;
use crate::jar::{self, Entry};
use crate::jdk::Jdk;
use crate::{changes, corpus, workspace};

const USAGE: &str = include_str!("../../compat/usage.txt");
const OPTIONS: &str = include_str!("../../compat/options.txt");
const SINGLE: &str = include_str!("../../compat/single.txt");
const PROVED: &str = include_str!("../../compat/proved.txt");
const CHANGES: &str = include_str!("../../compat/changes.txt");
const CORPUS: &str = include_str!("../../compat/corpus.txt");
const JAR: &str = include_str!("../../compat/jar.txt");

/// The JDKs that both binaries are given.
const RELEASES: [u32; 2] = [17, 25];

/// How many jars of the corpus are also used alone.
const SAMPLED_JARS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum InputSet {
    /// Help, `explain`, `micro`, stored files and failing uses
    Usage,
    /// The cases in fixtures/
    Fixtures,
    /// The library changes in changes/
    Changes,
    /// The jars of the corpus
    Corpus,
}

impl fmt::Display for InputSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl InputSet {
    pub(super) fn sequences(
        self,
        old_binary: &Path,
        jars: Option<&Path>,
        summary: &Summary,
    ) -> Result<Vec<CommandSequence>> {
        match self {
            Self::Usage => usage(old_binary),
            Self::Fixtures => fixtures(summary),
            Self::Changes => library_changes(),
            Self::Corpus => match jars {
                Some(directory) => jars_in(&path::absolute(directory)?),
                None => jars_in(&corpus::directory()?),
            },
        }
    }
}

/// Makes a sequence of each paragraph, with all of its commands.
fn in_full(script: &[Paragraph], setup: Setup) -> Vec<CommandSequence> {
    let setup = Arc::new(setup);
    let sequence =
        |it: &Paragraph| CommandSequence { setup: setup.clone(), commands: it.all_commands() };
    script.iter().map(sequence).collect()
}

/// Takes the first paragraph and `count` others, with one command for each line.
fn sampled(
    script: &[Paragraph],
    count: usize,
    setup: Setup,
    rng: &mut Rng,
) -> Vec<CommandSequence> {
    let setup = Arc::new(setup);
    let others = rng.choose_multiple(&script[1..], count);
    let sequence =
        |it: &Paragraph| CommandSequence { setup: setup.clone(), commands: it.sample(rng) };
    [&script[0]].into_iter().chain(others).map(sequence).collect()
}

fn find_jdk(release: u32) -> Result<Jdk, String> {
    Jdk::find(release).map_err(|missing| missing.to_string())
}

fn usage(old_binary: &Path) -> Result<Vec<CommandSequence>> {
    let root = workspace::root();
    let mut files = Files::new();
    for folder in ["examples/classes", "examples/micro", "formats"].map(Path::new) {
        for path in scratch::paths_below(&root.join(folder))?.iter().map(|it| folder.join(it)) {
            if root.join(&path).is_file() {
                files.push((path.clone(), fs::read(root.join(path))?));
            }
        }
    }
    for log in ["build.log", "cart.log", "edges.log"] {
        let path = root.join("crates/classproof/tests/cli/explain").join(log);
        let contents =
            fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        files.push((log.into(), contents));
    }
    let mapping =
        "shop.Till -> demo.Optimised:\n    java.lang.String hail(java.lang.Object) -> greet\n";
    files.push(("mapping.txt".into(), mapping.into()));
    files.extend(["not-a.jar", "not-a.class"].map(|name| (name.into(), "plain text\n".into())));

    let programs = files.iter().map(|(path, _)| path).filter(|it| it.starts_with("examples/micro"));
    let listing = Command::new(old_binary).arg("explain").output();
    let listing = listing.with_context(|| format!("cannot run {}", old_binary.display()))?.stdout;
    let listing = String::from_utf8(listing)?;
    let codes = listing.lines().filter_map(|line| line.split_whitespace().next());
    let lists = [("MICRO_PROGRAMS", alternatives(programs)), ("CODES", alternatives(codes))];
    let script = script::parse(&script::substitute(USAGE, &lists));
    let (name, jdk) = ("usage".into(), find_jdk(17));
    Ok(in_full(&script, Setup { group: "usage", name, jdk, files, variables: Vec::new() }))
}

fn alternatives(words: impl Iterator<Item = impl AsRef<std::ffi::OsStr>>) -> String {
    format!("{{{}}}", words.map(quote).collect::<Vec<_>>().join("|"))
}

/// Every command on every run would take hours, since each starts a process. So the runs of a
/// release get every command together, as a directory of jars, and each run alone gets a sample.
fn fixtures(summary: &Summary) -> Result<Vec<CommandSequence>> {
    let reference = env::var_os(REFERENCE).map(path::absolute).transpose()?;
    if reference.is_none() {
        summary.note(format!("fixtures: `verify --proved` left out, since {REFERENCE} is not set"));
    }
    let options = [OPTIONS, if reference.is_some() { PROVED } else { "" }].join("\n");
    let (together, alone) =
        (script::parse(&options), script::parse(&[SINGLE, &options].join("\n")));
    let reference = ("REFERENCE", quote(reference.unwrap_or_default()));

    let mut by_release = BTreeMap::<_, Vec<_>>::new();
    for run in fixture::load(&workspace::root().join("fixtures"))? {
        by_release.entry(run.release).or_default().push(run);
    }
    by_release.retain(|&release, _| RELEASES.contains(&release.into()));
    let (mut sequences, mut rng) = (Vec::new(), Rng::with_seed(1));
    for (release, runs) in by_release {
        let jdk = find_jdk(release.into());
        let setup = |group, name, files, [input, extension, class_path]: [&str; 3]| {
            let variables = vec![
                ("INPUT", input.into()),
                ("EXTENSION", extension.into()),
                ("CONTEXT", format!("--release {release} {class_path}")),
                ("CLASS", "Test".into()),
                reference.clone(),
            ];
            Setup { group, name, jdk: jdk.clone(), files, variables }
        };
        let (name, jars) = (format!("the fixtures for Java {release}"), runs.iter().map(as_jar));
        let all =
            setup("fixtures, together", name, jars.collect::<Result<_>>()?, ["jars", "d", ""]);
        sequences.extend(in_full(&together, all));
        for run in &runs {
            let input = ["Test.class", "class", "--classpath lib"];
            let one = setup("fixtures, each alone", run.to_string(), as_class_files(run), input);
            sequences.extend(sampled(&alone, 1, one, &mut rng));
        }
    }
    Ok(sequences)
}

fn as_jar(run: &Run) -> Result<(PathBuf, Vec<u8>)> {
    let entries: Vec<_> = (run.classes.iter())
        .map(|class| Entry::stored(&class.relative_path().to_string_lossy(), &class.bytes))
        .collect();
    let file = run.file.file_stem().unwrap_or_default().display();
    Ok((format!("jars/{file}/{}-{}.jar", run.name, run.version).into(), jar::write(&entries)?))
}

fn as_class_files(run: &Run) -> Files {
    let mut files =
        vec![("Test.class".into(), run.classes[0].bytes.clone()), ("lib/.keep".into(), vec![])];
    for class in &run.classes[1..] {
        files.push((Path::new("lib").join(class.relative_path()), class.bytes.clone()));
    }
    files
}

fn library_changes() -> Result<Vec<CommandSequence>> {
    let (script, jdks) = (script::parse(CHANGES), RELEASES.map(find_jdk));
    let (mut sequences, mut rng) = (Vec::new(), Rng::with_seed(1));
    for (name, built) in changes::built_cases(RELEASES[0])? {
        let paths = [("CLIENT", built.client), ("OLD", built.old), ("NEW", built.new)];
        let variables = paths.map(|(name, path)| (name, quote(path))).to_vec();
        let jdk = jdks[rng.usize(..jdks.len())].clone();
        let setup = Setup { group: "changes", name, jdk, files: Files::new(), variables };
        sequences.extend(sampled(&script, 2, setup, &mut rng));
    }
    Ok(sequences)
}

/// The jars are read where they lie. Only a jar that is used alone is copied, and may be changed.
fn jars_in(directory: &Path) -> Result<Vec<CommandSequence>> {
    let mut jars = workspace::sorted_entries(directory)?;
    jars.retain(|path| path.extension().is_some_and(|extension| extension == "jar"));
    ensure!(!jars.is_empty(), "{} holds no jar", directory.display());
    let setup = |group, path: &Path, file: (&str, Vec<u8>), class: &str| Setup {
        group,
        name: path.display().to_string(),
        jdk: find_jdk(17),
        files: vec![(file.0.into(), file.1)],
        variables: vec![("JARS", quote(directory)), ("CLASS", quote(class))],
    };

    let mut sequences = Vec::new();
    for path in jars.iter().step_by(jars.len().div_ceil(SAMPLED_JARS)) {
        let bytes = fs::read(path)?;
        if let Some(class) = middle_class(&bytes)? {
            let one = setup("corpus, single jars", path, ("app.jar", bytes), &class);
            sequences.extend(in_full(&script::parse(JAR), one));
        }
    }
    let list: Vec<_> = jars.iter().map(|jar| jar.to_string_lossy()).collect();
    let all = setup("corpus, together", directory, ("jars.txt", list.join("\n").into()), "");
    sequences.extend(in_full(&script::parse(CORPUS), all));
    Ok(sequences)
}

/// The binary name of the class of median size, if the jar has any class.
fn middle_class(bytes: &[u8]) -> Result<Option<String>> {
    let mut classes = Vec::new();
    for entry in jar::read(bytes)? {
        // A hyphen marks `META-INF`, `module-info` and `package-info`.
        if let Some(name) = entry.path.strip_suffix(".class").filter(|name| !name.contains('-')) {
            classes.push((entry.contents()?.len(), name.replace('/', ".")));
        }
    }
    classes.sort();
    Ok(classes.get(classes.len() / 2).map(|(_, name)| name.clone()))
}
