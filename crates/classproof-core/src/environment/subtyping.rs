//! Assignability (JVMS 4.10.1.2). It loads the classes that HotSpot loads, in the same order,
//! because one that fails to load decides the verdict.

use super::Environment;
use crate::hierarchy::{Answer, Assumption, ClassId, Superclass};
use crate::rules::Violation;
use crate::types::{Name, Type};

/// What one step up the hierarchy costs.
pub(super) const STEPS_PER_CLASS_VISIT: usize = 4;

impl Environment<'_> {
    #[inline]
    pub(crate) fn is_assignable(&mut self, from: Type, to: Type) -> Result<bool, Violation> {
        if from == to { Ok(true) } else { self.is_properly_assignable(from, to) }
    }

    fn is_properly_assignable(&mut self, from: Type, to: Type) -> Result<bool, Violation> {
        if !from.is_object() || !to.is_object() || to == Type::NULL {
            return Ok(to == Type::TOP);
        }
        if from == Type::NULL || to == Type::OBJECT {
            return Ok(true);
        }
        let Some(target) = to.name() else { return Ok(false) };
        if from.dimensions() > to.dimensions() {
            let is_primitive = from.name().is_none() && from.dimensions() - to.dimensions() == 1;
            return self.is_array_assignable(is_primitive, target);
        }
        match from.name() {
            Some(class) if from.dimensions() == to.dimensions() => {
                self.is_class_assignable(class, target)
            }
            _ => Ok(false),
        }
    }

    fn is_array_assignable(&mut self, is_primitive: bool, to: Name) -> Result<bool, Violation> {
        if to.is_supertype_of_arrays() {
            Ok(true)
        } else if !self.policy.primitive_arrays_as_objects {
            self.load(to).map(|_| false)
        } else if is_primitive {
            self.is_class_assignable(Name::OBJECT, to)
        } else {
            Ok(false)
        }
    }

    /// Any class is assignable to any interface: `invokeinterface` checks when it runs.
    fn is_class_assignable(&mut self, from: Name, to: Name) -> Result<bool, Violation> {
        if from == to || to == Name::OBJECT || self.facts(from).assignable_to == Some(to) {
            return Ok(true);
        }
        let answer = match self.load(to)? {
            Some(target) if self.hierarchy.is_interface(target) => return Ok(true),
            _ if self.names().is_set(from) => return self.are_all_assignable(from, to),
            Some(target) => match self.load(from)? {
                Some(class) => self.extends(class, target)?,
                None => Answer::Unknown,
            },
            None if Type::class(from) == self.this && self.is_superclass(to)? == Answer::Yes => {
                Answer::Yes
            }
            None => Answer::Unknown,
        };
        if answer == Answer::Unknown {
            let (class, target) = (self.spell(from), self.spell(to));
            self.hierarchy.assume(Assumption::Assignable { class, target });
        }
        if answer != Answer::No {
            self.facts(from).assignable_to = Some(to);
        }
        Ok(answer != Answer::No)
    }

    #[cold]
    fn are_all_assignable(&mut self, set: Name, to: Name) -> Result<bool, Violation> {
        self.budget.spend(self.names().text(set).len())?;
        for member in self.tables.names.members(set)? {
            if !self.is_class_assignable(member, to)? {
                return Ok(false);
            }
        }
        self.facts(set).assignable_to = Some(to);
        Ok(true)
    }

    /// Whether `target` is `class` or one of its superclasses.
    fn extends(&mut self, mut class: ClassId, target: ClassId) -> Result<Answer, Violation> {
        while class != target {
            self.budget.spend(STEPS_PER_CLASS_VISIT)?;
            match self.hierarchy.superclass(class) {
                Superclass::Loaded(superclass) => class = superclass,
                Superclass::None => return Ok(Answer::No),
                Superclass::Absent(_) => return Ok(Answer::Unknown),
            }
        }
        Ok(Answer::Yes)
    }

    /// Whether a superclass of the current class has this name. Nothing is loaded.
    pub(super) fn is_superclass(&mut self, name: Name) -> Result<Answer, Violation> {
        let all_known = match self.superclasses_known {
            Some(all_known) => all_known,
            None => self.mark_superclasses()?,
        };
        Ok(if self.facts(name).is_superclass {
            Answer::Yes
        } else if all_known {
            Answer::No
        } else {
            Answer::Unknown
        })
    }

    fn mark_superclasses(&mut self) -> Result<bool, Violation> {
        let mut class = self.hierarchy.current();
        let all_known = loop {
            let (text, superclass) = match self.hierarchy.superclass(class) {
                Superclass::None => break true,
                Superclass::Loaded(id) => (self.hierarchy.name(id), Some(id)),
                Superclass::Absent(name) => (name, None),
            };
            let name = self.tables.names.intern(text)?;
            let facts = self.facts(name);
            facts.is_superclass = true;
            facts.loaded = Some(superclass);
            let Some(superclass) = superclass else { break false };
            class = superclass;
        };
        self.facts(Name::OBJECT).is_superclass = Type::OBJECT != self.this;
        self.superclasses_known = Some(all_known);
        Ok(all_known)
    }

    /// Like [`Self::is_superclass`], but assumes so where absent classes leave it open.
    pub(crate) fn may_be_superclass(&mut self, ty: Type) -> Result<bool, Violation> {
        let Some(name) = ty.class_name() else { return Ok(false) };
        let answer = self.is_superclass(name)?;
        if answer == Answer::Unknown {
            let (class, target) = (self.spell_this(), self.spell(name));
            self.hierarchy.assume(Assumption::Subclass { class, target });
        }
        Ok(answer != Answer::No)
    }
}
