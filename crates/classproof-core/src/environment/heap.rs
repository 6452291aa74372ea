//! The backend of a build machine: tables grow, and what absent classes leave open is assumed.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Backend, CurrentClass, Environment, InternedAssumption, Tables};
use crate::assumption::Assumption;
use crate::classfile::{ClassFile, MemberKey, Padded, Pool, PoolIndex};
use crate::fault::Fault;
use crate::hierarchy::{Hierarchy, Lookup};
use crate::mutf8;
use crate::policy::Policy;
use crate::storage::Heap;
use crate::types::{Name, Type};
use crate::violation::Check;

impl Backend for Heap {
    type Class<'a> = &'a ClassFile;
    type Hierarchy<'a> = dyn Hierarchy<Error = Fault> + 'a;

    #[cold]
    fn assume(env: &mut Environment<'_, Heap>, assumption: InternedAssumption<'_>) -> Check<bool> {
        match assumption {
            InternedAssumption::Present(name) => {
                env.record_assumption(Assumption::Present { class: env.escape(name) });
            }
            InternedAssumption::Assignable(from, to) => return env.assume_assignable(from, to),
            InternedAssumption::Subclass(name) => {
                let (class, target) = (env.escape_this(), env.escape(name));
                return Ok(env.assume_unless_refuted(Assumption::Subclass { class, target }));
            }
            InternedAssumption::ProtectedAccess {
                lookup,
                owner,
                member: [name, descriptor],
                receiver,
            } => {
                let set = receiver.class_name().filter(|&it| env.names().is_set(it));
                env.demands.protected_receivers.extend(set.map(|set| (set, owner)));
                for receiver in env.alternatives(receiver)? {
                    env.record_assumption(Assumption::ProtectedAccess {
                        class: env.escape_this(),
                        target: env.escape(owner),
                        member: mutf8::escape(name),
                        member_descriptor: mutf8::escape(descriptor),
                        receiver: mutf8::escape(&receiver.constant_name(env.names())),
                        writes: matches!(lookup, Lookup::Field { writes: true, .. }),
                    });
                }
            }
        }
        Ok(true)
    }

    /// The join is the set of both classes. A set is assignable to a class exactly when their
    /// common superclass is (Coglio, Goldberg and Qian, 2.1).
    fn join_unknown(env: &mut Environment<'_, Heap>, first: Name, second: Name) -> Check<Name> {
        env.budget.spend(env.names().text(first).len() + env.names().text(second).len())?;
        Ok(env.tables.names.union(first, second)?)
    }
}

impl<'a> Environment<'a, Heap> {
    pub(crate) fn new(
        class: &'a ClassFile,
        policy: Policy,
        hierarchy: &'a mut dyn Hierarchy<Error = Fault>,
        tables: &'a mut Tables<Heap>,
    ) -> Self {
        let _has_room = tables.reset(class.pool());
        Self::with_tables(class, policy, hierarchy, tables)
    }

    pub(crate) fn intern(&mut self, name: &[u8]) -> Check<Name> {
        Ok(self.tables.names.intern(name)?)
    }

    /// The type of a `Class` constant with this name, which need not be in the pool.
    pub(crate) fn type_named(&mut self, name: &[u8]) -> Check<Type> {
        self.constant_named(Padded::new(name, name.len()))
    }

    /// Loads a class again that has failed to load, to get the fault.
    pub(crate) fn load_failure(&mut self, name: Name) -> Option<Fault> {
        self.hierarchy.load(self.tables.names.text(name)).err()
    }

    fn record_assumption(&mut self, assumption: Assumption) {
        self.hierarchy.assume(assumption, self.location);
    }

    fn assume_unless_refuted(&mut self, assumption: Assumption) -> bool {
        self.refutation = self.hierarchy.refutation(&assumption);
        if self.refutation.is_none() {
            self.record_assumption(assumption);
        }
        self.refutation.is_none()
    }

    /// Assumes that `from` is assignable to `to`. If `from` is a set, each member is checked
    /// instead.
    fn assume_assignable(&mut self, from: Name, to: Name) -> Check<bool> {
        self.budget.spend(self.names().text(from).len() + self.names().text(to).len())?;
        if !self.names().is_set(from) {
            self.demands.assumed.insert((from, to));
            let (class, target) = (self.escape(from), self.escape(to));
            return Ok(self.assume_unless_refuted(Assumption::Assignable { class, target }));
        }
        self.demands.assignable.insert((from, to));
        for member in self.tables.names.members(from)? {
            if !self.is_assignable(Type::class(member), Type::class(to))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The members of a set, or else the type itself.
    fn alternatives(&mut self, ty: Type) -> Check<Vec<Type>> {
        let Some(name) = ty.name() else { return Ok(alloc::vec![ty]) };
        let members = self.members(name)?;
        Ok(members.into_iter().map(|member| Type::named(member, ty.dimensions())).collect())
    }

    fn escape_this(&self) -> String {
        mutf8::escape(self.class.name())
    }

    fn escape(&self, name: Name) -> String {
        mutf8::escape(self.names().text(name))
    }
}

impl<'a> CurrentClass<'a> for &'a ClassFile {
    fn pool(self) -> Pool<'a> {
        ClassFile::pool(self)
    }

    fn this_class(self) -> PoolIndex {
        ClassFile::this_class(self)
    }

    fn super_name(self) -> Option<&'a [u8]> {
        ClassFile::super_name(self)
    }

    fn interface_count(self) -> usize {
        self.interface_names().len()
    }

    fn implements(self, interface: &[u8]) -> bool {
        self.interface_names().any(|name| name == interface)
    }

    fn field_count(self) -> usize {
        self.fields().len()
    }

    fn has_field(self, name: &[u8], descriptor: &[u8]) -> bool {
        let key = MemberKey::new(name, descriptor);
        let mut suspects = self.fields().filter(|own| own.key() == key);
        suspects.any(|own| own.name() == name && own.descriptor() == descriptor)
    }
}
