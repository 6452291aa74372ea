//! What the rules know of the class that is being verified, and through it of all others.

mod backend;
mod budget;
mod constants;
#[cfg(feature = "alloc")]
mod demands;
#[cfg(feature = "alloc")]
mod heap;
mod join;
mod protection;

mod subtyping;

pub(crate) use backend::{Backend, CurrentClass, InternedAssumption};
use budget::Budget;
pub(crate) use constants::{Callee, Signature};

use crate::classfile::{Location, Pool};
use crate::hierarchy::{ClassId, Hierarchy};
use crate::policy::Policy;
use crate::storage::{Full, Table};
use crate::types::{Name, Names, Type};
use crate::violation::{Check, Violation};

/// Tables that are filled on demand for one class. The next class reuses their memory.
#[derive(Debug, Default)]
pub(crate) struct Tables<B: Backend> {
    names: Names<B>,
    /// What is known of each name, by its number.
    facts: B::Table<NameFacts>,
    constants: constants::Cache<B>,
}

impl<B: Backend> Tables<B> {
    pub(crate) fn reset(&mut self, pool: Pool<'_>) -> Result<(), Full> {
        self.facts.keep_first(0);
        self.names.reset().and(self.constants.reset(pool))
    }
}

/// What has been found out about a name.
#[derive(Clone, Copy, Debug, Default)]
struct NameFacts {
    /// The result of loading the class, if that has been tried. It is `Some(None)` for an absent
    /// class.
    loaded: Option<Option<ClassId>>,
    is_superclass: bool,
    /// The class that this one was most recently found to be assignable to.
    assignable_to: Option<Name>,
}

/// Answers the rules' questions about one class: the types of its constants, assignability, joins
/// and protected access.
pub(crate) struct Environment<'a, B: Backend> {
    pub(crate) class: B::Class<'a>,
    pub(crate) pool: Pool<'a>,
    pub(crate) policy: Policy,
    /// The type of an instance of the class.
    pub(crate) this: Type,
    pub(crate) budget: Budget,
    /// The instruction that is being checked. Assumptions are recorded with it.
    pub(crate) location: Location,
    /// Each operand whose class is yet to be checked: its stack slot, its type, and the type that
    /// it must be assignable to. See [`Policy::defers_operand_classes`].
    #[cfg(feature = "alloc")]
    pub(crate) deferred_operands: alloc::vec::Vec<(u16, Type, Type)>,
    #[cfg(feature = "alloc")]
    pub(crate) demands: demands::Demands,
    /// Why the assumption that the current method has failed on cannot hold.
    #[cfg(feature = "alloc")]
    pub(crate) refutation: Option<crate::markup::Markup>,
    hierarchy: &'a mut B::Hierarchy<'a>,
    tables: &'a mut Tables<B>,
    /// Whether all superclasses up to `Object` are present. It is `None` until they have been
    /// marked in `facts`.
    superclasses_known: Option<bool>,
    superclass_count: usize,
}

impl<'a, B: Backend> Environment<'a, B> {
    /// `tables` must have been reset for `class`.
    pub(crate) fn with_tables(
        class: B::Class<'a>,
        policy: Policy,
        hierarchy: &'a mut B::Hierarchy<'a>,
        tables: &'a mut Tables<B>,
    ) -> Self {
        let mut environment = Self {
            class,
            pool: class.pool(),
            policy,
            this: Type::TOP,
            budget: Budget::default(),
            location: Location::default(),
            #[cfg(feature = "alloc")]
            deferred_operands: Default::default(),
            #[cfg(feature = "alloc")]
            demands: Default::default(),
            #[cfg(feature = "alloc")]
            refutation: None,
            hierarchy,
            tables,
            superclasses_known: None,
            superclass_count: 0,
        };
        environment.this = environment.class_type(class.this_class()).unwrap_or(Type::TOP);
        environment
    }

    pub(crate) fn names(&self) -> &Names<B> {
        &self.tables.names
    }

    /// Loads a class, as HotSpot does at this point. Returns `None` if the name is absent or is a
    /// set.
    pub(crate) fn load(&mut self, name: Name) -> Check<Option<ClassId>> {
        if let Some(known) = self.facts(name)?.loaded {
            return Ok(known);
        }
        let loaded = self.hierarchy.load(self.tables.names.text(name));
        let class = loaded.map_err(|_| Violation::Unloadable(name))?;
        if let Some(class) = class {
            self.hierarchy.note_loaded(class, self.location);
        }
        self.facts(name)?.loaded = Some(class);
        Ok(class)
    }

    /// Loads a class that the JVM loads although no type depends on it. If it is absent, it is
    /// assumed to be present.
    pub(crate) fn load_or_assume(&mut self, name: Name) -> Check<Option<ClassId>> {
        let class = self.load(name)?;
        if class.is_none() && !self.names().is_set(name) {
            B::assume(self, InternedAssumption::Present(name))?;
        }
        Ok(class)
    }

    #[inline]
    fn facts(&mut self, name: Name) -> Result<&mut NameFacts, Full> {
        let facts = &mut self.tables.facts;
        if facts.len() <= name.as_usize() {
            facts.set_length(name.as_usize() + 1, NameFacts::default())?;
        }
        Ok(&mut facts[name.as_usize()])
    }
}
