//! Every listed class by number, and the one that each name finds.

use std::hash::BuildHasher;
use std::ops::Range;

use classproof_core::classfile::ModuleInfo;
use classproof_core::hierarchy::ClassId;
use foldhash::fast::FixedState;
use hashbrown::hash_table::{self, HashTable};

use crate::source::{Container, Entry};

/// The inputs have the first numbers, in their order.
#[derive(Debug)]
pub(crate) struct Catalog {
    containers: Vec<Container>,
    /// By class: its container, and its place in that.
    places: Vec<(u32, u32)>,
    inputs: usize,
    by_name: HashTable<ClassId>,
    /// By class: whether its name finds it.
    is_found: Vec<bool>,
}

impl Catalog {
    /// A name finds a class of the platform first, then of the inputs unless they are isolated,
    /// then of the class path. The platform includes the modules among the inputs.
    pub(crate) fn new(inputs: Vec<Container>, others: Vec<Container>, isolate: bool) -> Self {
        let input_containers = inputs.len();
        let input_classes = inputs.iter().map(|container| container.entries.len()).sum();
        let containers: Vec<Container> = inputs.into_iter().chain(others).collect();
        let mut places = Vec::new();
        let mut ranges: Vec<(bool, Range<u32>)> = Vec::new();
        for (container, number) in containers.iter().zip(0..) {
            let start = places.len() as u32;
            places.extend((0..container.entries.len() as u32).map(|entry| (number, entry)));
            if !isolate || number as usize >= input_containers {
                ranges.push((container.module.is_none(), start..places.len() as u32));
            }
        }
        ranges.sort_by_key(|&(is_application, _)| is_application);

        let mut by_name = HashTable::with_capacity(places.len());
        let mut is_found = vec![false; places.len()];
        let (inputs, empty) = (input_classes, HashTable::new());
        let catalog = Self { containers, places, inputs, by_name: empty, is_found: Vec::new() };
        // Of two entries with one path in an archive, the JVM takes the later.
        for class in ranges.into_iter().flat_map(|(_, range)| range.rev()).map(ClassId) {
            let name = catalog.name(class);
            let is_same = |&other: &ClassId| catalog.name(other) == name;
            if let hash_table::Entry::Vacant(slot) =
                by_name.entry(hash(name), is_same, |&other| hash(catalog.name(other)))
                && !name.is_empty()
            {
                slot.insert(class);
                is_found[class.0 as usize] = true;
            }
        }
        Self { by_name, is_found, ..catalog }
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<ClassId> {
        self.by_name.find(hash(name), |&class| self.name(class) == name).copied()
    }

    /// Whether its name finds it, and no other class.
    pub(crate) fn is_found(&self, class: ClassId) -> bool {
        self.is_found[class.0 as usize]
    }

    pub(crate) fn entry(&self, class: ClassId) -> (&Container, &Entry) {
        let (container, entry) = self.places[class.0 as usize];
        let container = &self.containers[container as usize];
        (container, &container.entries[entry as usize])
    }

    /// The name that its path gives it. Empty if there is none.
    pub(crate) fn name(&self, class: ClassId) -> &[u8] {
        let (container, entry) = self.entry(class);
        container.class_name(entry)
    }

    /// Its module, if it is a class of the platform.
    pub(crate) fn module(&self, class: ClassId) -> Option<&ModuleInfo> {
        self.entry(class).0.module.as_ref()
    }

    pub(crate) fn source(&self, class: ClassId) -> String {
        let (container, entry) = self.entry(class);
        let (prefix, path) = container.source(entry);
        [prefix, &path].concat()
    }
}

fn hash(name: &[u8]) -> u64 {
    FixedState::default().hash_one(name)
}
