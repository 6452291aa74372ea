//! Every listed class by number, and the one that each name finds.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::OnceLock;

use classproof_core::classfile::ModuleInfo;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::lazy_image::LazyImage;
use crate::source::{Container, Entry, Platform, Span};

/// The inputs have the first numbers, in their order, and the JDK's image has the last.
#[derive(Debug)]
pub(crate) struct Catalog {
    containers: Vec<Container>,
    /// By class, for those in `containers`.
    places: Vec<Place>,
    image: Option<LazyImage>,
    inputs: usize,
    by_name: HashTable<ClassId>,
    /// By class: whether its name finds it.
    is_found: Vec<bool>,
    /// The others, in order of name and then of number.
    shadowed: OnceLock<Vec<ClassId>>,
}

#[derive(Clone, Debug)]
struct Place {
    container: u32,
    entry: u32,
    /// A copy from the entry, which saves each lookup a cache miss.
    name: Span,
}

/// The order in which containers are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Platform,
    Application,
    Resource,
}

impl Rank {
    fn of(container: &Container) -> Self {
        match (&container.module, container.is_resource) {
            (_, true) => Self::Resource,
            (Some(_), _) => Self::Platform,
            (None, _) => Self::Application,
        }
    }
}

impl Catalog {
    /// A name finds a class of the platform first, then of the inputs unless they are isolated,
    /// then of the class path. The platform includes the modules among the inputs. Archives that
    /// are mere resources of an input come last.
    pub(crate) fn new(
        inputs: Vec<Container>,
        platform: Platform,
        class_path: Vec<Container>,
        isolate: bool,
    ) -> Self {
        let unsearched = if isolate { inputs.len() } else { 0 };
        let input_classes = inputs.iter().map(|container| container.entries.len()).sum();
        let containers: Vec<Container> =
            inputs.into_iter().chain(platform.containers).chain(class_path).collect();
        let mut places = Vec::with_capacity(containers.iter().map(|it| it.entries.len()).sum());
        let mut ranges: Vec<(Rank, Range<u32>)> = Vec::new();
        for (container, number) in containers.iter().zip(0..) {
            let start = places.len() as u32;
            let place =
                |(it, entry): (&Entry, u32)| Place { container: number, entry, name: it.name };
            places.extend(container.entries.iter().zip(0..).map(place));
            ranges.push((Rank::of(container), start..places.len() as u32));
        }
        let searched = &mut ranges[unsearched..];
        searched.sort_by_key(|&(rank, _)| rank);

        let (by_name, is_found, shadowed) = Default::default();
        let image = platform.image.map(LazyImage::new);
        let catalog =
            Self { containers, places, image, inputs: input_classes, by_name, is_found, shadowed };
        let (by_name, is_found) = catalog.index(searched);
        Self { by_name, is_found, ..catalog }
    }

    /// Each range is of one container.
    fn index(&self, ranges: &[(Rank, Range<u32>)]) -> (HashTable<ClassId>, Vec<bool>) {
        let mut by_name = HashTable::with_capacity(ranges.iter().map(|(_, it)| it.len()).sum());
        let mut is_found = vec![false; self.places.len()];
        for (rank, range) in ranges {
            // Of two entries with one path in an archive, the JVM takes the later.
            for class in range.clone().rev().map(ClassId) {
                let name = self.name(class);
                if name.is_empty() || *rank != Rank::Platform && self.find_in_image(name).is_some()
                {
                    continue;
                }
                let is_same = |&other: &ClassId| self.name(other) == name;
                let slot = by_name.entry(hash(name), is_same, |&other| hash(self.name(other)));
                is_found[class.0 as usize] = *slot.or_insert(class).get() == class;
            }
        }
        (by_name, is_found)
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len() + self.image.as_ref().map_or(0, LazyImage::len)
    }

    pub(crate) fn inputs(&self) -> impl ExactSizeIterator<Item = ClassId> + use<> {
        (0..self.inputs as u32).map(ClassId)
    }

    pub(crate) fn is_input(&self, class: ClassId) -> bool {
        (class.0 as usize) < self.inputs
    }

    /// Whether it is a class of the platform, and not one that an input has put in its place.
    pub(crate) fn is_of_jdk(&self, class: ClassId) -> bool {
        !self.is_input(class) && self.module(class).is_some()
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<ClassId> {
        let listed = self.by_name.find(hash(name), |&class| self.name(class) == name);
        listed.copied().or_else(|| self.find_in_image(name))
    }

    fn find_in_image(&self, name: &[u8]) -> Option<ClassId> {
        Some(ClassId(self.places.len() as u32 + self.image.as_ref()?.find(name)?))
    }

    /// Whether the name of an input finds it, and no other class.
    pub(crate) fn is_found(&self, input: ClassId) -> bool {
        self.is_found[input.0 as usize]
    }

    pub(crate) fn entry(&self, class: ClassId) -> (&Container, &Entry) {
        match (class.0.checked_sub(self.places.len() as u32), &self.image) {
            (Some(number), Some(image)) => image.entry(number),
            _ => {
                let Place { container, entry, .. } = self.places[class.0 as usize];
                let container = &self.containers[container as usize];
                (container, &container.entries[entry as usize])
            }
        }
    }

    /// The name that its path gives it. Empty if there is none.
    #[inline]
    pub(crate) fn name(&self, class: ClassId) -> &[u8] {
        if let Some(place) = self.places.get(class.0 as usize) {
            return self.containers[place.container as usize].text(place.name);
        }
        let (container, entry) = self.entry(class);
        container.class_name(entry)
    }

    /// Its module, if it is a class of the platform.
    pub(crate) fn module(&self, class: ClassId) -> Option<&ModuleInfo> {
        self.entry(class).0.module.as_deref()
    }

    /// The module, archive or directory that it is in, or else its own file.
    pub(crate) fn supplier(&self, class: ClassId) -> String {
        match self.module(class).filter(|module| !module.name.is_empty()) {
            Some(module) => Text(&module.name).into(),
            None => self.entry(class).0.name().into(),
        }
    }

    /// The class of this name in the container of `class`, if it is shadowed.
    pub(super) fn shadowed_beside(&self, class: ClassId, name: &[u8]) -> Option<ClassId> {
        let container = |class: &ClassId| self.places[class.0 as usize].container;
        let copies = self.shadowed_named(name);
        let up_to_own = &copies[..copies.partition_point(|it| container(it) <= container(&class))];
        up_to_own.last().filter(|it| container(it) == container(&class)).copied()
    }

    /// The classes of this name that it does not find.
    pub(crate) fn shadowed_copies(&self, name: &[u8]) -> impl Iterator<Item = ClassId> {
        self.shadowed_named(name).iter().copied()
    }

    fn shadowed_named(&self, name: &[u8]) -> &[ClassId] {
        let shadowed = self.shadowed.get_or_init(|| {
            let listed = (0..self.places.len() as u32).map(ClassId);
            let mut shadowed: Vec<ClassId> =
                listed.filter(|&class| !self.is_found(class)).collect();
            shadowed.sort_by_key(|&class| self.name(class));
            shadowed
        });
        let rest = &shadowed[shadowed.partition_point(|&class| self.name(class) < name)..];
        &rest[..rest.partition_point(|&class| self.name(class) == name)]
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
