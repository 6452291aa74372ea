//! What is done with a class that has loaded: it is verified and linked, or repaired.

use classproof_core::assumption::AssumptionLog;
use classproof_core::classfile::{ClassFile, Sites};
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::{Fault, Site};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_core::rewrite::{Options, Rewritten};
use foldhash::HashSet;

use super::verdict::{Findings, Repair};
use super::{Setup, Task};
use crate::assumption_file::Context;
use crate::hierarchy::{Loader, View, absent_supertypes};
use crate::link::{Need, link_code, link_stored};
use crate::rewrite::{Replacement, repair};
use crate::source::Address;

pub(super) struct Trial<'t, 'a> {
    pub(super) setup: &'t Setup,
    pub(super) loader: &'t mut Loader<'a>,
    pub(super) verifier: &'t mut Verifier,
    pub(super) class: ClassId,
    pub(super) file: &'t ClassFile,
}

impl Trial<'_, '_> {
    pub(super) fn hold(mut self, findings: &mut Findings) {
        let context = self.setup.contexts.get(self.class.0 as usize);
        let outcome = match self.setup.task {
            Task::Repair { options, writes } => {
                self.repair(options, writes, findings);
                Ok(())
            }
            Task::Certify(profile, form) => self.certify(profile, form, findings),
            Task::Check(options) => self.check(options, findings),
            Task::Verify | Task::Link | Task::Record => self.verify(context, findings),
        };
        findings.faults.extend(outcome.err());
        // The JVM never runs the code of a shadowed class.
        if self.setup.task.links() && !findings.is_shadowed {
            findings.linkage = match context {
                Some(context) => link_stored(self.loader, self.class, self.file, &context.needs),
                None => link_code(self.loader, self.class, self.file),
            };
        }
        findings.fails_itself = !findings.faults.is_empty();
        if !findings.is_plain() {
            findings.source_file = self.file.source_file().map(|name| Text(name).into());
        }
    }

    /// What puts these bytes in the place of the class.
    pub(super) fn edit(&self, bytes: Vec<u8>) -> Option<(Address, Replacement)> {
        let (container, entry) = self.loader.catalog().entry(self.class);
        let (address, is_deflated) = container.address(entry)?;
        Some((address, Replacement::new(bytes, is_deflated)))
    }

    fn repair(&mut self, options: Options, writes: bool, findings: &mut Findings) {
        let outcome = repair(self.loader, self.verifier, (self.class, self.file), options);
        (findings.faults, findings.assumptions) = (outcome.faults, outcome.assumptions);
        let Some(Rewritten { bytes, methods, changes_serial_version }) = outcome.rewritten else {
            return;
        };
        let edit = writes.then(|| self.edit(bytes)).flatten();
        findings.repair = Some(Box::new(Repair { methods, changes_serial_version, edit }));
        if !writes {
            // The class stays as it is, and so do its faults.
            let strict = ClassFile::parse(self.file.bytes().into(), self.setup.world.rules.jvm);
            let mut view = View::new(self.loader, self.class);
            findings.faults = match strict {
                Ok(file) => self.verifier.verify(&file, &mut view, self.setup.engine),
                Err(malformed) => vec![malformed.fault],
            };
        }
    }

    fn verify(&mut self, context: Option<&Context>, findings: &mut Findings) -> Result<(), Fault> {
        let Self { setup, file, .. } = *self;
        let mut view = View::new(self.loader, self.class);
        if let Some(context) = context {
            findings.faults = discharge(context, file, &mut view, self.verifier, setup.engine);
        } else {
            view.needs =
                (setup.task.links() && !setup.world.rules.is_closed).then(AssumptionLog::default);
            findings.faults = self.verifier.verify(file, &mut view, setup.engine);
        }
        let needs = view.needs.take();
        findings.assumptions = view.into_assumptions()?;
        if let Some(needs) = needs {
            let mut sites = Sites::new(file);
            let in_code =
                needs.finish()?.into_iter().map(|(it, point)| (it, Some(sites.at(point))));
            let above = absent_supertypes(self.class, self.loader).into_iter().map(|it| (it, None));
            findings.needs =
                above.chain(in_code).map(|(assumption, site)| Need { assumption, site }).collect();
        }
        Ok(())
    }
}

/// As in verification, a method has one fault at most.
fn discharge(
    context: &Context,
    stub: &ClassFile,
    view: &mut View<'_, '_>,
    verifier: &mut Verifier,
    engine: Option<Engine>,
) -> Vec<Fault> {
    fn method(site: &Option<Site>) -> Option<[&str; 2]> {
        site.as_ref().map(|site| [site.method.as_str(), &site.descriptor])
    }
    let (mut faults, mut discharger) =
        (context.faults.clone(), verifier.discharger(stub, view, engine));
    let mut failed: HashSet<_> = context.faults.iter().map(|fault| method(&fault.site)).collect();
    for Need { assumption, site } in &context.needs {
        if !failed.contains(&method(site))
            && let Err(fault) = discharger.discharge(assumption)
        {
            failed.insert(method(site));
            faults.push(fault.at(site.clone()));
        }
    }
    faults
}
