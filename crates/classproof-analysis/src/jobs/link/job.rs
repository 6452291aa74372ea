//! Verifying and linking one class.

use classproof_core::assumption::AssumptionLog;
use classproof_core::classfile::Sites;
use classproof_core::drivers::Engine;
use classproof_core::fault::Site;
use classproof_link::{
    InterfaceUses, Linkage, LocatedAssumption, UnimplementedInterface, absent_supertypes,
    link_code, link_stored, unimplemented_interfaces, verify,
};
use foldhash::HashSet;

use crate::analysis::{Findings, Job, LoadedInput};
use crate::assumption_file::StoredCode;

pub(in crate::jobs) struct LinkJob {
    pub(in crate::jobs) engine: Option<Engine>,
}

/// What linking has found in one class. Unlike its findings, none of this passes to a subclass.
#[derive(Debug, Default)]
pub(in crate::jobs) struct LinkedClass {
    pub(in crate::jobs) linkage: Linkage,
    /// Some of these are faults only in the light of all classes.
    pub(super) interfaces: Vec<UnimplementedInterface>,
    /// What loading and verifying the class assumes, place by place, unless the class path is closed.
    assumptions: Vec<LocatedAssumption>,
    pub(super) fails_verification: bool,
}

impl LinkedClass {
    /// The assumptions of loading and verification, and then those of resolution.
    pub(in crate::jobs) fn assumptions(&self) -> impl Iterator<Item = &LocatedAssumption> {
        self.assumptions.iter().chain(&self.linkage.assumptions)
    }
}

impl Job for LinkJob {
    type Output = LinkedClass;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<LinkedClass>) {
        let LoadedInput { analysis, class, file, .. } = *input;
        let stored = analysis.stored_code(class);
        let mut interface_uses = None;
        let (findings, assumptions) = match stored {
            Some(stored) => (self.discharge(stored, input), Vec::new()),
            None => self.verify(input, &mut interface_uses),
        };
        let mut linkage = match stored {
            // The JVM never runs the code of a shadowed class.
            _ if analysis.is_shadowed(class) => Linkage::default(),
            Some(stored) => link_stored(input.loader, class, file, &stored.assumptions),
            None => link_code(input.loader, class, file),
        };
        let interfaces = interface_uses.filter(|_| !analysis.is_shadowed(class)).map(|noted| {
            unimplemented_interfaces(input.loader, input.verifier, (class, file), &noted)
        });
        let fails_verification = !findings.faults.is_empty();
        // The loader of a resource is unknown.
        if analysis.is_resource(class) {
            linkage.constraints.clear();
        }
        let interfaces = interfaces.unwrap_or_default();
        let linked = LinkedClass { linkage, interfaces, assumptions, fails_verification };
        let is_empty = !Self::has_faults(&linked) && linked.assumptions().next().is_none();
        (findings, (!is_empty).then_some(linked))
    }

    fn engine(&self) -> Option<Engine> {
        self.engine
    }

    fn has_faults(output: &LinkedClass) -> bool {
        !output.linkage.faults.is_empty()
            || !output.interfaces.is_empty()
            || !output.linkage.constraints.is_empty()
    }
}

impl LinkJob {
    /// Also gives the place of each assumption, unless the class path is closed, and fills in
    /// `interface_uses`.
    fn verify(
        &self,
        input: &mut LoadedInput<'_, '_>,
        interface_uses: &mut Option<InterfaceUses>,
    ) -> (Findings, Vec<LocatedAssumption>) {
        let (file, mut in_code) = (input.file, None);
        let is_open = !input.loader.options().is_closed;
        let (mut findings, is_complete) = input.findings_within_limit(|verifier, hierarchy| {
            hierarchy.log = is_open.then(AssumptionLog::default);
            hierarchy.interface_uses = Some(InterfaceUses::default());

            let faults = verify(verifier, file, hierarchy, self.engine);
            (in_code, *interface_uses) = (hierarchy.log.take(), hierarchy.interface_uses.take());
            faults
        });
        let in_code = match in_code.filter(|_| is_complete).map(AssumptionLog::finish) {
            None => return (findings, Vec::new()),
            Some(Ok(in_code)) => in_code,
            Some(Err(limit)) => {
                findings.faults.push(limit);
                return (findings, Vec::new());
            }
        };
        let mut sites = Sites::new(file);
        let in_code = in_code.into_iter().map(|(it, location)| (it, Some(sites.at(location))));
        let on_supertypes = absent_supertypes(input.class, input.loader).into_iter();
        let all = on_supertypes.map(|it| (it, None)).chain(in_code);
        (findings, all.map(|(assumption, site)| LocatedAssumption { assumption, site }).collect())
    }

    /// Checks the assumptions that stand in for the code. As in verification, a method has one fault
    /// at most.
    fn discharge(&self, stored: &StoredCode, input: &mut LoadedInput<'_, '_>) -> Findings {
        fn method(site: &Option<Site>) -> Option<[&str; 2]> {
            site.as_ref().map(|site| [site.method.as_str(), &site.descriptor])
        }
        let stub = input.file;
        input.findings(|verifier, hierarchy| {
            let mut discharger = verifier.discharger(stub, hierarchy, self.engine);
            let mut faults = stored.faults.clone();
            let mut failed: HashSet<_> = stored.faults.iter().map(|it| method(&it.site)).collect();
            for LocatedAssumption { assumption, site } in &stored.assumptions {
                if !failed.contains(&method(site))
                    && let Err(fault) = discharger.discharge(assumption)
                {
                    failed.insert(method(site));
                    faults.push(fault.at(site.clone()));
                }
            }
            faults
        })
    }
}
