//! The loader constraints that a class imposes when it is prepared (JVMS 5.4.2).

use alloc::vec;
use alloc::vec::Vec;

use classproof_core::classfile::{CONSTRUCTOR, ClassFile, Flags, Member};
use classproof_core::hierarchy::ClassId;
use classproof_core::lambdas::LambdaMethod;
use classproof_core::markup;
use classproof_core::markup::{Class, QualifiedMember};

use super::constraints::{LoaderConstraint, are_apart};
use super::lookup::FoundMember;
use super::resolution::Resolver;
use crate::identity::LoaderId;
use crate::loading::{NameAndType, Supertype, is_virtual};

impl Resolver<'_, '_> {
    /// The constraints between the methods of the caller, which has loaded from `file`, and those that
    /// they override or implement. What its superclass has imposed already is left out. Unlike the JVMS,
    /// HotSpot imposes none for an interface.
    pub(super) fn prepare(&mut self, file: &ClassFile) -> Vec<LoaderConstraint> {
        let mut constraints = Vec::new();
        if file.flags().has(Flags::INTERFACE) || !self.spans_loaders() {
            return constraints;
        }
        for method in file.methods().filter(|it| is_virtual(it.flags()) && it.name() != CONSTRUCTOR)
        {
            if let Some(overridden) = self.overridden_by(method) {
                constraints.extend(self.joining([self.caller, overridden], method, "overriding"));
            }
            if self.check_steps().is_err() {
                return constraints;
            }
        }
        for interface in self.lookup().interfaces(self.caller) {
            for declaring in [interface].into_iter().chain(self.lookup().interfaces(interface)) {
                constraints.append(&mut self.implementing(interface, declaring));
                if self.check_steps().is_err() {
                    return constraints;
                }
            }
        }
        constraints
    }

    /// The constraints of the class that the JVM makes for a lambda, in the caller's loader.
    pub(super) fn prepare_lambda(&mut self, lambda: LambdaMethod<'_>) -> Vec<LoaderConstraint> {
        let LambdaMethod { interface, name, descriptor, .. } = lambda;
        let Ok(interface) = self.class(interface, true) else { return Vec::new() };
        let (lookup, key) = (self.lookup(), NameAndType::new(name, descriptor));
        let interfaces = [vec![interface], lookup.interfaces(interface)].concat();
        let imposed = |found: FoundMember| {
            let method = QualifiedMember { owner: self.loader.name(found.class), name, descriptor };
            let cause = || markup!("implementing {} in a lambda", method);
            LoaderConstraint::between([self.caller, found.class], descriptor, self.loader, cause)
        };
        lookup.in_interfaces(&interfaces, key).flat_map(imposed).collect()
    }

    /// Whether a supertype of the caller is of another loader, and not of the platform's.
    fn spans_loaders(&self) -> bool {
        let is_apart =
            |class: ClassId| are_apart([self.initiating, self.loader.defining_loader(class)]);
        self.may_join_loaders
            && self
                .loader
                .superclasses(self.caller)
                .chain(self.lookup().interfaces(self.caller))
                .any(is_apart)
    }

    /// The constraints for those methods of `declaring` that `interface` holds.
    fn implementing(&mut self, interface: ClassId, declaring: ClassId) -> Vec<LoaderConstraint> {
        let implementations = self.implementations_in_other_loaders(interface, declaring);
        // Only keys are kept, so the descriptors are read again.
        let file = (!implementations.is_empty()).then(|| self.loader.parse(declaring));
        let joining = |method: Member<'_>| {
            let at =
                implementations.binary_search_by_key(&NameAndType::of(method), |it| it.0).ok()?;
            Some(self.joining([implementations[at].1, interface], method, "implementing"))
        };
        file.iter().flatten().flat_map(ClassFile::methods).filter_map(joining).flatten().collect()
    }

    fn joining(
        &self,
        classes @ [lower, upper]: [ClassId; 2],
        method: Member<'_>,
        verb: &str,
    ) -> Vec<LoaderConstraint> {
        let (name, descriptor) = (method.name(), method.descriptor());
        LoaderConstraint::between(classes, descriptor, self.loader, || {
            let method = QualifiedMember { owner: self.loader.name(upper), name, descriptor };
            markup!("{verb} {} in {}", method, Class(self.loader.name(lower)))
        })
    }

    fn superclass(&self) -> Option<ClassId> {
        self.loader.definition(self.caller).superclass.as_ref().and_then(Supertype::class)
    }

    /// The class or interface whose method the superclass would run in the place of `method`. The
    /// constraints with those further up follow from that class's own.
    fn overridden_by(&self, method: Member<'_>) -> Option<ClassId> {
        let (lookup, key, superclass) =
            (self.lookup(), NameAndType::of(method), self.superclass()?);
        let can_override = |found: &FoundMember| {
            is_virtual(found.flags)
                && (found.flags.has(Flags::PUBLIC | Flags::PROTECTED)
                    || self.loader.in_same_runtime_package(self.caller, found.class))
        };
        let declared = lookup.in_superclasses(superclass, key).find(can_override);
        declared.map(|it| it.class).or_else(|| lookup.holder_of_inherited(superclass, key))
    }

    /// For methods of `declaring` that `interface` holds, in the order of their keys, the class of another
    /// loader whose code a call on an instance of the caller runs.
    fn implementations_in_other_loaders(
        &self,
        interface: ClassId,
        declaring: ClassId,
    ) -> Vec<(NameAndType, ClassId)> {
        let (lookup, holding) = (self.lookup(), self.loader.defining_loader(interface));
        if self.loader.defining_loader(declaring) == LoaderId::PLATFORM {
            return Vec::new();
        }
        let is_held = |key: NameAndType| {
            declaring == interface
                || lookup.declaration(interface, key).is_none()
                    && lookup.holder_of_inherited(interface, key) == Some(interface)
        };
        let selected = |class: ClassId, key: NameAndType| {
            let declared = lookup.in_superclasses(class, key).find(|it| is_virtual(it.flags));
            let found = declared.or_else(|| lookup.default_method(class, key))?;
            (found.flags.has(Flags::PUBLIC) && !found.flags.has(Flags::ABSTRACT))
                .then_some(found.class)
        };
        let prepared = self.superclass().filter(|&it| lookup.interfaces(it).contains(&interface));
        let methods = self.loader.declared(declaring).methods.iter();
        let keys = methods.filter(|&(_, flags)| is_virtual(flags)).map(|(key, _)| key);
        let implementation = |key: NameAndType| {
            let class = selected(self.caller, key)?;
            let is_new =
                || prepared.is_none_or(|superclass| selected(superclass, key) != Some(class));
            (are_apart([self.loader.defining_loader(class), holding]) && is_new() && is_held(key))
                .then_some((key, class))
        };
        keys.take_while(|_| self.check_steps().is_ok()).filter_map(implementation).collect()
    }
}
