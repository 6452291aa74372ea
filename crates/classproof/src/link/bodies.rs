//! Whether a call that resolves also has a method to run (JVMS 5.4.6).

use classproof_core::classfile::Flags;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::GAPS_PER_CLASS;
use classproof_core::markup::{Class, QualifiedMember};
use classproof_core::reference::Reference;
use foldhash::HashMap;

use super::lookup::{Found, Unknown};
use super::resolution::{Obstacle, Resolver};
use super::target;
use crate::hierarchy::{Link, Selector, is_virtual};

/// Why a declaration has nothing to run.
#[derive(Clone, Copy, Debug)]
enum Gap {
    Abstract,
    /// It is a default method, and this interface has another.
    Conflict(ClassId),
    /// This class has the method, but `invokeinterface` takes only a public one.
    NotPublic(ClassId),
}

impl Resolver<'_, '_> {
    /// `invokespecial` selects its method without a receiver.
    pub(super) fn check_special_body(
        &self,
        named: ClassId,
        Reference { name, descriptor, .. }: Reference<&[u8]>,
    ) -> Result<(), Obstacle> {
        let (lookup, selector) = (self.lookup(), Selector::new(name, descriptor));
        let is_super_call = named != self.caller && !self.loader.definition(named).is_interface();
        let superclass = self.loader.definition(self.caller).superclass.as_ref();
        let start = match superclass.filter(|_| is_super_call) {
            Some(&Link::Class(superclass)) => superclass,
            Some(Link::Absent(_)) => return Err(Unknown.into()),
            None => named,
        };
        let Some(found) = lookup.method(start, selector)? else { return Ok(()) };
        let is_inherited_default =
            found.class != start && self.loader.definition(found.class).is_interface();
        let gap = if is_inherited_default {
            self.gap_among(lookup.in_interfaces(&lookup.interfaces(start), selector).collect())
        } else {
            found.flags.has(Flags::ABSTRACT).then_some((found.class, Gap::Abstract))
        };
        let Some((class, gap)) = gap else { return Ok(()) };
        let method = QualifiedMember { owner: self.loader.name(class), name, descriptor };
        Err(match gap {
            Gap::Abstract => {
                fault!(UnimplementedMethod, "{} is abstract, but is called directly", method)
            }
            _ => self.describe(method, gap),
        }
        .into())
    }

    /// The methods that an instance of the caller can be asked to run, and cannot.
    pub(super) fn missing_bodies(&mut self) -> Vec<Fault> {
        let definition = self.loader.definition(self.caller);
        if definition.flags.has(Flags::ABSTRACT) || definition.is_partial {
            return Vec::new();
        }
        let mut gaps: HashMap<Selector, (ClassId, Gap)> = HashMap::default();
        self.find_gaps_in_interfaces(&mut gaps);
        self.find_gaps_in_superclasses(&mut gaps);
        let mut classes: Vec<ClassId> = gaps.values().map(|&(class, _)| class).collect();
        classes.sort_unstable();
        classes.dedup();

        // Only selectors are kept, so the names are read again.
        let mut faults = Vec::new();
        for class in classes {
            let file = match self.loader.parse(class) {
                Ok(file) => file,
                Err(malformed) => return vec![malformed.fault],
            };
            for method in file.methods() {
                let gap = gaps.get(&Selector::of(method)).filter(|(owner, _)| *owner == class);
                if let Some(&(_, gap)) = gap.filter(|_| faults.len() < GAPS_PER_CLASS) {
                    let (owner, name, descriptor) =
                        (file.name(), method.name(), method.descriptor());
                    let supplier = Some(self.loader.catalog().supplier(class));
                    let target = Target { supplier, ..target(owner, Some([name, descriptor])) };
                    faults.push(
                        self.describe(QualifiedMember { owner, name, descriptor }, gap)
                            .about(target),
                    );
                }
            }
        }
        faults
    }

    fn find_gaps_in_superclasses(&self, gaps: &mut HashMap<Selector, (ClassId, Gap)>) {
        let loader = &*self.loader;
        for class in
            loader.chain(self.caller).filter(|&it| loader.declared(it).has_abstract_methods)
        {
            let methods = loader.declared(class).methods.iter();
            for (selector, flags) in methods.filter(|(_, flags)| flags.has(Flags::ABSTRACT)) {
                let overrides = |below: Found| {
                    is_virtual(below.flags)
                        && (flags.has(Flags::PUBLIC | Flags::PROTECTED)
                            || loader.in_same_package(below.class, class))
                };
                let declared = self.lookup().in_superclasses(self.caller, selector);
                if !declared.take_while(|it| it.class != class).any(overrides) {
                    gaps.insert(selector, (class, Gap::Abstract));
                }
                if self.check_steps().is_err() {
                    return gaps.clear();
                }
            }
        }
    }

    fn find_gaps_in_interfaces(&self, gaps: &mut HashMap<Selector, (ClassId, Gap)>) {
        let lookup = self.lookup();
        let mut inherited: Vec<(Selector, Found)> = Vec::new();
        for class in lookup.interfaces(self.caller) {
            let methods = self.loader.declared(class).methods.iter();
            for (selector, flags) in methods.filter(|&(_, flags)| is_virtual(flags)) {
                match lookup.in_superclasses(self.caller, selector).find(|it| is_virtual(it.flags))
                {
                    None => inherited.push((selector, Found { class, flags })),
                    Some(body) if body.flags.has(Flags::PUBLIC) => {}
                    Some(body) => _ = gaps.insert(selector, (class, Gap::NotPublic(body.class))),
                }
                if self.check_steps().is_err() {
                    return gaps.clear();
                }
            }
        }
        inherited.sort_by_key(|&(selector, _)| selector);
        for rivals in inherited.chunk_by(|a, b| a.0 == b.0) {
            if !matches!(rivals, [(_, only)] if !only.flags.has(Flags::ABSTRACT)) {
                let gap = self.gap_among(rivals.iter().map(|&(_, found)| found).collect());
                gaps.extend(gap.map(|gap| (rivals[0].0, gap)));
            }
            if self.check_steps().is_err() {
                return gaps.clear();
            }
        }
    }

    /// Of the declarations of one method in interfaces, exactly one of the nearest must have code.
    fn gap_among(&self, declarations: Vec<Found>) -> Option<(ClassId, Gap)> {
        let nearest = self.lookup().maximally_specific(declarations);
        let mut defaults = nearest.iter().filter(|it| !it.flags.has(Flags::ABSTRACT));
        match (defaults.next(), defaults.next()) {
            (None, _) => Some((nearest.first()?.class, Gap::Abstract)),
            (Some(first), Some(second)) => Some((first.class, Gap::Conflict(second.class))),
            (Some(_), None) => None,
        }
    }

    fn describe(&self, method: QualifiedMember<'_>, gap: Gap) -> Fault {
        let name = |class: ClassId| Class(self.loader.name(class));
        match gap {
            Gap::Abstract => {
                fault!(UnimplementedMethod, "it has no body for the abstract {}", method)
            }
            Gap::Conflict(other) => fault!(
                ConflictingDefaults,
                "the default method {} conflicts with that of {}",
                method,
                name(other)
            ),
            Gap::NotPublic(class) => fault!(
                InaccessibleMember,
                "{} is implemented by a method of {} that is not public",
                method,
                name(class)
            ),
        }
    }
}
