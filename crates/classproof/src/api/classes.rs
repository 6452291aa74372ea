//! Verifying, certifying and checking a class that is given as bytes.

use std::collections::BTreeSet;

use classproof_core::certificate::{ATTRIBUTE, CheckOptions, Profile};
use classproof_core::classfile::{ClassFile, declared_name};
use classproof_core::drivers::Verifier;
use classproof_core::fault::Fault;
use classproof_core::mutf8::Text;
use classproof_core::rewrite::with_attribute;

use super::class_path::{GUEST, with_guest};
use super::{Assumption, ClassError, ClassPath, ClassReport, Finding, Verdict};
use crate::hierarchy::View;
use crate::verify::put_rejections_first;

/// Tells whether the JVM of the class path would load and link a class.
///
/// The class hides any other of its name. Classes that are not on the class path make the verdict
/// conditional, where it depends on them.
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
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify_class(class: &[u8], class_path: &ClassPath) -> ClassReport {
    judge(class, class_path, |file, view| Verifier::default().verify(file, view, None))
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
    let alone = |fault: Fault| ClassError::of(&[fault]);
    let certified = with_guest(&class_path.for_verdicts, class, |loader, file| {
        let mut view = View::new(loader, GUEST);
        let certified = Verifier::default().certify(&file, &mut view, Profile::Lightweight);
        if !certified.faults.is_empty() {
            return Err(ClassError::of(&certified.faults));
        }
        with_attribute(&file, ATTRIBUTE, &certified.certificate).map_err(alone)
    });
    certified.map_err(alone)?
}

/// Verifies a class in one pass, by the certificate that [`certify`] has embedded.
///
/// The certificate is not trusted: with a wrong one, code without a typing still fails.
/// The `StackMapTable` is not looked at, so only [`verify_class`] gives the verdict of HotSpot.
pub fn check(class: &[u8], class_path: &ClassPath) -> ClassReport {
    judge(class, class_path, |file, view| {
        let certificate = file.attribute(ATTRIBUTE).unwrap_or_default();
        Verifier::default().check(file, view, certificate, CheckOptions::default()).faults
    })
}

fn judge(
    class: &[u8],
    class_path: &ClassPath,
    trial: impl FnOnce(&ClassFile, &mut View<'_, '_>) -> Vec<Fault>,
) -> ClassReport {
    let tried = with_guest(&class_path.for_verdicts, class, |loader, file| {
        let mut view = View::new(loader, GUEST);
        let mut faults = trial(&file, &mut view);
        let assumed = view.conclude(&mut faults);
        (faults, assumed)
    });
    let (mut faults, assumed) = tried.unwrap_or_else(|fault| (vec![fault], BTreeSet::new()));
    put_rejections_first(&mut faults);
    ClassReport {
        source: None,
        class: declared_name(class).map(|name| Text(&name).into()),
        verdict: Verdict::of(&faults, &assumed),
        findings: faults.iter().map(Finding::of).collect(),
        assumptions: assumed.iter().filter(|_| faults.is_empty()).map(Assumption::of).collect(),
    }
}
