//! Whether a call that resolves also has a method to run (JVMS 5.4.6).

use alloc::vec;
use alloc::vec::Vec;

use classproof_core::classfile::Flags;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::SELECTION_ERRORS_PER_CLASS;
use classproof_core::markup::{Class, QualifiedMember};
use classproof_core::reference::Reference;
use hashbrown::{HashMap, HashSet};

use super::lookup::{FoundMember, Unknown};
use super::resolution::{Resolver, Unresolved};
use super::target;
use crate::loading::{NameAndType, Supertype, is_virtual};

/// Why selection finds no method to run for a declaration.
#[derive(Clone, Copy, Debug)]
enum SelectionError {
    Abstract,
    /// It is package-private in the second class, and the first has its method in vain.
    NotOverridden([ClassId; 2]),
    /// It is a default method, and this interface has another.
    Conflict(ClassId),
    /// This class has the method, but `invokeinterface` takes only a public one.
    NotPublic(ClassId),
    /// It is a default method, which HotSpot loses behind a private method of this class.
    Hidden(ClassId),
}

impl Resolver<'_, '_> {
    /// `invokespecial` selects its method without a receiver.
    pub(super) fn select_special(
        &self,
        named: ClassId,
        Reference { name, descriptor, .. }: Reference<&[u8]>,
    ) -> Result<(), Unresolved> {
        let (lookup, key) = (self.lookup(), NameAndType::new(name, descriptor));
        let is_super_call = named != self.caller && !self.loader.definition(named).is_interface();
        let superclass = self.loader.definition(self.caller).superclass.as_ref();
        let start = match superclass.filter(|_| is_super_call) {
            Some(&Supertype::Present(superclass)) => superclass,
            Some(Supertype::Absent(_)) => return Err(Unknown.into()),
            None => named,
        };
        let Some(found) = lookup.method(start, key)? else { return Ok(()) };
        let is_inherited_default =
            found.class != start && self.loader.definition(found.class).is_interface();
        let error = if is_inherited_default {
            self.select_among(lookup.in_interfaces(&lookup.interfaces(start), key).collect())
        } else {
            found.flags.has(Flags::ABSTRACT).then_some((found.class, SelectionError::Abstract))
        };
        let Some((class, error)) = error else { return Ok(()) };
        let method = QualifiedMember { owner: self.loader.name(class), name, descriptor };
        Err(match error {
            SelectionError::Abstract => {
                fault!(UnimplementedMethod, "{} is abstract, but is called directly", method)
            }
            _ => self.describe(method, error),
        }
        .into())
    }

    /// The methods that an instance of the caller can be asked to run, and cannot.
    pub(super) fn unselectable_methods(&mut self) -> Vec<Fault> {
        let definition = self.loader.definition(self.caller);
        if definition.flags.has(Flags::ABSTRACT) || definition.has_absent_supertype {
            return Vec::new();
        }
        let mut errors: HashMap<NameAndType, (ClassId, SelectionError)> = HashMap::new();
        self.select_in_interfaces(&mut errors);
        self.select_in_superclasses(&mut errors);
        let mut classes: Vec<ClassId> = errors.values().map(|&(class, _)| class).collect();
        classes.sort_unstable();
        classes.dedup();

        // Only keys are kept, so the names are read again.
        let mut faults = Vec::new();
        for class in classes {
            let file = match self.loader.parse(class) {
                Ok(file) => file,
                Err(malformed) => return vec![malformed.fault],
            };
            for method in file.methods() {
                let error =
                    errors.get(&NameAndType::of(method)).filter(|(owner, _)| *owner == class);
                if let Some(&(_, error)) =
                    error.filter(|_| faults.len() < SELECTION_ERRORS_PER_CLASS)
                {
                    let (owner, name, descriptor) =
                        (file.name(), method.name(), method.descriptor());
                    let supplier = Some(self.loader.supplier(class));
                    let target = Target { supplier, ..target(owner, Some([name, descriptor])) };
                    faults.push(
                        self.describe(QualifiedMember { owner, name, descriptor }, error)
                            .about(target),
                    );
                }
            }
        }
        faults
    }

    fn select_in_superclasses(&self, errors: &mut HashMap<NameAndType, (ClassId, SelectionError)>) {
        let loader = &*self.loader;
        for class in
            loader.superclasses(self.caller).filter(|&it| loader.declared(it).has_abstract_methods)
        {
            let methods = loader.declared(class).methods.iter();
            for (key, flags) in methods.filter(|(_, flags)| flags.has(Flags::ABSTRACT)) {
                let overrides = |below: FoundMember| {
                    is_virtual(below.flags)
                        && (flags.has(Flags::PUBLIC | Flags::PROTECTED)
                            || loader.in_same_runtime_package(below.class, class))
                };
                let declared = self.lookup().in_superclasses(self.caller, key);
                if !declared.take_while(|it| it.class != class).any(overrides) {
                    // `invokeinterface` refuses a method that is not public, abstract or not.
                    match errors.get(&key) {
                        Some((_, SelectionError::NotPublic(_))) => {}
                        _ => _ = errors.insert(key, (class, self.not_overridden(class, key))),
                    }
                }
                if self.check_steps().is_err() {
                    return errors.clear();
                }
            }
        }
    }

    /// The error for an abstract method of a superclass that nothing overrides.
    fn not_overridden(&self, class: ClassId, key: NameAndType) -> SelectionError {
        let below = self.lookup().in_superclasses(self.caller, key).next();
        let loaders =
            |it: &FoundMember| [it.class, class].map(|it| self.loader.defining_loader(it));
        match below.filter(|it| is_virtual(it.flags) && loaders(it)[0] != loaders(it)[1]) {
            Some(below) => SelectionError::NotOverridden([below.class, class]),
            None => SelectionError::Abstract,
        }
    }

    fn select_in_interfaces(&self, errors: &mut HashMap<NameAndType, (ClassId, SelectionError)>) {
        let lookup = self.lookup();
        let mut inherited: Vec<(NameAndType, FoundMember)> = Vec::new();
        // The methods for which some class has a declaration that selection passes over.
        let mut passed_over = HashSet::new();
        for class in lookup.interfaces(self.caller) {
            let methods = self.loader.declared(class).methods.iter();
            for (key, flags) in methods.filter(|&(_, flags)| is_virtual(flags)) {
                let mut declared = lookup.in_superclasses(self.caller, key).peekable();
                passed_over.extend(declared.peek().filter(|it| !is_virtual(it.flags)).map(|_| key));
                match declared.find(|it| is_virtual(it.flags)) {
                    None => inherited.push((key, FoundMember { class, flags })),
                    Some(body) if body.flags.has(Flags::PUBLIC) => {}
                    Some(body) => {
                        _ = errors.insert(key, (class, SelectionError::NotPublic(body.class)));
                    }
                }
                if self.check_steps().is_err() {
                    return errors.clear();
                }
            }
        }
        inherited.sort_by_key(|&(key, _)| key);
        for rivals in inherited.chunk_by(|a, b| a.0 == b.0) {
            let (key, first) = rivals[0];
            let mut error = match rivals {
                [(_, only)] if !only.flags.has(Flags::ABSTRACT) => None,
                _ => self.select_among(rivals.iter().map(|&(_, found)| found).collect()),
            };
            if passed_over.contains(&key) && !matches!(error, Some((_, SelectionError::Abstract))) {
                error = self.hidden_default(key).map(|hidden| (first.class, hidden)).or(error);
            }
            errors.extend(error.map(|error| (key, error)));
            if self.check_steps().is_err() {
                return errors.clear();
            }
        }
    }

    /// Whether a private method keeps the caller from inheriting a default method. Unlike the JVMS,
    /// HotSpot looks past it only for the interfaces that the class itself lists.
    fn hidden_default(&self, key: NameAndType) -> Option<SelectionError> {
        let lookup = self.lookup();
        let nearest = lookup.in_superclasses(self.caller, key).next()?;
        if nearest.flags.has(Flags::STATIC) {
            return None;
        } else if self.policy.selects_private_methods {
            return Some(SelectionError::NotPublic(nearest.class));
        }
        let is_listed =
            lookup.in_interfaces(&lookup.own_interfaces(self.caller), key).next().is_some();
        (!is_listed).then_some(SelectionError::Hidden(nearest.class))
    }

    /// Of the declarations of one method in interfaces, exactly one of the nearest must have code.
    fn select_among(&self, declarations: Vec<FoundMember>) -> Option<(ClassId, SelectionError)> {
        let nearest = self.lookup().maximally_specific(declarations);
        let mut defaults = nearest.iter().filter(|it| !it.flags.has(Flags::ABSTRACT));
        match (defaults.next(), defaults.next()) {
            (None, _) => Some((nearest.first()?.class, SelectionError::Abstract)),
            (Some(first), Some(second)) => {
                Some((first.class, SelectionError::Conflict(second.class)))
            }
            (Some(_), None) => None,
        }
    }

    fn describe(&self, method: QualifiedMember<'_>, error: SelectionError) -> Fault {
        let name = |class: ClassId| Class(self.loader.name(class));
        match error {
            SelectionError::Abstract => {
                fault!(UnimplementedMethod, "it has no body for the abstract {}", method)
            }
            SelectionError::NotOverridden([below, above]) => fault!(
                UnimplementedMethod,
                "it has no body for the abstract {}, which is package-private and is not overridden by the method of {}{}",
                method,
                name(below),
                self.loader.split_package(below, above)
            ),
            SelectionError::Conflict(other) => fault!(
                ConflictingDefaults,
                "the default method {} conflicts with that of {}",
                method,
                name(other)
            ),
            SelectionError::Hidden(class) => fault!(
                UnimplementedMethod,
                "it has no body for {}, since a private method of {} hides the default",
                method,
                name(class)
            ),
            SelectionError::NotPublic(class) => fault!(
                InaccessibleMember,
                "{} is implemented by a method of {} that is not public",
                method,
                name(class)
            ),
        }
    }
}
