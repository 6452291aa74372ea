//! Making the certificate of each class.

use std::path::Path;

use classproof_core::certificate::{ATTRIBUTE, Profile};
use classproof_core::classfile::{ClassFile, Member};
use classproof_core::drivers::Engine;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::rewrite::with_attribute;
use classproof_link::{LoadedHierarchy, consistently};
use foldhash::HashSet;

use crate::analysis::{
    Analysis, ClassVerdict, Findings, Job, LoadedInput, Outputs, Progress, Verdicts,
};
use crate::certificates::{CertificateFile, ClassKey, Digest, ThesisFiles};
use crate::path_error::PathError;
use crate::rewrite::{Edits, NewClass};

/// Where certificates are to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CertificateForm {
    /// In one file for the whole input.
    File,
    /// In an attribute of each class.
    Embedded,
    /// In an attribute too, for a caller that wants only the class. What it assumes is not kept, and
    /// so has no limit.
    ClassOnly,
    /// In a text for each method, as in Rose's thesis.
    Thesis,
}

/// The result of [`Analysis::certify`].
#[derive(Debug)]
pub struct Certification {
    pub verdicts: Verdicts,
    profile: Profile,
    digest: u64,
    classes: Outputs<CertifiedClass>,
}

#[derive(Debug, Default)]
struct CertifiedClass {
    /// `None` if the class needs none.
    certificate: Option<(ClassKey, Vec<u8>)>,
    /// In the form of the thesis, each method with code has a text here unless it has a fault.
    texts: Vec<Option<String>>,
    /// Under Leroy's profile, the name and the descriptor of each method that meets its constraints.
    on_card: Option<Vec<[String; 2]>>,
}

impl Analysis {
    /// Infers the types of each input, and makes a certificate of them. There are edits only if the
    /// certificates are embedded.
    pub fn certify(
        &self,
        profile: Profile,
        form: CertificateForm,
        progress: &Progress<'_>,
    ) -> (Certification, Edits) {
        let job = CertifyJob { profile, form, digest: Digest::default() };
        let (verdicts, outputs) = self.run(&self.tables.verification, &job, progress);
        let (classes, new): (_, Vec<Option<NewClass>>) =
            outputs.into_iter().map(|(id, (class, new))| ((id, class), new)).unzip();
        let mut edits = Edits::default();
        edits.extend(new.into_iter().flatten());
        (Certification { verdicts, profile, digest: job.digest.get(), classes }, edits)
    }
}

impl Certification {
    /// The size in bytes of the certificate of each class that needs one.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.certificates().map(|(_, bytes)| bytes.len())
    }

    /// Writes all certificates into one file, and gives its size.
    pub fn write_file(&self, path: &Path) -> Result<usize, PathError> {
        let Self { profile, digest, .. } = *self;
        let classes = self.certificates().cloned().collect();
        CertificateFile { profile, digest, classes }.write(path).map_err(PathError::at(path))
    }

    /// Writes the texts of [`CertificateForm::Thesis`].
    pub fn write_texts(&self, files: &ThesisFiles) -> Result<(), PathError> {
        self.classes.values().try_for_each(|class| files.write(&class.texts))
    }

    /// The methods of a class that meet Leroy's constraints, if that was the profile.
    pub(crate) fn on_card(&self, class: ClassVerdict<'_>) -> Option<&[[String; 2]]> {
        self.classes.get(&class.id())?.on_card.as_deref()
    }

    fn certificates(&self) -> impl Iterator<Item = &(ClassKey, Vec<u8>)> {
        self.classes.values().filter_map(|class| class.certificate.as_ref())
    }
}

struct CertifyJob {
    profile: Profile,
    form: CertificateForm,
    digest: Digest,
}

impl Job for CertifyJob {
    type Output = (CertifiedClass, Option<NewClass>);

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Self::Output>) {
        let mut findings = Findings::default();
        match self.certify(input, &mut findings) {
            Ok((CertifiedClass { certificate: None, texts, on_card: None }, None))
                if texts.is_empty() =>
            {
                (findings, None)
            }
            Ok(output) => (findings, Some(output)),
            Err(fault) => {
                findings.faults.push(fault);
                (findings, None)
            }
        }
    }

    /// Certifying fails for what inference finds, so that is what explains it.
    fn engine(&self) -> Option<Engine> {
        Some(Engine::Kildall)
    }

    fn observe(&self, _: ClassId, _: &[u8], file: &ClassFile) {
        self.digest.add(file);
    }
}

impl CertifyJob {
    /// The faults of methods go to `findings`, and the other methods are still certified. An error
    /// is a fault that leaves the whole class without a certificate.
    fn certify(
        &self,
        input: &mut LoadedInput<'_, '_>,
        findings: &mut Findings,
    ) -> Result<(CertifiedClass, Option<NewClass>), Fault> {
        let (file, mut class) = (input.file, CertifiedClass::default());
        let mut hierarchy = LoadedHierarchy::new(input.loader, input.class);
        let mut certificate = Vec::new();
        findings.faults = consistently(file, &mut hierarchy, |hierarchy| {
            let certified = input.verifier.certify(file, hierarchy, self.profile);
            certificate = certified.certificate;
            certified.faults
        });

        let sites = findings.faults.iter().filter_map(|it| it.site.as_ref());
        let failed: HashSet<[String; 2]> =
            sites.map(|it| [it.method.clone(), it.descriptor.clone()]).collect();
        if self.form == CertificateForm::Thesis {
            let listings = input.verifier.trace(file, &mut hierarchy, &certificate, |_| true)?;
            class.texts = listings
                .into_iter()
                .map(|it| it.certificate.filter(|_| !failed.contains(&[it.name, it.descriptor])))
                .collect();
        }
        if self.form != CertificateForm::ClassOnly {
            findings.assumptions = hierarchy.into_assumptions()?;
        }
        if self.profile == Profile::OnCard {
            let methods = file.methods().filter(|it| it.has_code()).map(Member::identity);
            class.on_card = Some(methods.filter(|it| !failed.contains(it)).collect());
        }
        let is_edited = matches!(self.form, CertificateForm::Embedded | CertificateForm::ClassOnly)
            && file.attribute(ATTRIBUTE).unwrap_or_default() != certificate;
        let bytes = is_edited.then(|| with_attribute(file, ATTRIBUTE, &certificate)).transpose()?;
        class.certificate = (!certificate.is_empty()).then(|| (ClassKey::of(file), certificate));
        Ok((class, bytes.map(|bytes| input.replace_with(bytes))))
    }
}
