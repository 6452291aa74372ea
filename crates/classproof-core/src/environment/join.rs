//! The join of two types, where paths meet in inference (JVMS 4.10.2.2).
//!
//! Its result does not depend on the order of the two, but what it loads does.

use alloc::vec::Vec;

use super::Environment;
use super::subtyping::STEPS_PER_CLASS_VISIT;
use crate::dataflow::{Context, Join, JoinError, JoinResult, Top};
use crate::hierarchy::{ClassId, Superclass};
use crate::rules::{Check, Violated};
use crate::types::{Name, Type};

impl Context for Environment<'_> {
    type Error = Violated;
}

impl From<Violated> for JoinError<Violated> {
    fn from(violation: Violated) -> Self {
        Self::Context(violation)
    }
}

impl Top for Type {
    const TOP: Self = Self::TOP;
}

impl<'a> Join<Environment<'a>> for Type {
    fn join(&mut self, &other: &Self, env: &mut Environment<'a>) -> JoinResult<Environment<'a>> {
        let joined = match (*self, other) {
            (first, second) if first == second => first,
            (first, second) if !first.is_object() || !second.is_object() => {
                return Err(JoinError::Incompatible);
            }
            (Self::NULL, only) | (only, Self::NULL) => only,
            (first, second) => env.join_objects(first, second)?,
        };
        Ok(core::mem::replace(self, joined) != joined)
    }
}

impl Environment<'_> {
    fn join_objects(&mut self, first: Type, second: Type) -> Check<Type> {
        let ((a, a_dimensions), (b, b_dimensions)) = (first.as_named(), second.as_named());
        if a_dimensions == b_dimensions {
            return Ok(Type::named(self.join_classes(a, b)?, a_dimensions));
        }
        let (name, dimensions) =
            if a_dimensions < b_dimensions { (a, a_dimensions) } else { (b, b_dimensions) };
        Ok(Type::named(if name.is_supertype_of_arrays() { name } else { Name::OBJECT }, dimensions))
    }

    /// Where absent classes hide the answer, it is the set of the two, which is assignable to a
    /// class exactly when their common superclass is (Coglio, Goldberg and Qian, 2.1).
    fn join_classes(&mut self, first: Name, second: Name) -> Check<Name> {
        if first == Name::OBJECT || second == Name::OBJECT {
            return Ok(Name::OBJECT);
        } else if first == second {
            return Ok(first);
        } else if self.policy.joins_to_sets {
            return self.set_of(first, second);
        }
        let first_class = self.load_or_assume(first)?;
        if first_class.is_some_and(|class| self.hierarchy.is_interface(class)) {
            return Ok(Name::OBJECT);
        }
        let common = match (first_class, self.load_or_assume(second)?) {
            (Some(a), Some(b)) => self.common_superclass(a, b)?,
            _ => None,
        };
        match common {
            Some(class) => Ok(self.tables.names.intern(self.hierarchy.name(class))?),
            None => self.set_of(first, second),
        }
    }

    pub(super) fn set_of(&mut self, first: Name, second: Name) -> Check<Name> {
        self.budget.spend(self.names().text(first).len() + self.names().text(second).len())?;
        Ok(self.tables.names.union(first, second)?)
    }

    fn common_superclass(&mut self, a: ClassId, b: ClassId) -> Check<Option<ClassId>> {
        let [above_a, above_b] = [a, b].map(|class| -> Vec<ClassId> {
            let superclass = |&class: &ClassId| match self.hierarchy.superclass(class) {
                Superclass::Loaded(superclass) => Some(superclass),
                _ => None,
            };
            core::iter::successors(Some(class), superclass).collect()
        });
        self.budget.spend(STEPS_PER_CLASS_VISIT * (above_a.len() + above_b.len()))?;
        let from_the_top = above_a.into_iter().rev().zip(above_b.into_iter().rev());
        Ok(from_the_top.take_while(|(a, b)| a == b).last().map(|(shared, _)| shared))
    }
}
