//! What the rules know of the class that is being verified, and through it of all others.

mod budget;
mod constants;
mod demands;
mod join;
mod protection;
mod subtyping;

use alloc::string::String;
use alloc::vec::Vec;

use budget::Budget;
pub(crate) use constants::{Callee, Signature};

use crate::assumption::Assumption;
use crate::classfile::{ClassFile, CodePoint, Pool, mutf8};
use crate::fault::Fault;
use crate::hierarchy::{ClassId, Hierarchy};
use crate::policy::Policy;
use crate::rules::{Check, Violation};
use crate::types::{Name, Names, Type};

/// Tables that are filled on demand for one class, and whose memory serves the next.
#[derive(Debug, Default)]
pub(crate) struct Tables {
    names: Names,
    /// By name.
    facts: Vec<Facts>,
    constants: constants::Cache,
}

/// What has been found out about a name.
#[derive(Clone, Copy, Debug, Default)]
struct Facts {
    /// `Some(None)` for a class that is absent.
    loaded: Option<Option<ClassId>>,
    is_superclass: bool,
    /// The last class that it was found to be assignable to.
    assignable_to: Option<Name>,
}

pub(crate) struct Environment<'a> {
    pub(crate) class: &'a ClassFile,
    pub(crate) pool: Pool<'a>,
    pub(crate) policy: Policy,
    /// The type of an instance of the class.
    pub(crate) this: Type,
    pub(crate) budget: Budget,
    /// The instruction that is being checked, for what it assumes.
    pub(crate) point: CodePoint,
    /// Operands, by stack slot, with the types that they must be assignable to. See [`Policy::defers_operand_classes`].
    pub(crate) deferred_operands: Vec<(u16, Type, Type)>,
    pub(crate) demands: demands::Demands,
    hierarchy: &'a mut dyn Hierarchy,
    tables: &'a mut Tables,
    /// Whether the superclasses reach `Object`, once they have been marked in `facts`.
    superclasses_known: Option<bool>,
    superclass_count: usize,
}

impl<'a> Environment<'a> {
    pub(crate) fn new(
        class: &'a ClassFile,
        policy: Policy,
        hierarchy: &'a mut dyn Hierarchy,
        tables: &'a mut Tables,
    ) -> Self {
        let pool = class.pool();
        tables.names.reset();
        tables.facts.clear();
        tables.constants.reset(pool);
        let (this, budget) = (Type::TOP, Budget::default());
        let mut environment = Self {
            class,
            pool,
            policy,
            this,
            budget,
            point: CodePoint::default(),
            deferred_operands: Vec::new(),
            demands: demands::Demands::default(),
            hierarchy,
            tables,
            superclasses_known: None,
            superclass_count: 0,
        };
        environment.this = environment.class_type(class.this_class()).unwrap_or(this);
        environment
    }

    pub(crate) fn names(&self) -> &Names {
        &self.tables.names
    }

    pub(crate) fn intern(&mut self, name: &[u8]) -> Check<Name> {
        Ok(self.tables.names.intern(name)?)
    }

    /// Why [`Violation::Unloadable`] was raised for this name.
    pub(crate) fn load_failure(&mut self, name: Name) -> Option<Fault> {
        self.hierarchy.load(self.tables.names.text(name)).err()
    }

    /// Loads a class, as HotSpot does at this point. `None` if it is absent, or a set.
    pub(crate) fn load(&mut self, name: Name) -> Check<Option<ClassId>> {
        if let Some(known) = self.facts(name).loaded {
            return Ok(known);
        }
        let loaded = self.hierarchy.load(self.tables.names.text(name));
        let class = loaded.map_err(|_| Violation::Unloadable(name))?;
        class.inspect(|&class| self.hierarchy.note_loaded(class, self.point));
        self.facts(name).loaded = Some(class);
        Ok(class)
    }

    /// Loads a class where the JVM does so even though the outcome does not depend on it.
    pub(crate) fn load_or_assume(&mut self, name: Name) -> Check<Option<ClassId>> {
        let class = self.load(name)?;
        if class.is_none() && !self.names().is_set(name) {
            self.assume(Assumption::Present { class: self.spell(name) });
        }
        Ok(class)
    }

    fn assume(&mut self, assumption: Assumption) {
        self.hierarchy.assume(assumption, self.point);
    }

    fn facts(&mut self, name: Name) -> &mut Facts {
        let facts = &mut self.tables.facts;
        if facts.len() <= name.as_usize() {
            facts.resize(name.as_usize() + 1, Facts::default());
        }
        &mut facts[name.as_usize()]
    }

    fn spell_this(&self) -> String {
        mutf8::spell(self.class.name())
    }

    fn spell(&self, name: Name) -> String {
        mutf8::spell(self.names().text(name))
    }
}
