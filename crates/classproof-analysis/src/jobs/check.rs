//! Verifying each class in one pass, by its certificate.

use classproof_core::certificate::{CheckOptions, Usage};
use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Engine;
use classproof_core::fault::{FaultCode, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_link::consistently;

use crate::analysis::{
    Analysis, ClassVerdict, Findings, Job, LoadedInput, Outputs, Progress, Verdicts,
};
use crate::certificates::{Certificates, Digest};

/// The result of [`Analysis::check`].
#[derive(Debug)]
pub struct CertificateCheck {
    pub verdicts: Verdicts,
    /// Whether the certificate file was made for other classes, which makes the verdicts useless.
    pub is_foreign: bool,
    usage: Outputs<Vec<Usage>>,
}

impl Analysis {
    /// Checks each input against its certificate, which is not trusted.
    pub fn check(
        &self,
        certificates: &Certificates,
        options: CheckOptions,
        progress: &Progress<'_>,
    ) -> CertificateCheck {
        let job = CheckJob { certificates, options, digest: Digest::default() };
        let (verdicts, usage) = self.run(&self.tables.verification, &job, progress);
        // A class that this JVM cannot read is not in the digest, and its verdict says why.
        let is_whole = self.problems.is_empty()
            && verdicts
                .faults()
                .all(|(_, it)| it.jvm_error != Some(JvmError::UnsupportedClassVersion));
        let is_foreign = is_whole && certificates.digest().is_some_and(|it| it != job.digest.get());
        CertificateCheck { verdicts, is_foreign, usage }
    }

    /// Whether a certificate file was made for other classes. It reads every input, and checks none.
    pub fn is_foreign(&self, certificates: &Certificates) -> bool {
        let Some(expected) = certificates.digest() else { return false };
        self.with_loader(&self.tables.verification, |mut loader| {
            let digest = Digest::default();
            for class in self.catalog.inputs().iter() {
                match loader.parse(class) {
                    Ok(file) => digest.add(&file),
                    // The JVM that it was made for may have read this one.
                    Err(it) if it.fault.code == FaultCode::UnsupportedVersion => return false,
                    Err(_) => {}
                }
            }
            digest.get() != expected
        })
    }
}

impl CertificateCheck {
    /// The scratch memory of each method of a class, if it was measured.
    pub(crate) fn usage(&self, class: ClassVerdict<'_>) -> Option<&[Usage]> {
        self.usage.get(&class.id()).map(Vec::as_slice)
    }
}

struct CheckJob<'a> {
    certificates: &'a Certificates,
    options: CheckOptions,
    digest: Digest,
}

impl Job for CheckJob<'_> {
    type Output = Vec<Usage>;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Vec<Usage>>) {
        let (file, mut usage) = (input.file, None);
        let findings = input.findings(|verifier, hierarchy| {
            let certificate = match self.certificates.of(file, hierarchy, verifier) {
                Ok(certificate) => certificate,
                Err(malformed) => return vec![malformed],
            };
            consistently(file, hierarchy, |hierarchy| {
                let checked = verifier.check(file, hierarchy, &certificate, self.options);
                usage = self.options.measures.then_some(checked.usage);
                checked.faults
            })
        });
        (findings, usage)
    }

    /// A certificate holds the types that inference finds, so that is what explains a fault.
    fn engine(&self) -> Option<Engine> {
        Some(Engine::Kildall)
    }

    fn observe(&self, _: ClassId, _: &[u8], file: &ClassFile) {
        self.digest.add(file);
    }
}
