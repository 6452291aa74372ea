//! Making the certificate of a class, and checking a class by it.

use classproof_core::certificate::{ATTRIBUTE, CheckOptions, Profile, Usage};
use classproof_core::classfile::Member;
use classproof_core::fault::Fault;
use classproof_core::rewrite::with_attribute;
use foldhash::HashSet;

use super::trial::Trial;
use super::verdict::Findings;
use crate::certificates::{Certificates, Form, Key};
use crate::hierarchy::View;
use crate::rewrite::Replacement;
use crate::source::Address;

/// What is kept of that. Most of it is empty, by the task.
#[derive(Debug, Default)]
pub(crate) struct Certification {
    pub(crate) certificate: Option<(Key, Vec<u8>)>,
    /// For each method with code, if it has been certified.
    pub(crate) texts: Vec<Option<String>>,
    /// The name and the descriptor of each method that meets Leroy's constraints.
    pub(crate) on_card: Option<Vec<[String; 2]>>,
    pub(crate) usage: Option<Vec<Usage>>,
    /// Until it is written.
    pub(super) edit: Option<(Address, Replacement)>,
}

impl Trial<'_, '_> {
    pub(super) fn certify(
        &mut self,
        profile: Profile,
        form: Form,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let (file, mut kept) = (self.file, Certification::default());
        let mut view = View::new(self.loader, self.class);
        let certified = self.verifier.certify(file, &mut view, profile);
        let certificate = certified.certificate;
        findings.faults = certified.faults;
        let sites = findings.faults.iter().filter_map(|it| it.site.as_ref());
        let failed: HashSet<[String; 2]> =
            sites.map(|it| [it.method.clone(), it.descriptor.clone()]).collect();
        if form == Form::Thesis {
            let listings =
                self.verifier.trace(file, &mut view, &certificate, |_| true)?.into_iter();
            kept.texts = listings
                .map(|it| it.certificate.filter(|_| !failed.contains(&[it.name, it.descriptor])))
                .collect();
        }
        findings.assumptions = view.into_assumptions()?;
        if profile == Profile::OnCard {
            let methods = file.methods().filter(|it| it.has_code());
            let methods = methods.map(Member::identity);
            kept.on_card = Some(methods.filter(|it| !failed.contains(it)).collect());
        }
        if form == Form::Embedded && file.attribute(ATTRIBUTE).unwrap_or_default() != certificate {
            kept.edit = self.edit(with_attribute(file, ATTRIBUTE, &certificate)?);
        }
        kept.certificate = (!certificate.is_empty()).then(|| (Key::of(file), certificate));
        let is_plain = kept.certificate.is_none()
            && kept.edit.is_none()
            && kept.on_card.is_none()
            && kept.texts.is_empty();
        findings.certification = (!is_plain).then(|| Box::new(kept));
        Ok(())
    }

    pub(super) fn check(
        &mut self,
        options: CheckOptions,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        static EMBEDDED: Certificates = Certificates::Embedded;
        let certificates = self.setup.certificates.as_ref().unwrap_or(&EMBEDDED);
        let mut view = View::new(self.loader, self.class);
        let certificate = certificates.of(self.file, &mut view, self.verifier)?;
        let checked = self.verifier.check(self.file, &mut view, &certificate, options);
        findings.faults = checked.faults;
        let kept = Certification { usage: Some(checked.usage), ..Certification::default() };
        findings.certification = options.measures.then(|| Box::new(kept));
        findings.assumptions = view.into_assumptions()?;
        Ok(())
    }
}
