//! `CLASS.ch` and `CLASS.METHOD.cert`, the files of Rose's own verifier (7.5), for a single class.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Verifier;
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::Hierarchy;
use classproof_core::mutf8::{Text, encode};
use classproof_core::policy::Jvm;
use foldhash::HashMap;

use crate::files::{read_stored, read_text, replace_stored};
use crate::path_error::PathError;
use crate::source::{Container, Declaration, Kind};
use crate::system::System;

#[derive(Debug)]
pub struct ThesisFiles {
    directory: PathBuf,
    /// What each file's name starts with.
    stem: String,
    class: ClassFile,
    /// The file of each method with code, by the number of the method.
    paths: BTreeMap<u16, PathBuf>,
    texts: BTreeMap<u16, String>,
}

impl ThesisFiles {
    pub fn open(directory: &Path, input: &Path) -> Result<Self, PathError> {
        if Kind::of(input) != Some(Kind::Class) {
            return Err(PathError::at(input)("the thesis's files are for a single class file"));
        }
        let bytes = read_stored(input).map_err(PathError::at(input))?;
        let class = ClassFile::parse(bytes, Jvm::ANY)
            .map_err(|_| PathError::at(input)("it is malformed"))?;
        let stem = input.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut counts: HashMap<&[u8], usize> = HashMap::default();
        let paths = class.methods().filter(|it| it.has_code()).map(|method| {
            let count = *counts.entry(method.name()).and_modify(|it| *it += 1).or_insert(1);
            let overload = if count > 1 { format!(".{count}") } else { String::new() };
            (
                method.number(),
                directory.join(format!(
                    "{stem}.{}{overload}.cert",
                    file_name(method.name(), System::HOST)
                )),
            )
        });
        let paths = paths.collect();
        Ok(Self { directory: directory.into(), stem, paths, class, texts: BTreeMap::new() })
    }

    /// A method without a file needs nothing.
    pub(super) fn read(mut self) -> Result<Self, PathError> {
        for (&number, path) in &self.paths {
            self.texts.extend(read_if_there(path)?.map(|text| (number, text)));
        }
        Ok(self)
    }

    /// Each method with code has an entry in `texts`, which is `None` if the method has a fault.
    pub(crate) fn write(&self, texts: &[Option<String>]) -> Result<(), PathError> {
        std::fs::create_dir_all(&self.directory).map_err(PathError::at(&self.directory))?;
        let mut files =
            self.paths.values().zip(texts).filter_map(|(path, text)| Some((path, text.as_ref()?)));
        files.try_for_each(|(path, text)| {
            replace_stored(path, |out: &mut dyn Write| writeln!(out, "{text}"))
                .map_err(PathError::at(path))
        })
    }

    pub(super) fn certificate(
        &self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        verifier: &mut Verifier,
    ) -> Result<Vec<u8>, Fault> {
        let read =
            verifier.read_texts(class, hierarchy, |it| self.texts.get(&it.number()).cloned());
        read.map_err(|(number, cause)| {
            fault!(MalformedCertificate, "{}", PathError::at(&self.paths[&number])(cause))
        })
    }

    /// A stub for each class of `CLASS.ch`, if there is that file.
    pub fn hierarchy(&self) -> Result<Option<Container>, PathError> {
        let path = self.directory.join(format!("{}.ch", self.stem));
        let Some(text) = read_if_there(&path)? else { return Ok(None) };
        let relations = text.trim().strip_prefix('{').and_then(|it| it.strip_suffix('}'));
        let relations =
            relations.ok_or_else(|| PathError::at(&path)("expected a list in `{` and `}`"))?;
        let mut stubs = Container::of_stubs(format!("{}!/", path.display()));
        for relation in relations.split(',').map(str::trim).filter(|it| !it.is_empty()) {
            let wrong = || {
                PathError::at(&path)(format!(
                    "expected `LSubclass; <: LSuperclass;`, not `{relation}`"
                ))
            };
            let (below, above) = relation.split_once("<:").ok_or_else(wrong)?;
            let below = class_named(below).ok_or_else(wrong)?;
            if below == "java/lang/Object" {
                continue;
            }
            // The thesis has no interfaces, and lists them as classes.
            let (name, above) = (encode(below), class_named(above).ok_or_else(wrong)?);
            let is_interface = self.class.interface_names().any(|it| *it == *name);
            let stub = Declaration::bare(above, is_interface).stub(&name).ok_or_else(wrong)?;
            stubs.push_in_memory(below, &name, Ok(stub));
        }
        Ok(Some(stubs))
    }
}

fn class_named(descriptor: &str) -> Option<&str> {
    descriptor.trim().strip_prefix('L')?.strip_suffix(';').filter(|it| !it.contains(';'))
}

/// What a file system might take amiss is written as `%` and its code.
fn file_name(method: &[u8], system: System) -> String {
    let punctuation = if system == System::Windows { "_$-" } else { "_$<>-" };
    let is_plain = |it: char| it.is_alphanumeric() || punctuation.contains(it);
    let escape = |it: char| if is_plain(it) { it.into() } else { format!("%{:X}", u32::from(it)) };
    String::from(Text(method)).chars().map(escape).collect()
}

fn read_if_there(path: &Path) -> Result<Option<String>, PathError> {
    match read_text(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        text => text.map(Some).map_err(PathError::at(path)),
    }
}

#[test]
fn windows_has_no_angle_brackets_in_file_names() {
    assert_eq!(file_name(b"<init>", System::Unix), "<init>");
    assert_eq!(file_name(b"<init>", System::Windows), "%3Cinit%3E");
}
