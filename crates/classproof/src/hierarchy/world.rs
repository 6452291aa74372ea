//! What the class loaders of all threads share.

use std::sync::OnceLock;

use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};

use super::definition::Definition;
use super::{Catalog, ModuleOptions};

/// How classes are loaded.
#[derive(Debug)]
pub(crate) struct Rules {
    pub(crate) jvm: Jvm,
    pub(crate) modules: ModuleOptions,
    /// Whether a class that is not in the catalog does not exist.
    pub(crate) is_closed: bool,
    /// Whether Rose's flags widen the reading of fields.
    pub(crate) read_access: bool,
    /// Whether the members of every class are kept, as linking needs.
    pub(crate) keeps_members: bool,
    /// For all but stubs.
    pub(crate) leniency: Leniency,
}

#[derive(Debug)]
pub(crate) struct World {
    pub(crate) catalog: Catalog,
    pub(crate) rules: Rules,
    definitions: Vec<OnceLock<Box<Definition>>>,
}

impl World {
    pub(crate) fn new(catalog: Catalog, rules: Rules) -> Self {
        let definitions = (0..catalog.len()).map(|_| OnceLock::new()).collect();
        Self { catalog, rules, definitions }
    }

    pub(crate) fn definition(&self, class: ClassId) -> Option<&Definition> {
        self.definitions[class.0 as usize].get().map(|definition| &**definition)
    }

    /// Of two threads that do so at once, either may win, since they have the same.
    pub(super) fn publish(&self, class: ClassId, definition: Definition) {
        let _first = self.definitions[class.0 as usize].set(Box::new(definition));
    }
}
