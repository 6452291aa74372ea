//! Resolving what a class refers to, as the JVM does when an instruction first runs (JVMS 5.4.3).

mod access;
mod advice;
mod constraints;
mod contradictions;
mod dispatch;
mod inherited;
mod interfaces;
mod joining;
mod loads;
mod lookup;
mod preparation;

mod resolution;
mod selection;
mod services;
mod verification;

use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{ClassFile, Sites};
use classproof_core::fault;
use classproof_core::fault::{Fault, Site, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::lambdas::LambdaMethod;
use classproof_core::limits::{FINDINGS_BYTES, LOCATED_ASSUMPTION_BYTES};
use classproof_core::mutf8;
use classproof_core::reference::{Interest, Reference, Use};
use hashbrown::HashSet;

pub use constraints::{ConstraintTable, LoaderConstraint};
pub use contradictions::find_contradictions;
pub use dispatch::Dispatcher;
pub use interfaces::{UnimplementedInterface, unimplemented_interfaces};
pub use loads::loads_of;
use resolution::{Resolver, Unresolved};
pub use services::why_unfit_provider;
pub use verification::{consistently, verify};

use crate::loading::Loader;

/// An assumption, with the place that needs it. An assumption on a supertype has no place.
#[derive(Clone, Debug)]
pub struct LocatedAssumption {
    pub assumption: Assumption,
    pub site: Option<Site>,
}

/// What linking finds in one class. Unlike the faults of verification, none passes to a subclass.
#[derive(Debug, Default)]
pub struct Linkage {
    /// Each fault has the number of its method, if it is in code that is at hand.
    pub faults: Vec<(Option<u16>, Fault)>,
    /// The references that are not known to resolve, unless the class path is complete.
    pub assumptions: Vec<LocatedAssumption>,
    /// Whether these hold depends on all other classes.
    pub constraints: Vec<LoaderConstraint>,
}

/// Resolves every reference in the code of `class`, which must have loaded from `file` into a table
/// that keeps members.
pub fn link_code(loader: &mut Loader<'_>, class: ClassId, file: &ClassFile) -> Linkage {
    let (mut linker, mut sites) = (Linker::new(loader, class, file), Sites::new(file));
    let walked = file.for_each_reference(|reference, method, point| {
        linker.link(reference, method.name(), Some(point.method), || Some(sites.at(point)))
    });
    linker.limit = linker.limit.or(walked.err());
    linker.link_lambdas(file, &mut sites);
    if linker.resolver.policy.wraps_call_site_errors {
        for (method, fault) in &mut linker.linkage.faults {
            if let Some(method) = *method {
                *fault = resolution::wrapped_at_call_site(fault.clone(), method, file);
            }
        }
    }
    linker.check_services(file);
    linker.finish(file)
}

/// Resolves the references that an assumption file has stored with the stub of a class.
pub fn link_stored(
    loader: &mut Loader<'_>,
    class: ClassId,
    stub: &ClassFile,
    assumptions: &[LocatedAssumption],
) -> Linkage {
    let mut linker = Linker::new(loader, class, stub);
    for LocatedAssumption { assumption, site } in assumptions {
        if let Assumption::Resolves(reference) = assumption {
            let reference = reference.map(|text| mutf8::unescape(text));
            let method = site.as_ref().map_or("", |site| &site.method).as_bytes();
            linker.link(reference.map(|bytes| &**bytes), method, None, || site.clone());
        }
    }
    linker.finish(stub)
}

struct Linker<'l, 'a> {
    resolver: Resolver<'l, 'a>,
    linkage: Linkage,
    /// The method that is being linked, by name and descriptor.
    method: Option<(String, String)>,
    /// What has been noted for that method, which may name one class in many references.
    assumed: HashSet<Reference<String>>,
    failed: HashSet<Reference<String>>,
    fault_bytes: usize,
    located_bytes: usize,
    /// Once a limit is reached, nothing more is looked at.
    limit: Option<Fault>,
}

impl<'l, 'a> Linker<'l, 'a> {
    fn new(loader: &'l mut Loader<'a>, class: ClassId, file: &ClassFile) -> Self {
        let resolver = Resolver::new(loader, class, file.version());
        let (linkage, method, assumed, failed, fault_bytes, located_bytes, limit) =
            Default::default();
        Self { resolver, linkage, method, assumed, failed, fault_bytes, located_bytes, limit }
    }

    fn link(
        &mut self,
        reference: Reference<&[u8]>,
        method_name: &[u8],
        method: Option<u16>,
        mut site: impl FnMut() -> Option<Site>,
    ) -> Interest {
        if self.limit.is_some() {
            return Interest::Settled;
        }
        let initializer = reference.usage.initializer();
        let outcome = self.resolver.resolve(reference, method_name == initializer);
        self.limit = self.resolver.check_steps().err();
        let has_constraints = !self.resolver.constraints.is_empty();
        if has_constraints {
            for constraint in core::mem::take(&mut self.resolver.constraints) {
                self.impose(constraint.at(method, site()));
            }
        }
        let unresolved = match outcome {
            Ok(()) if has_constraints => return Interest::Remains,
            // Whether a final field may be written depends on the method.
            Ok(()) if reference.usage.writes() && method_name == initializer => {
                return Interest::Remains;
            }
            Ok(()) => return Interest::Settled,
            Err(unresolved) => unresolved,
        };
        let site = site();
        self.enter_method(site.as_ref());
        let class = Reference::to_class(reference.loaded_class().unwrap_or_default(), Use::Class);
        let (assumed, failing) = match unresolved {
            Unresolved::Class(fault) => (reference, Some((class, fault))),
            Unresolved::Member(fault) => (reference, Some((reference, fault))),
            Unresolved::Absent => (reference, None),
            Unresolved::AbsentSupertype => (class, None),
        };
        let escaped = |reference: Reference<&[u8]>| reference.map(|bytes| mutf8::escape(bytes));
        if !self.resolver.loader.options().is_closed && self.assumed.insert(escaped(assumed)) {
            self.assume(LocatedAssumption {
                assumption: Assumption::Resolves(escaped(assumed)),
                site: site.clone(),
            });
        }
        if let Some((_, fault)) = failing.filter(|(it, _)| self.failed.insert(escaped(*it))) {
            let fault =
                advice::add(fault, reference, &mut self.resolver, self.linkage.faults.len());
            self.add_fault(method, fault.at(site));
        }
        Interest::Remains
    }

    fn check_services(&mut self, file: &ClassFile) {
        let of_loads = self.resolver.undeclared_services(file).into_iter();
        let of_provider = self.resolver.unfit_provider(file).into_iter().map(|it| (None, it));
        for (method, fault) in of_loads.map(|(method, it)| (Some(method), it)).chain(of_provider) {
            if self.limit.is_none() {
                self.add_fault(method, fault);
            }
        }
    }

    fn link_lambdas(&mut self, file: &ClassFile, sites: &mut Sites<'_>) {
        if !self.resolver.may_join_loaders {
            return;
        }
        for lambda @ LambdaMethod { location, .. } in file.lambda_methods() {
            if self.limit.is_some() || self.resolver.check_steps().is_err() {
                break;
            }
            for constraint in self.resolver.prepare_lambda(lambda) {
                self.impose(constraint.at(Some(location.method), Some(sites.at(location))));
            }
        }
    }

    fn enter_method(&mut self, site: Option<&Site>) {
        let method = site.map(|site| (site.method.clone(), site.descriptor.clone()));
        if core::mem::replace(&mut self.method, method) != self.method {
            self.assumed.clear();
            self.failed.clear();
        }
    }

    fn add_fault(&mut self, method: Option<u16>, fault: Fault) {
        self.fault_bytes += fault.size();
        self.linkage.faults.push((method, fault));
        if self.fault_bytes > FINDINGS_BYTES {
            let limit = fault!(LimitExceeded, "its findings are past {FINDINGS_BYTES} bytes");
            self.limit = Some(limit);
        }
    }

    fn assume(&mut self, located: LocatedAssumption) {
        self.count_located(located.assumption.size() + located.site.as_ref().map_or(0, Site::size));
        self.linkage.assumptions.push(located);
    }

    fn impose(&mut self, constraint: LoaderConstraint) {
        self.count_located(constraint.size());
        self.linkage.constraints.push(constraint);
    }

    fn count_located(&mut self, bytes: usize) {
        self.located_bytes += bytes;
        if self.located_bytes > LOCATED_ASSUMPTION_BYTES {
            self.limit = Some(fault!(
                LimitExceeded,
                "its references are past {LOCATED_ASSUMPTION_BYTES} bytes"
            ));
        }
    }

    fn finish(mut self, file: &ClassFile) -> Linkage {
        if self.limit.is_none() {
            for constraint in self.resolver.prepare(file) {
                self.impose(constraint);
            }

            for fault in self.resolver.unselectable_methods() {
                self.add_fault(None, fault);
                if self.limit.is_some() {
                    break;
                }
            }
        }
        let limit = self.limit.or(self.resolver.check_steps().err());
        self.linkage.faults.extend(limit.map(|fault| (None, fault)));
        self.linkage
    }
}

fn target(class: &[u8], member: Option<[&[u8]; 2]>) -> Target {
    let member = member.map(|member| member.map(mutf8::escape));
    Target { class: mutf8::escape(class), member, ..Target::default() }
}
