//! Loading a class that its name does not find, in the place of whatever that name does find.

use classproof_core::hierarchy::ClassId;
use foldhash::{HashMap, HashSet};

use super::definition::Definition;
use super::{Catalog, Link, World};

#[derive(Debug)]
pub(crate) struct Overlay {
    pub(super) class: ClassId,
    pub(super) name: Box<[u8]>,
    /// Whether the other shadowed classes of its archive or directory come first too.
    with_siblings: bool,
    /// Of the classes that it puts first, and of those that have one of them as a supertype.
    pub(super) definitions: HashMap<ClassId, Definition>,
}

impl Overlay {
    pub(crate) fn new(class: ClassId, name: &[u8]) -> Self {
        Self { class, name: name.into(), with_siblings: false, definitions: HashMap::default() }
    }

    /// A shadowed class was compiled with the classes beside it, and not with those that shadow them.
    pub(crate) fn with_siblings(self) -> Self {
        Self { with_siblings: true, ..self }
    }

    pub(super) fn find(&self, name: &[u8], catalog: &Catalog) -> Option<ClassId> {
        if *self.name == *name {
            return Some(self.class);
        }
        self.with_siblings.then(|| catalog.shadowed_beside(self.class, name)).flatten()
    }

    pub(super) fn puts_first(&self, class: ClassId, catalog: &Catalog) -> bool {
        class == self.class || self.find(catalog.name(class), catalog) == Some(class)
    }

    /// Whether a class that the world has loaded would load differently here.
    pub(super) fn affects(&self, class: ClassId, world: &World) -> bool {
        let catalog = &world.catalog;
        // The platform's loader does not see the application's classes.
        if catalog.module(class).is_some() && catalog.module(self.class).is_none() {
            return false;
        }
        let (mut pending, mut seen) = (vec![class], HashSet::default());
        while let Some(class) = pending.pop() {
            for link in world.definition(class).into_iter().flat_map(Definition::supertypes) {
                let name = match link {
                    Link::Absent(name) => name,
                    Link::Class(class) => catalog.name(*class),
                };
                if self.find(name, catalog).is_some() {
                    return true;
                }
                pending.extend(link.class().filter(|&class| seen.insert(class)));
            }
        }
        false
    }
}
