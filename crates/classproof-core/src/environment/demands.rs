//! What code demands of sets of classes, and what is known of their members.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::subtyping::STEPS_PER_CLASS_VISIT;
use super::{Backend, Environment};
use crate::hierarchy::Superclass;
use crate::storage::Heap;
use crate::types::{Name, Type};
use crate::violation::{Check, Violation};

#[derive(Debug, Default)]
pub(crate) struct Demands {
    /// Pairs of a set and a class that it must be assignable to.
    pub(crate) assignable: BTreeSet<(Name, Name)>,
    /// Pairs of a set and the owner of a member that is used on it, where the member may be
    /// protected.
    pub(crate) protected_receivers: BTreeSet<(Name, Name)>,
    /// Pairs of a single class and a class that it is assumed to be assignable to.
    pub(crate) assumed: BTreeSet<(Name, Name)>,
}

impl Demands {
    pub(crate) fn clear(&mut self) {
        self.assignable.clear();
        self.protected_receivers.clear();
        self.assumed.clear();
    }
}

impl Environment<'_, Heap> {
    /// The members of a set, sorted by their interned numbers.
    pub(crate) fn members(&mut self, set: Name) -> Check<Vec<Name>> {
        self.budget.spend(self.names().text(set).len())?;
        let mut members = self.tables.names.members(set)?;
        members.sort_unstable();
        Ok(members)
    }

    pub(crate) fn set_of_all(&mut self, names: &[Name]) -> Check<Name> {
        let first = names.first().copied().unwrap_or(Name::OBJECT);
        names.iter().try_fold(first, |set, &name| Heap::join_unknown(self, set, name))
    }

    /// Requires that no chain of assumptions implies what is known to be false. A frame that names
    /// an absent class could otherwise turn any class into any other.
    pub(crate) fn require_consistent(&mut self) -> Check {
        let assumed = core::mem::take(&mut self.demands.assumed);
        let sources: BTreeSet<Name> = assumed.iter().map(|&(from, _)| from).collect();
        for from in sources {
            let (mut pending, mut seen) = (alloc::vec![from], BTreeSet::new());
            while let Some(middle) = pending.pop() {
                let steps = assumed.range((middle, Name::OBJECT)..).take_while(|it| it.0 == middle);
                for &(_, to) in steps {
                    self.budget.spend(STEPS_PER_CLASS_VISIT)?;
                    let (found, needed) = (Type::class(from), Type::class(to));
                    if seen.insert(to) {
                        pending.push(to);
                        if self.is_known_unassignable(found, needed)? {
                            return Err(Violation::Contradiction { found, needed }.into());
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a class is an interface, or `None` if it is absent or does not load.
    pub(crate) fn is_interface(&mut self, name: Name) -> Option<bool> {
        self.load(name).ok().flatten().map(|class| self.hierarchy.is_interface(class))
    }

    /// A class and its superclasses, up to `Object` or to the first that is absent.
    pub(crate) fn superclass_chain(&mut self, name: Name) -> Vec<Name> {
        let (mut superclass_chain, mut class) = (alloc::vec![name], self.load(name).ok().flatten());
        while let Some(subclass) = class.take() {
            let text = match self.hierarchy.superclass(subclass) {
                Superclass::None => break,
                Superclass::Loaded(superclass) => self.hierarchy.name(*class.insert(superclass)),
                Superclass::Absent(name) => name,
            };
            let Ok(name) = self.tables.names.intern(text) else { break };
            superclass_chain.push(name);
        }
        superclass_chain
    }
}
