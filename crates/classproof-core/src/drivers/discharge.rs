//! Checks the assumptions of a class against a hierarchy, without the code that made them.

use super::{Engine, Verifier, describe};
use crate::assumption::Assumption;
use crate::classfile::ClassFile;
use crate::environment::Environment;
use crate::fault;
use crate::fault::Fault;
use crate::hierarchy::{Hierarchy, Lookup};
use crate::mutf8::unescape;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::Check;

/// Checks assumptions by asking what the rules would have asked, so it loads the same classes.
pub struct Discharger<'a>(Environment<'a, Heap>);

impl Verifier {
    /// `class` may be a stub without code. What `hierarchy` cannot decide is assumed again in it.
    pub fn discharger<'a>(
        &'a mut self,
        class: &'a ClassFile,
        hierarchy: &'a mut dyn Hierarchy<Error = Fault>,
        engine: Option<Engine>,
    ) -> Discharger<'a> {
        let policy = engine.unwrap_or(Engine::first_for(class)).policy(class);
        Discharger(Environment::new(class, policy, hierarchy, &mut self.tables))
    }
}

impl Discharger<'_> {
    /// Requires that an assumption holds. Those that loading or linking must check are skipped.
    pub fn discharge(&mut self, assumption: &Assumption) -> Result<(), Fault> {
        self.0.budget.start_method();
        match self.holds(assumption) {
            Ok(true) => Ok(()),
            Ok(false) => {
                let fault = fault!(FalseAssumption, "it is not true that {}", assumption.message());
                Err(describe::with_refutation(fault.about(assumption.target()), &mut self.0))
            }
            Err(error) => Err(describe::violation_fault(*error.0, "the code", &mut self.0)),
        }
    }

    fn holds(&mut self, assumption: &Assumption) -> Check<bool> {
        let env = &mut self.0;
        let mut named = |name: &str| env.intern(&unescape(name));
        match assumption {
            Assumption::Present { class } => {
                let class = named(class)?;
                env.load_or_assume(class).map(|_| true)
            }
            Assumption::Assignable { class, target } => {
                let (class, target) = (named(class)?, named(target)?);
                env.is_assignable(Type::class(class), Type::class(target))
            }
            Assumption::Subclass { target, .. } => {
                let target = named(target)?;
                env.may_be_superclass(Type::class(target))
            }
            Assumption::ProtectedAccess {
                target,
                member,
                member_descriptor,
                receiver,
                writes,
                ..
            } => {
                let (owner, receiver) = (named(target)?, env.type_named(&unescape(receiver))?);
                let lookup = if member_descriptor.starts_with('(') {
                    Lookup::Method
                } else {
                    env.field_lookup(*writes)
                };
                let member = [member, member_descriptor].map(|text| unescape(text));
                env.passes_protected_check(lookup, owner, [&member[0], &member[1]], receiver)
            }
            Assumption::Extends { .. }
            | Assumption::Implements { .. }
            | Assumption::Links { .. }
            | Assumption::Resolves(_) => Ok(true),
        }
    }
}
