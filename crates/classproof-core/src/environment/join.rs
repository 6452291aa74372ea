//! The join of two types, where paths meet in inference (JVMS 4.10.2.2).
//!
//! Its result does not depend on the order of the two, but what it loads does.

use super::subtyping::STEPS_PER_CLASS_VISIT;
use super::{Backend, Environment};
use crate::hierarchy::{ClassId, Hierarchy, Superclass};
use crate::types::{Name, Type};
use crate::violation::Check;

impl<B: Backend> Environment<'_, B> {
    /// The least upper bound of two types, or `None` if they have nothing usable in common.
    #[inline]
    pub(crate) fn join(&mut self, first: Type, second: Type) -> Check<Option<Type>> {
        Ok(match (first, second) {
            _ if first == second => Some(first),
            _ if !first.is_object() || !second.is_object() => None,
            (Type::NULL, only) | (only, Type::NULL) => Some(only),
            _ => Some(self.join_objects(first, second)?),
        })
    }

    fn join_objects(&mut self, first: Type, second: Type) -> Check<Type> {
        if self.are_one_array_type(first, second) {
            return Ok(first.with_booleans_as_bytes());
        }
        let ((a, a_dimensions), (b, b_dimensions)) = (first.as_named(), second.as_named());
        if a_dimensions == b_dimensions {
            return Ok(Type::named(self.join_classes(a, b)?, a_dimensions));
        }
        let (name, dimensions) =
            if a_dimensions < b_dimensions { (a, a_dimensions) } else { (b, b_dimensions) };
        Ok(Type::named(if name.is_supertype_of_arrays() { name } else { Name::OBJECT }, dimensions))
    }

    fn join_classes(&mut self, first: Name, second: Name) -> Check<Name> {
        if first == Name::OBJECT || second == Name::OBJECT {
            return Ok(Name::OBJECT);
        } else if first == second {
            return Ok(first);
        } else if self.policy.joins_to_sets {
            return B::join_unknown(self, first, second);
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
            None => B::join_unknown(self, first, second),
        }
    }

    fn common_superclass(&mut self, a: ClassId, b: ClassId) -> Check<Option<ClassId>> {
        let hierarchy = &self.hierarchy;
        let chain = |class: ClassId| {
            core::iter::successors(Some(class), |&class| match hierarchy.superclass(class) {
                Superclass::Loaded(superclass) => Some(superclass),
                _ => None,
            })
        };
        let [depth_a, depth_b] = [a, b].map(|class| chain(class).count());
        self.budget.spend(STEPS_PER_CLASS_VISIT * (depth_a + depth_b))?;
        let level = depth_a.min(depth_b);
        let mut pairs = chain(a).skip(depth_a - level).zip(chain(b).skip(depth_b - level));
        Ok(pairs.find(|(a, b)| a == b).map(|(shared, _)| shared))
    }
}
