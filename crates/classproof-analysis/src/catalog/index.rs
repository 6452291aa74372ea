//! Every listed class by number, and the one that each name finds for each loader.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use classproof_core::classfile::ModuleInfo;
use classproof_core::hierarchy::ClassId;
use classproof_link::LoaderId;
use foldhash::HashMap;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::lazy_image::LazyImage;
use super::loaders::{Delegation, LoaderTree};
use super::module_packages::ModulePackages;
use crate::source::{Container, DefiningLoader, Entry, Platform, Span, Visibility};

/// The inputs have the first numbers, in their order, and the JDK's image has the last.
#[derive(Debug)]
pub(crate) struct NameIndex {
    containers: Vec<Container>,
    pub(super) loaders: LoaderTree,
    /// The defining loader of each container.
    loader_of_container: Vec<LoaderId>,
    /// Where each class of `containers` is.
    positions: Vec<Position>,
    image: Option<LazyImage>,
    inputs: usize,
    /// For each loader, the classes that it defines. Those that it leaves to its parent are not here,
    /// so a search from a loader upwards is right for either order of delegation.
    by_name: Vec<HashTable<ClassId>>,
    /// For each class of `containers`, whether its name finds it for its own loader.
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

/// The order in which the containers of one loader are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum SearchOrder {
    Patch,
    Platform,
    Application,
    Last,
}

impl SearchOrder {
    fn of(container: &Container) -> Self {
        match container.visibility {
            Visibility::SearchedFirst => Self::Patch,
            Visibility::SearchedLast | Visibility::Resource(_) => Self::Last,
            Visibility::Searched if container.is_of_platform() => Self::Platform,
            Visibility::Searched => Self::Application,
        }
    }
}

/// What decides which class a name finds, besides the containers themselves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchRules {
    /// Whether no name finds an input.
    pub(crate) isolate: bool,
    /// Whether a name in a package of a module finds nothing on the class path.
    pub(crate) hides_packages: bool,
    pub(crate) delegation: Delegation,
}

impl NameIndex {
    /// Every loader asks the platform first, which includes the JDK's modules among the inputs. Within
    /// a loader, the inputs come before the class path. No name finds a class of a resource.
    pub(crate) fn new(
        inputs: Vec<Container>,
        platform: Platform,
        class_path: Vec<Container>,
        rules: SearchRules,
    ) -> Self {
        let unsearched = if rules.isolate { inputs.len() } else { 0 };
        let input_classes = inputs.iter().map(|container| container.entries.len()).sum();
        let containers: Vec<Container> =
            inputs.into_iter().chain(platform.containers).chain(class_path).collect();
        let mut positions = Vec::with_capacity(containers.iter().map(|it| it.entries.len()).sum());
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for (container, number) in containers.iter().zip(0..) {
            let start = positions.len() as u32;
            let position =
                |(it, entry): (&Entry, u32)| Position { container: number, entry, name: it.name };
            positions.extend(container.entries.iter().zip(0..).map(position));
            ranges.push(start..positions.len() as u32);
        }
        let packages = rules
            .hides_packages
            .then(|| ModulePackages::new(&containers[unsearched..], platform.image.as_ref()));
        let loaders = LoaderTree::new(&containers[unsearched..], rules.delegation);
        let (hidden, shadowed, in_resources) = Default::default();
        let mut index = Self {
            loader_of_container: containers.iter().map(|it| loaders.id(&it.loader)).collect(),
            by_name: vec![HashTable::new(); loaders.len()],
            is_found: vec![false; positions.len()],
            containers,
            loaders,
            positions,
            image: platform.image.map(LazyImage::new),
            inputs: input_classes,
            hidden,
            shadowed,
            in_resources,
        };
        index.enter_names(
            ranges.into_iter().enumerate().skip(unsearched),
            &packages.unwrap_or_default(),
        );
        index
    }

    /// Builds the tables of names from containers, each given by its number and its classes.
    fn enter_names(
        &mut self,
        containers: impl Iterator<Item = (usize, Range<u32>)>,
        packages: &ModulePackages,
    ) {
        let mut searched: Vec<_> =
            containers.filter(|&(it, _)| !self.containers[it].is_resource()).collect();
        // A parent is complete before its children are entered.
        searched.sort_by_cached_key(|&(container, _)| {
            let order = SearchOrder::of(&self.containers[container]);
            let depth = self.loaders.searched_by(self.loader_of_container[container]).count();
            (order > SearchOrder::Platform, depth, order)
        });
        let mut sizes = vec![0; self.loaders.len()];
        for (container, classes) in &searched {
            sizes[self.loader_of_container[*container].0 as usize] += classes.len();
        }
        self.by_name = sizes.into_iter().map(HashTable::with_capacity).collect();
        for (container, classes) in searched {
            // Of two entries with one path in an archive, the JVM takes the later.
            for class in classes.rev().map(ClassId) {
                self.enter(class, self.loader_of_container[container], packages);
            }
        }
    }

    /// Enters a class under its name, unless its loader takes another for that name.
    fn enter(&mut self, class: ClassId, loader: LoaderId, packages: &ModulePackages) {
        let (name, (container, entry)) = (self.name(class), self.entry(class));
        let (hash, is_first) = (hash(name), SearchOrder::of(container) <= SearchOrder::Platform);
        let rival = self
            .find_listed(loader, name, hash)
            .or_else(|| self.find_in_image(name).filter(|_| !is_first));
        let is_preferred = |rival: ClassId| {
            self.defining_loader(rival) != loader
                && self.loaders.prefers(container, name, self.entry(rival).0)
        };
        if name.is_empty() || !rival.is_none_or(is_preferred) {
            return;
        }
        // Only the launcher's own loader leaves whole packages to the platform.
        let is_of_launcher = container.loader == DefiningLoader::Application
            && self.loaders.parent(loader) == Some(LoaderId::PLATFORM);
        if let Some(module) = packages.hiding(container, entry).filter(|_| is_of_launcher) {
            let (name, module) = (name.into(), module.clone());
            self.hidden.entry(name).or_insert((class, module));
        } else {
            self.by_name[loader.0 as usize]
                .insert_unique(hash, class, |_| unreachable!("it has room for all"));
            self.is_found[class.0 as usize] = true;
        }
    }

    pub(super) fn hidden(&self, name: &[u8]) -> Option<(ClassId, &ModuleInfo)> {
        self.hidden.get(name).map(|(class, module)| (*class, &**module))
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len() + self.image.as_ref().map_or(0, LazyImage::len)
    }

    pub(super) fn containers(&self) -> &[Container] {
        &self.containers
    }

    pub(super) fn container_of(&self, class: ClassId) -> Option<usize> {
        self.positions.get(class.0 as usize).map(|position| position.container as usize)
    }

    pub(super) fn loader_of_container(&self, container: usize) -> LoaderId {
        self.loader_of_container[container]
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(super) fn find(&self, initiating: LoaderId, name: &[u8]) -> Option<ClassId> {
        self.find_listed(initiating, name, hash(name)).or_else(|| self.find_in_image(name))
    }

    #[inline]
    fn find_listed(&self, initiating: LoaderId, name: &[u8], hash: u64) -> Option<ClassId> {
        // The platform's table is empty if its classes are in an image.
        let mut with_classes = self
            .loaders
            .searched_by(initiating)
            .filter(|it| !self.by_name[it.0 as usize].is_empty());
        with_classes.find_map(|loader| self.defined_by(loader, name, hash))
    }

    #[inline]
    fn defined_by(&self, loader: LoaderId, name: &[u8], hash: u64) -> Option<ClassId> {
        self.by_name[loader.0 as usize].find(hash, |&class| self.name(class) == name).copied()
    }

    /// See [`classproof_link::ClassSource::namesakes`].
    pub(super) fn namesakes(&self, name: &[u8]) -> Vec<ClassId> {
        if self.loaders.is_flat() || self.find_in_image(name).is_some() {
            return Vec::new();
        }
        let (loaders, hash) = (LoaderId::APPLICATION.0..self.loaders.len() as u32, hash(name));
        loaders.filter_map(|loader| self.defined_by(LoaderId(loader), name, hash)).collect()
    }

    #[inline]
    pub(super) fn defining_loader(&self, class: ClassId) -> LoaderId {
        match self.positions.get(class.0 as usize) {
            Some(position) => self.loader_of_container[position.container as usize],
            None if (class.0 as usize) < self.len() => LoaderId::PLATFORM,
            None => LoaderId::APPLICATION,
        }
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
        let copies = self.named(self.unfound(), name);
        let up_to_own = &copies[..copies.partition_point(|it| container(it) <= container(&class))];
        up_to_own.last().filter(|it| container(it) == container(&class)).copied()
    }

    /// The classes of this name that a loader could reach, and passes over.
    pub(super) fn shadowed(&self, initiating: LoaderId, name: &[u8]) -> Vec<ClassId> {
        let searched = || self.loaders.searched_by(initiating);
        let is_in_reach = |&class: &ClassId| searched().any(|it| it == self.defining_loader(class));
        let of_parents = searched().filter_map(|it| self.defined_by(it, name, hash(name))).skip(1);
        self.named(self.unfound(), name)
            .iter()
            .copied()
            .filter(is_in_reach)
            .chain(of_parents)
            .collect()
    }

    /// Each class that some loader passes over, with the class that this loader takes in its place.
    pub(super) fn all_shadowed(&self) -> impl Iterator<Item = (ClassId, ClassId)> {
        let with_winner = |&class: &ClassId| {
            Some((class, self.find(self.defining_loader(class), self.name(class))?))
        };
        let with_loser = |class: ClassId| {
            let parent = self.loaders.parent(self.defining_loader(class));
            let parent = parent.filter(|&it| it != LoaderId::PLATFORM)?;
            Some((self.find(parent, self.name(class))?, class))
        };
        self.unfound().iter().filter_map(with_winner).chain(self.found().filter_map(with_loser))
    }

    fn unfound(&self) -> &[ClassId] {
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
        container.is_some_and(|it| self.containers[it].is_resource())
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
