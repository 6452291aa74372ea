//! Assignability (JVMS 4.10.1.2). It loads the classes that HotSpot loads, in the same order,
//! because one that fails to load decides the verdict.

use super::{Backend, Environment, InternedAssumption};
use crate::hierarchy::{Answer, ClassId, Hierarchy, Superclass};
use crate::types::{Name, Type};
use crate::violation::Check;

/// What one step up the hierarchy costs.
pub(super) const STEPS_PER_CLASS_VISIT: usize = 4;

enum Assignable {
    Known(bool),
    /// It depends on whether the first class is assignable to the second, which is not known.
    If(Name, Name),
}

impl<B: Backend> Environment<'_, B> {
    /// Whether `from` is assignable to `to`. If absent classes leave that open, it is assumed.
    #[inline(always)]
    pub(crate) fn is_assignable(&mut self, from: Type, to: Type) -> Check<bool> {
        if (from == to) | (to == Type::OBJECT) & from.is_object() {
            return Ok(true);
        }
        match self.assignability(from, to)? {
            Assignable::Known(answer) => Ok(answer),
            Assignable::If(from, to) => B::assume(self, InternedAssumption::Assignable(from, to)),
        }
    }

    /// Whether `from` is assignable to `to`. If absent classes leave that open, the answer is no.
    #[cfg(feature = "alloc")]
    pub(crate) fn is_known_assignable(&mut self, from: Type, to: Type) -> Check<bool> {
        if self.policy.joins_to_sets {
            return Ok(from.is_object()
                && to.is_object()
                && (from == Type::NULL || to == Type::OBJECT));
        }
        match self.assignability(from, to)? {
            Assignable::Known(answer) => Ok(answer),
            Assignable::If(_, to) => self.load_or_assume(to).map(|_| false),
        }
    }

    #[cfg(feature = "alloc")]
    pub(super) fn is_known_unassignable(&mut self, from: Type, to: Type) -> Check<bool> {
        Ok(matches!(self.assignability(from, to)?, Assignable::Known(false)))
    }

    #[inline(never)]
    fn assignability(&mut self, from: Type, to: Type) -> Check<Assignable> {
        if !from.is_object() || !to.is_object() || to == Type::NULL || from == to {
            return Ok(Assignable::Known(from == to || to == Type::TOP));
        }
        if from == Type::NULL {
            return Ok(Assignable::Known(true));
        }
        let spare_dimensions = from.dimensions().checked_sub(to.dimensions());
        match (from.name(), spare_dimensions, to.name()) {
            (Some(from), Some(0), Some(to)) => self.class_assignability(from, to),
            (_, Some(1..), Some(to)) if to.is_supertype_of_arrays() => Ok(Assignable::Known(true)),
            (_, Some(1..), Some(to)) if self.policy.arrays_pass_for_interfaces => {
                self.class_assignability(Name::OBJECT, to)
            }
            (_, Some(1..), Some(to)) if !self.policy.primitive_arrays_as_objects => {
                self.load(to).map(|_| Assignable::Known(false))
            }
            (None, Some(1), Some(to)) => self.class_assignability(Name::OBJECT, to),
            _ => Ok(Assignable::Known(self.are_one_array_type(from, to))),
        }
    }

    /// Whether the verifier cannot tell two different arrays apart.
    pub(super) fn are_one_array_type(&self, a: Type, b: Type) -> bool {
        self.policy.boolean_arrays_as_byte_arrays
            && a.with_booleans_as_bytes() == b.with_booleans_as_bytes()
    }

    /// Compares two classes. Any class is assignable to any interface, since `invokeinterface`
    /// checks when it runs.
    #[inline(always)]
    fn class_assignability(&mut self, from: Name, to: Name) -> Check<Assignable> {
        if to == Name::OBJECT || self.facts(from)?.assignable_to == Some(to) {
            return Ok(Assignable::Known(true));
        } else if self.policy.joins_to_sets && self.names().is_set(from) {
            return Ok(Assignable::If(from, to));
        }
        let answer = match self.load(to)? {
            Some(target) if self.hierarchy.is_interface(target) => {
                let class = self.tables.names.text(from);
                self.hierarchy.note_interface_use(class, target, self.location);
                if self.policy.joins_to_sets {
                    // Each place is to be noted, so the answer is not kept.
                    return Ok(Assignable::Known(true));
                }
                Answer::Yes
            }
            Some(target) => match self.load(from)? {
                Some(class) => self.extends(class, target)?,
                None => Answer::Unknown,
            },
            None if Type::class(from) == self.this && self.is_superclass(to)? == Answer::Yes => {
                Answer::Yes
            }
            None => Answer::Unknown,
        };
        Ok(match answer {
            Answer::Yes => {
                self.facts(from)?.assignable_to = Some(to);
                Assignable::Known(true)
            }
            Answer::No => Assignable::Known(false),
            Answer::Unknown => Assignable::If(from, to),
        })
    }

    /// Whether `target` is `class` or one of its superclasses.
    fn extends(&mut self, mut class: ClassId, target: ClassId) -> Check<Answer> {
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
    #[inline(always)]
    pub(super) fn is_superclass(&mut self, name: Name) -> Check<Answer> {
        let all_known = match self.superclasses_known {
            Some(all_known) => all_known,
            None => self.mark_superclasses()?,
        };
        Ok(if self.tables.facts.get(name.as_usize()).is_some_and(|facts| facts.is_superclass) {
            Answer::Yes
        } else if all_known {
            Answer::No
        } else {
            Answer::Unknown
        })
    }

    #[inline(never)]
    fn mark_superclasses(&mut self) -> Check<bool> {
        let mut class = self.hierarchy.current();
        if self.hierarchy.is_interface(class) && !self.policy.interfaces_have_superclass {
            return Ok(*self.superclasses_known.insert(true));
        }
        let all_known = loop {
            let (text, superclass) = match self.hierarchy.superclass(class) {
                Superclass::None => break true,
                Superclass::Loaded(id) => (self.hierarchy.name(id), Some(id)),
                Superclass::Absent(name) => (name, None),
            };
            let is_found = self.hierarchy.is_found_by_name(text, superclass);
            let name = self.tables.names.intern(text)?;
            self.superclass_count += 1;
            let facts = self.facts(name)?;
            facts.is_superclass = true;
            if is_found {
                facts.loaded = Some(superclass);
            }
            let Some(superclass) = superclass else { break false };
            class = superclass;
        };
        self.facts(Name::OBJECT)?.is_superclass = Type::OBJECT != self.this;
        self.superclasses_known = Some(all_known);
        Ok(all_known)
    }

    /// Whether `ty` is a superclass of the current class. If absent classes leave that open, it is
    /// assumed.
    pub(crate) fn may_be_superclass(&mut self, ty: Type) -> Check<bool> {
        let Some(name) = ty.class_name() else { return Ok(false) };
        match self.is_superclass(name)? {
            Answer::Unknown => B::assume(self, InternedAssumption::Subclass(name)),
            answer => Ok(answer == Answer::Yes),
        }
    }
}
