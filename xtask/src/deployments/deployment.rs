//! A generated deployment: its files, and how `link` and the JVM are told of them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use libdeflater::Compressor;

use super::classes::{ClassDeclaration, ClassRole};
use crate::jar::{self, Entry};

#[derive(Default)]
pub(super) struct Deployment {
    /// What the report counts it as.
    pub kind: &'static str,
    /// The arguments of `link`, with paths that are relative to the deployment's directory.
    pub link_arguments: Vec<String>,
    /// Those of `java`, if the deployment is modular and so needs a JVM of its own.
    pub launch: Option<Launch>,
    /// The sources of the classes that `link` must judge.
    pub input_classes: BTreeSet<String>,
    /// What `Plan.java` reads.
    plan: Vec<String>,
    listing: String,
    /// Paths with `!/` for each level of archive, and contents. Archives keep this order.
    files: Vec<(String, Vec<u8>)>,
}

/// How `java` starts a modular deployment.
pub(super) struct Launch {
    pub options: Vec<String>,
    pub class_path: Vec<String>,
    /// `MODULE/CLASS`. Without one, the oracle is the main class.
    pub main: Option<String>,
}

/// Where the classes of a site lie.
#[derive(Clone)]
pub(super) struct ClassRoot {
    /// The start of their sources, such as `app.war!/WEB-INF/classes/`.
    pub prefix: String,
    pub loader: String,
    pub is_input: bool,
}

impl ClassRoot {
    /// The prefix for a jar or a directory.
    pub(super) fn prefix_of(path: &str) -> String {
        format!("{path}{}", if path.ends_with(".jar") { "!/" } else { "/" })
    }
}

impl Deployment {
    pub(super) fn new(kind: &'static str, link_arguments: Vec<String>) -> Self {
        Self { kind, link_arguments, ..Self::default() }
    }

    pub(super) fn add_loader(&mut self, name: &str, parent: &str, is_child_first: bool) {
        let order = if is_child_first { "child-first" } else { "parent-first" };
        self.plan.push(["loader", name, parent, order].join("\t"));
    }

    /// A loader must get its classes in the order in which it searches them.
    pub(super) fn add_class(&mut self, root: &ClassRoot, class: &ClassDeclaration) -> Result<()> {
        let source = format!("{}{}.class", root.prefix, class.name);
        // The JVM ignores this attribute. By it, the oracle tells the copies of a class apart.
        let text = class.to_string().replacen('\n', &format!("\nattribute Source <{source}>\n"), 1);
        self.add_assembled(&source, &text)?;
        let name = class.name.replace('/', ".");
        let probes = Vec::from_iter(class.probe_names()).join(" ");
        let callers = Vec::from_iter(class.caller_names()).join(" ");
        self.plan.push(["class", &root.loader, &source, &name, &probes, &callers].join("\t"));
        let line = format!("descriptor-type\t{name}");
        if class.role == ClassRole::DescriptorType && !self.plan.contains(&line) {
            self.plan.push(line);
        }
        self.input_classes.extend(root.is_input.then_some(source));
        Ok(())
    }

    pub(super) fn add_assembled(&mut self, path: &str, text: &str) -> Result<()> {
        let classes = classproof_asm::assemble(text);
        let mut classes = classes.with_context(|| format!("cannot assemble\n{text}"))?;
        self.add_file(path, classes.remove(0).bytes);
        self.listing += &format!("// {path}\n{text}\n");
        Ok(())
    }

    pub(super) fn add_file(&mut self, path: &str, contents: impl Into<Vec<u8>>) {
        self.files.push((path.to_owned(), contents.into()));
    }

    pub(super) fn write(&self, directory: &Path) -> Result<()> {
        let files: Vec<_> =
            self.files.iter().map(|(path, bytes)| (&path[..], &bytes[..])).collect();
        let mut files = pack(&files, &mut Compressor::default())?;
        files.push(("plan.txt", self.plan.join("\n").into()));
        files.push(("classes.txt", self.listing.clone().into()));
        for (path, contents) in files {
            let path = directory.join(path);
            fs::create_dir_all(path.parent().expect("it lies in the directory"))?;
            fs::write(path, contents)?;
        }
        Ok(())
    }
}

/// Replaces the files that lie in archives by those archives.
fn pack<'a>(
    files: &[(&'a str, &[u8])],
    compressor: &mut Compressor,
) -> Result<Vec<(&'a str, Vec<u8>)>> {
    let mut packed = Vec::new();
    for &(path, contents) in files {
        match path.split_once("!/") {
            None => packed.push((path, contents.to_vec())),
            Some((archive, _)) if packed.iter().any(|&(done, _)| done == archive) => {}
            Some((archive, _)) => {
                let inside = files.iter().filter_map(|&(path, contents)| {
                    Some((path.strip_prefix(archive)?.strip_prefix("!/")?, contents))
                });
                let entries = pack(&Vec::from_iter(inside), compressor)?;
                let entries =
                    entries.iter().map(|(path, it)| Entry::deflated(path, it, compressor));
                packed.push((archive, jar::write(&Vec::from_iter(entries))?));
            }
        }
    }
    Ok(packed)
}
