//! Every listed class by number, and the one that each name finds.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use classproof_core::classfile::ModuleInfo;
use classproof_core::hierarchy::ClassId;
use foldhash::HashMap;
use foldhash::fast::FixedState;
use hashbrown::{HashTable, hash_table};

use super::lazy_image::LazyImage;
use super::platform_packages::PlatformPackages;
use crate::source::{Container, Entry, Platform, Span, Visibility};

/// The inputs have the first numbers, in their order, and the JDK's image has the last.
#[derive(Debug)]
pub(crate) struct NameIndex {
    containers: Vec<Container>,
    /// Where each class of `containers` is.
    positions: Vec<Position>,
    image: Option<LazyImage>,
    inputs: usize,
    by_name: HashTable<ClassId>,
    /// For each class of `containers`, whether its name finds it.
    is_found: Vec<bool>,
    /// The names that only a module's package keeps from finding a class, each with the first such.
    hidden: HashMap<Box<[u8]>, (ClassId, Arc<ModuleInfo>)>,
    /// The classes that their names do not find, in order of name and then of number.
    shadowed: OnceLock<Vec<ClassId>>,
    /// The classes of resources, in the same order. They are not among the shadowed.
    in_resources: OnceLock<Vec<ClassId>>,
}

#[derive(Clone, Debug)]
struct Position {
    container: u32,
    entry: u32,
    /// A copy from the entry, which saves each lookup a cache miss.
    name: Span,
}

/// The order in which containers are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum SearchOrder {
    Platform,
    Application,
    Last,
    Never,
}

impl SearchOrder {
    fn of(container: &Container) -> Self {
        match (&container.module, &container.visibility) {
            (_, Visibility::Resource(_)) => Self::Never,
            (_, Visibility::SearchedLast) => Self::Last,
            (Some(_), _) => Self::Platform,
            (None, _) => Self::Application,
        }
    }
}

impl NameIndex {
    /// A name finds a class of the platform first, then of the inputs unless they are isolated,
    /// then of the class path. The platform includes the modules among the inputs. No name finds
    /// a class of a resource. With `hides_packages`, a name in a package of the
    /// platform finds nothing else.
    pub(crate) fn new(
        inputs: Vec<Container>,
        platform: Platform,
        class_path: Vec<Container>,
        isolate: bool,
        hides_packages: bool,
    ) -> Self {
        let unsearched = if isolate { inputs.len() } else { 0 };
        let input_classes = inputs.iter().map(|container| container.entries.len()).sum();
        let containers: Vec<Container> =
            inputs.into_iter().chain(platform.containers).chain(class_path).collect();
        let mut positions = Vec::with_capacity(containers.iter().map(|it| it.entries.len()).sum());
        let mut ranges: Vec<(SearchOrder, Range<u32>)> = Vec::new();
        for (container, number) in containers.iter().zip(0..) {
            let start = positions.len() as u32;
            let position =
                |(it, entry): (&Entry, u32)| Position { container: number, entry, name: it.name };
            positions.extend(container.entries.iter().zip(0..).map(position));
            ranges.push((SearchOrder::of(container), start..positions.len() as u32));
        }
        let searched = &mut ranges[unsearched..];
        searched.sort_by_key(|&(rank, _)| rank);

        let packages = hides_packages
            .then(|| PlatformPackages::new(&containers[unsearched..], platform.image.as_ref()));
        let (by_name, is_found, hidden, shadowed, in_resources) = Default::default();
        let image = platform.image.map(LazyImage::new);
        let mut index = Self {
            containers,
            positions,
            image,
            inputs: input_classes,
            by_name,
            is_found,
            hidden,
            shadowed,
            in_resources,
        };
        index.enter_names(searched, &packages.unwrap_or_default());
        index
    }

    /// Builds the table of names. Each range holds the classes of one container.
    fn enter_names(&mut self, ranges: &[(SearchOrder, Range<u32>)], packages: &PlatformPackages) {
        let mut by_name = HashTable::with_capacity(ranges.iter().map(|(_, it)| it.len()).sum());
        let (mut is_found, mut hidden) = (vec![false; self.positions.len()], HashMap::default());
        for (rank, range) in ranges.iter().filter(|(rank, _)| *rank != SearchOrder::Never) {
            // Of two entries with one path in an archive, the JVM takes the later.
            for class in range.clone().rev().map(ClassId) {
                let (name, is_of_platform) = (self.name(class), *rank == SearchOrder::Platform);
                if name.is_empty() || !is_of_platform && self.find_in_image(name).is_some() {
                    continue;
                }
                let is_same = |&other: &ClassId| self.name(other) == name;
                let slot = by_name.entry(hash(name), is_same, |&other| hash(self.name(other)));
                let hash_table::Entry::Vacant(slot) = slot else { continue };
                let (container, entry) = self.entry(class);
                match packages.hiding(container, entry).filter(|_| !is_of_platform) {
                    Some(module) => {
                        _ = hidden.entry(name.into()).or_insert((class, module.clone()));
                    }
                    None => is_found[slot.insert(class).get().0 as usize] = true,
                }
            }
        }
        (self.by_name, self.is_found, self.hidden) = (by_name, is_found, hidden);
    }

    pub(super) fn hidden(&self, name: &[u8]) -> Option<(ClassId, &ModuleInfo)> {
        self.hidden.get(name).map(|(class, module)| (*class, &**module))
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len() + self.image.as_ref().map_or(0, LazyImage::len)
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(super) fn find(&self, name: &[u8]) -> Option<ClassId> {
        let listed = self.by_name.find(hash(name), |&class| self.name(class) == name);
        listed.copied().or_else(|| self.find_in_image(name))
    }

    fn find_in_image(&self, name: &[u8]) -> Option<ClassId> {
        Some(ClassId(self.positions.len() as u32 + self.image.as_ref()?.find(name)?))
    }

    /// Whether the name of an input finds it, and no other class.
    pub(super) fn is_found(&self, input: ClassId) -> bool {
        self.is_found[input.0 as usize]
    }

    /// The classes that their names find, except those of the image.
    pub(super) fn found(&self) -> impl Iterator<Item = ClassId> {
        (0..self.positions.len() as u32).map(ClassId).filter(|&class| self.is_found(class))
    }

    pub(super) fn entry(&self, class: ClassId) -> (&Container, &Entry) {
        match (class.0.checked_sub(self.positions.len() as u32), &self.image) {
            (Some(number), Some(image)) => image.entry(number),
            _ => {
                let Position { container, entry, .. } = self.positions[class.0 as usize];
                let container = &self.containers[container as usize];
                (container, &container.entries[entry as usize])
            }
        }
    }

    /// The name of a class that is not in the image, which is quicker to get than its entry.
    #[inline]
    pub(super) fn listed_name(&self, class: ClassId) -> Option<&[u8]> {
        let position = self.positions.get(class.0 as usize)?;
        Some(self.containers[position.container as usize].text(position.name))
    }

    #[inline]
    fn name(&self, listed: ClassId) -> &[u8] {
        self.listed_name(listed).unwrap_or_default()
    }

    /// The class of this name in the container of `class`, if it is shadowed.
    pub(super) fn shadowed_beside(&self, class: ClassId, name: &[u8]) -> Option<ClassId> {
        let container = |class: &ClassId| self.positions[class.0 as usize].container;
        let copies = self.shadowed(name);
        let up_to_own = &copies[..copies.partition_point(|it| container(it) <= container(&class))];
        up_to_own.last().filter(|it| container(it) == container(&class)).copied()
    }

    /// The classes that have this name, but are not found by it.
    pub(super) fn shadowed(&self, name: &[u8]) -> &[ClassId] {
        self.named(self.all_shadowed(), name)
    }

    pub(super) fn all_shadowed(&self) -> &[ClassId] {
        self.shadowed
            .get_or_init(|| self.sorted(|it| !self.is_found(it) && !self.is_in_resource(it)))
    }

    /// The classes of this name in all resources.
    pub(super) fn in_resources(&self, name: &[u8]) -> &[ClassId] {
        self.named(
            self.in_resources.get_or_init(|| self.sorted(|it| self.is_in_resource(it))),
            name,
        )
    }

    pub(super) fn is_in_resource(&self, class: ClassId) -> bool {
        let container = self.positions.get(class.0 as usize).map(|it| it.container as usize);
        container
            .is_some_and(|it| matches!(self.containers[it].visibility, Visibility::Resource(_)))
    }

    /// The listed classes that are `wanted`, in order of name and then of number.
    fn sorted(&self, wanted: impl Fn(ClassId) -> bool) -> Vec<ClassId> {
        let listed = (0..self.positions.len() as u32).map(ClassId);
        let mut classes: Vec<ClassId> = listed.filter(|&class| wanted(class)).collect();
        classes.sort_by_key(|&class| self.name(class));
        classes
    }

    fn named<'a>(&self, sorted: &'a [ClassId], name: &[u8]) -> &'a [ClassId] {
        let rest = &sorted[sorted.partition_point(|&class| self.name(class) < name)..];
        &rest[..rest.partition_point(|&class| self.name(class) == name)]
    }
}

fn hash(name: &[u8]) -> u64 {
    FixedState::default().hash_one(name)
}
