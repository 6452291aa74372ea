//! Verifying, linking, certifying and checking a class that is given as bytes.

use classproof_analysis::certificates::Certificates;
use classproof_analysis::jobs::CertificateForm;
use classproof_core::certificate::{CheckOptions, Profile};

use super::{ClassError, ClassPath, ClassReport, NO_PROGRESS, OpenError};

/// Tells whether the JVM of the class path would load a class and pass its verification.
///
/// The class hides any other of its name. If the verdict depends on classes that are not on the class
/// path, it is conditional, unless [`closed`](crate::VerifyOptions::closed) was set. The fields and
/// methods that the code refers to are looked up only by [`link_class`].
///
/// ```
/// use classproof::{ClassPath, Verdict, verify_class};
///
/// # let bytes = std::fs::read("../../examples/classes/demo/Optimised.class")?;
/// let class_path = ClassPath::open(["target/classes", "lib/guava.jar"])?;
/// let report = verify_class(&bytes, &class_path);
/// assert_eq!(report.verdict, Verdict::Rejected);
/// assert_eq!(report.findings[0].code, "operand-type");
/// assert_eq!(report.findings[0].method.as_deref(), Some("greet"));
/// assert!(report.diagnostic().contains("^^^^^^^^^^^^^ fails here"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify_class(class: &[u8], class_path: &ClassPath) -> ClassReport {
    let analysis = class_path.analysis.of_class(class);
    ClassReport::of_bytes(class, analysis.verify(None, NO_PROGRESS).verdicts)
}

/// Verifies a class, and resolves every class, field and method that its code refers to.
///
/// A class that is absent is a fault, unless [`closed`](crate::VerifyOptions::closed) was set to
/// false. Linking needs the files of a JDK, and fails if the class path has none for its release.
///
/// ```
/// use classproof::{ClassPath, link_class};
///
/// # let text = "class A\nmethod static m ()V\ninvokestatic java/lang/Thread nap ()V, return";
/// # let bytes = classproof_asm::assemble(text)?.remove(0).bytes;
/// # let jdk = xtask::jdk::Jdk::find(17)?.home;
/// let class_path = ClassPath::open_with_jdk(jdk, ["lib/guava.jar"])?;
/// let report = link_class(&bytes, &class_path)?;
/// assert_eq!(report.findings[0].jvm_error, Some("NoSuchMethodError"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn link_class(class: &[u8], class_path: &ClassPath) -> Result<ClassReport, OpenError> {
    let analysis = class_path.analysis.of_class(class);
    let linking = analysis.link(None, &[], NO_PROGRESS).map_err(OpenError::of_platform)?;
    Ok(ClassReport::of_bytes(class, linking.verdicts))
}

/// Gives the class with a lightweight certificate embedded, for [`check`] or for a device.
///
/// A class that needs none comes back without one. Certify last: a tool that changes the code
/// leaves the certificate stale.
///
/// ```
/// use classproof::{ClassPath, Verdict, certify, check};
///
/// # let bytes = classproof_asm::assemble("class A version 49\nmethod static spin ()V\ntop: goto top")?.remove(0).bytes;
/// let class_path = ClassPath::open(["lib/guava.jar"])?;
/// let certified = certify(&bytes, &class_path)?;
/// assert_eq!(check(&certified, &class_path).verdict, Verdict::Verified);
///
/// // This class has a loop, which one pass cannot check unaided.
/// assert_eq!(check(&bytes, &class_path).findings[0].code, "certificate-mismatch");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify(class: &[u8], class_path: &ClassPath) -> Result<Vec<u8>, ClassError> {
    let analysis = class_path.analysis.of_class(class);
    let (certification, edits) =
        analysis.certify(Profile::Lightweight, CertificateForm::ClassOnly, NO_PROGRESS);
    ClassError::unless_faultless(class, certification.verdicts)?;
    Ok(edits.in_memory.unwrap_or_else(|| class.into()))
}

/// Verifies a class in one pass, by the certificate that [`certify`] has embedded.
///
/// The certificate is not trusted: with a wrong one, code without a typing still fails.
/// The `StackMapTable` is not looked at, so only [`verify_class`] gives the verdict of HotSpot.
pub fn check(class: &[u8], class_path: &ClassPath) -> ClassReport {
    let analysis = class_path.analysis.of_class(class);
    let check = analysis.check(&Certificates::Embedded, CheckOptions::default(), NO_PROGRESS);
    ClassReport::of_bytes(class, check.verdicts)
}
