//! Small applications for tests, as directories on disk.

use std::fs;
use std::sync::Arc;

use classproof_core::classfile::MAGIC;
use classproof_core::classfile::writer::{PoolWriter, Writer};
use classproof_core::hierarchy::ClassId;
use classproof_link::{ClassSource, LoaderId};
use tempfile::TempDir;

use crate::catalog::{Catalog, Delegation, NameIndex, OnDemandClasses, SearchRules};
use crate::source::{self, Container, Platform, Purpose};

pub(super) struct SampleApplication {
    pub(super) catalog: Catalog,
    _directory: TempDir,
}

impl SampleApplication {
    /// The first part of each path is a container, such as `a.jar`.
    pub(super) fn new(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let directory = TempDir::new().unwrap();
        let mut roots = Vec::new();
        for (path, content) in files {
            let file = directory.path().join(path);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, content).unwrap();
            roots.push(directory.path().join(path.split('/').next().unwrap()));
        }
        roots.dedup();
        let containers =
            roots.iter().flat_map(|it| source::open(it, Purpose::Input, 17).containers);
        Self { catalog: catalog_of(containers.collect()), _directory: directory }
    }

    pub(super) fn class(&self, name: &str) -> ClassId {
        self.catalog.reader().find(LoaderId::APPLICATION, name.as_bytes()).unwrap()
    }
}

pub(super) fn catalog_of(containers: Vec<Container>) -> Catalog {
    let rules =
        SearchRules { isolate: false, hides_packages: false, delegation: Delegation::default() };
    let index = NameIndex::new(containers, Platform::default(), Vec::new(), rules);
    Catalog::new(index, Arc::new(OnDemandClasses::new(Vec::new())))
}

/// A class with these annotations, and a native method for each list in `methods`. An annotation
/// is written as `a/B name=a/C.class name=text`, and each of its values is put in an array.
pub(super) fn annotated_class(name: &str, annotations: &[&str], methods: &[&[&str]]) -> Vec<u8> {
    let (mut pool, mut body) = (PoolWriter::default(), Writer::default());
    let [this, object] = [name, "java/lang/Object"].map(|it| pool.class(it.as_bytes()).unwrap());
    let mut utf8 = |text: &str| pool.utf8(text.as_bytes()).unwrap();
    body.words(&[0x21, this, object, 0, 0, methods.len() as u16]);
    for (number, annotations) in methods.iter().enumerate() {
        body.words(&[0x101, utf8(&format!("m{number}")), utf8("()V")]);
        write_annotations(&mut body, annotations, &mut utf8);
    }
    write_annotations(&mut body, annotations, &mut utf8);
    class_file(&pool, &body)
}

fn write_annotations(body: &mut Writer, annotations: &[&str], utf8: &mut impl FnMut(&str) -> u16) {
    body.u16(1);
    body.attribute(utf8("RuntimeVisibleAnnotations"), |out| {
        out.u16(annotations.len() as u16);
        for annotation in annotations {
            let words: Vec<&str> = annotation.split(' ').collect();
            out.words(&[utf8(&format!("L{};", words[0])), words.len() as u16 - 1]);
            for (element, value) in words.iter().filter_map(|it| it.split_once('=')) {
                let class = value.strip_suffix(".class").map(|it| format!("L{it};"));
                out.u16(utf8(element));
                out.bytes(if class.is_some() { b"[\0\x01c" } else { b"[\0\x01s" });
                out.u16(utf8(class.as_deref().unwrap_or(value)));
            }
        }
    });
}

fn class_file(pool: &PoolWriter<'_>, body: &Writer) -> Vec<u8> {
    let mut file = Writer(MAGIC.into());
    file.words(&[0, 52, pool.count()]);
    file.bytes(pool.added());
    file.bytes(&body.0);
    file.0
}

pub(super) fn shown(names: &[Box<[u8]>]) -> Vec<&str> {
    names.iter().map(|it| str::from_utf8(it).unwrap()).collect()
}
