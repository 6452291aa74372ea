//! Loading a class that its name does not find, in the place of whatever that name does find.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use classproof_core::hierarchy::ClassId;
use hashbrown::{HashMap, HashSet};

use super::{ClassTable, Definition, Supertype};
use crate::identity::LoaderId;
use crate::source::ClassSource;

/// Puts some classes before all others, for one thread. The shared table is not changed, and neither
/// is what a name means to the loaders that cannot see those classes.
#[derive(Debug)]
pub struct Overlay {
    /// The classes that come first, each with the name that finds it.
    first: Vec<(ClassId, Box<[u8]>)>,
    /// The other shadowed classes in the archive or directory of this class come next.
    siblings_of: Option<ClassId>,
    /// The classes that it puts first, and those that have one of them as a supertype.
    pub(super) definitions: HashMap<ClassId, Definition>,
    /// The classes of the table that are known to load under it as they do there.
    unaffected: HashSet<ClassId>,
}

impl Overlay {
    pub fn new(class: ClassId, name: &[u8]) -> Self {
        let (siblings_of, definitions, unaffected) = Default::default();
        Self { first: vec![(class, name.into())], siblings_of, definitions, unaffected }
    }

    /// Also puts the rest of the class's archive first, which is what the class was compiled with.
    pub fn with_siblings(self) -> Self {
        Self { siblings_of: self.first.first().map(|&(class, _)| class), ..self }
    }

    /// Also puts the classes of `lower` first, unless its own have their names.
    pub fn above(mut self, lower: Option<&Self>) -> Self {
        self.first.extend(lower.into_iter().flat_map(|lower| lower.first.iter().cloned()));
        self
    }

    pub(super) fn name(&self, class: ClassId) -> Option<&[u8]> {
        self.first.iter().find(|(first, _)| *first == class).map(|(_, name)| &**name)
    }

    pub(super) fn find(
        &self,
        initiating: LoaderId,
        name: &[u8],
        source: &dyn ClassSource,
    ) -> Option<ClassId> {
        let first = self.first.iter().find(|(_, first)| **first == *name).map(|&(class, _)| class);
        let class = first.or_else(|| source.shadowed_beside(self.siblings_of?, name))?;
        source.delegates_to(initiating, source.origin(class).defining_loader).then_some(class)
    }

    pub(super) fn puts_first(&self, class: ClassId, source: &dyn ClassSource) -> bool {
        let beside = |sibling: ClassId| source.shadowed_beside(sibling, source.name(class));
        let is_taken = || self.first.iter().any(|(_, name)| **name == *source.name(class));
        self.name(class).is_some()
            || self.siblings_of.and_then(beside) == Some(class) && !is_taken()
    }

    /// Whether a class that the table has would load differently under this overlay.
    pub(super) fn affects(
        &mut self,
        class: ClassId,
        table: &ClassTable,
        source: &dyn ClassSource,
    ) -> bool {
        let loader_of = |class: ClassId| source.origin(class).defining_loader;
        let sees =
            |&(first, _): &(ClassId, _)| source.delegates_to(loader_of(class), loader_of(first));
        if !self.first.iter().any(sees) || self.unaffected.contains(&class) {
            return false;
        }
        let (mut pending, mut seen): (_, HashSet<ClassId>) = (vec![class], HashSet::from([class]));
        while let Some(class) = pending.pop() {
            for supertype in table.definition(class).into_iter().flat_map(Definition::supertypes) {
                let name = match supertype {
                    Supertype::Absent(name) => name,
                    Supertype::Present(class) => source.name(*class),
                };
                if self.find(loader_of(class), name, source).is_some() {
                    return true;
                }
                let is_open =
                    |class: &ClassId| !self.unaffected.contains(class) && seen.insert(*class);
                pending.extend(supertype.class().filter(is_open));
            }
        }
        self.unaffected.extend(seen);
        false
    }
}
