//! Runs both checkers on one class, and names the outcome.

use classproof_core::certificate::{ATTRIBUTE, Certified, CheckOptions, Profile};
use classproof_core::classfile::ClassFile;
use classproof_core::device::{Checker, Error, ErrorKind, Known, Slot};
use classproof_core::drivers::Verifier;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::Hierarchy;
use classproof_core::policy::Jvm;
use classproof_core::rewrite::with_attribute;

use crate::class_table::{ClassTable, Declaration};

/// The JVM whose rules a device has.
pub const JVM: Jvm = Jvm { release: 25, preview: false, ..Jvm::ANY };

const LARGE_SCRATCH: usize = 1 << 18;
const SMALL_SCRATCH: usize = 36;

/// How the checkers agree, or the legitimate way in which they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Both accept the class, and need the same scratch memory.
    BothAccept,
    /// Both refuse the code, for the same reason and at the same place.
    BothRefuseCode,
    /// Both find the certificate malformed.
    BothRefuseCertificate,
    /// Both refuse a method that has subroutines.
    BothRefuseSubroutines,
    /// The host finds the class malformed, and the device refuses it too.
    BothRefuseFormat,
    /// The device accepts a malformed class, since it checks only the parts that it reads.
    FormatNotChecked,
    /// The device refuses a class that needs an absent one, where the host makes an assumption.
    AbsentClass,
    /// The device's fixed tables are too small, where those of the host grow.
    TablesTooSmall,
    /// The device's scratch buffer is too small, where that of the host grows.
    ScratchTooSmall,
}

/// Both checkers. They are reused, so whatever one class leaves behind meets the next.
pub struct Comparison {
    host: Verifier,
    large: Box<Checker<4096, 65536>>,
    small: Checker<32, 176>,
    scratch: Vec<Slot>,
}

type DeviceResult = Result<usize, Error>;

impl Default for Comparison {
    fn default() -> Self {
        Self {
            host: Verifier::default(),
            large: Box::default(),
            small: Checker::new(),
            scratch: vec![Slot::EMPTY; LARGE_SCRATCH],
        }
    }
}

impl Comparison {
    /// The class with a certificate embedded, unless it is malformed or some method has a fault.
    pub fn certified(
        &mut self,
        bytes: &[u8],
        library: &[Declaration],
        profile: Profile,
    ) -> Option<Vec<u8>> {
        let class = ClassFile::parse(bytes.into(), JVM).ok()?;
        let current = Declaration::of(&class);
        let mut table = ClassTable::new(&current, library);
        let made = certify_and_check(&mut self.host, &class, &mut table, profile);
        made.faults.is_empty().then(|| with_attribute(&class, ATTRIBUTE, &made.certificate).ok())?
    }

    /// Checks a class against the certificate that it carries. Returns how the host compares with
    /// a device that has ample memory, and with one that has little. `library` must not be empty.
    ///
    /// # Panics
    ///
    /// If the checkers differ in a way that no [`Outcome`] names.
    pub fn compare(&mut self, bytes: &[u8], library: &[Declaration]) -> [Outcome; 2] {
        let parsed = ClassFile::parse(bytes.into(), JVM);
        // A malformed class declares nothing, so the device gets the library as it is.
        let current = parsed.as_ref().map_or_else(|_| library[0].clone(), Declaration::of);
        let mut table = ClassTable::new(&current, library);
        let [large, small] = table.on_device(|known| self.run_devices(bytes, known));
        let outcome = match &parsed {
            Err(malformed) => compare_formats(&malformed.fault, large),
            Ok(_) if !table.has_superclass_of(&current) => {
                assert!(large.is_err(), "the device accepts a class without its superclass");
                Outcome::AbsentClass
            }
            Ok(class) => {
                lack_of_memory(large).unwrap_or_else(|| self.compare_code(class, &mut table, large))
            }
        };
        let cramped = lack_of_memory(small).unwrap_or_else(|| {
            assert_eq!(small, large, "the verdict depends on the device's memory");
            outcome
        });
        if let (Ok(needed), Outcome::ScratchTooSmall) = (large, cramped) {
            assert!(
                needed > SMALL_SCRATCH,
                "the device needs more than the {needed} slots it says"
            );
        }
        [outcome, cramped]
    }

    fn run_devices(&mut self, bytes: &[u8], known: &[Known<'_>]) -> [DeviceResult; 2] {
        let large = self.large.check(bytes, known, &mut self.scratch);
        [large, self.small.check(bytes, known, &mut self.scratch[..SMALL_SCRATCH])]
    }

    fn compare_code(
        &mut self,
        class: &ClassFile,
        table: &mut ClassTable<'_>,
        device: DeviceResult,
    ) -> Outcome {
        let certificate = class.attribute(ATTRIBUTE).unwrap_or_default();
        let faults = self.host.check(class, table, certificate, CheckOptions::default()).faults;
        match (faults.first(), device) {
            (_, Err(Error { kind: ErrorKind::UnknownClass, .. })) => {
                assert!(table.has_missed, "the device misses a class, and the host does not");
                Outcome::AbsentClass
            }
            (None, Ok(slots)) => {
                assert!(!table.has_missed, "the device accepts code that needs an absent class");
                let options = CheckOptions { measures: true, ..CheckOptions::default() };
                let usage = self.host.check(class, table, certificate, options).usage;
                let bytes = usage.iter().map(|it| it.bytes).max().unwrap_or(0);
                assert_eq!(slots * size_of::<Slot>(), bytes, "the scratch memory differs");
                Outcome::BothAccept
            }
            (Some(fault), Err(error)) => compare_refusals(class, fault, error),
            (Some(fault), Ok(_)) => panic!("only the host refuses: {}", fault.message.plain()),
            (None, Err(error)) => panic!("only the device refuses: {error:?}"),
        }
    }
}

/// Certifies a class.
///
/// # Panics
///
/// If the certifier finds no fault, but the host's check under the same profile does.
pub fn certify_and_check(
    verifier: &mut Verifier,
    class: &ClassFile,
    hierarchy: &mut dyn Hierarchy<Error = Fault>,
    profile: Profile,
) -> Certified {
    let made = verifier.certify(class, hierarchy, profile);
    if made.faults.is_empty() {
        let options = CheckOptions { profile, ..CheckOptions::default() };
        let faults = verifier.check(class, hierarchy, &made.certificate, options).faults;
        assert!(faults.is_empty(), "certified for {profile:?}, but check finds {faults:?}");
    }
    made
}

fn lack_of_memory(device: DeviceResult) -> Option<Outcome> {
    match device.err()?.kind {
        ErrorKind::TablesTooSmall => Some(Outcome::TablesTooSmall),
        ErrorKind::ScratchTooSmall => Some(Outcome::ScratchTooSmall),
        _ => None,
    }
}

fn compare_formats(fault: &Fault, device: DeviceResult) -> Outcome {
    use FaultCode::{BadMagic, HandlerRange, TrailingBytes, UnknownVersion, UnsupportedVersion};
    match fault.code {
        _ if device.is_err() => Outcome::BothRefuseFormat,
        BadMagic | HandlerRange | TrailingBytes | UnknownVersion | UnsupportedVersion => {
            panic!("the device must check this too: {}", fault.message.plain())
        }
        _ => Outcome::FormatNotChecked,
    }
}

/// `fault` is the host's first. The device stops at its own first.
fn compare_refusals(class: &ClassFile, fault: &Fault, error: Error) -> Outcome {
    let context = || format!("the host finds {fault:?}, and the device {error:?}");
    // The host reports a flaw in the list of methods instead of any fault in an earlier method.
    let Some(site) = &fault.site else {
        assert_eq!(fault.code, FaultCode::MalformedCertificate, "{}", context());
        assert_ne!(error.kind, ErrorKind::MalformedClass, "{}", context());
        return Outcome::BothRefuseCertificate;
    };
    let (method, pc) = error.place.unwrap_or_else(|| panic!("{}", context()));
    let method = class.methods().nth(method.into()).map(|it| it.identity());
    assert_eq!(method, Some([site.method.clone(), site.descriptor.clone()]), "{}", context());
    let (kind, outcome) = match fault.code {
        // The host blames subroutines for whatever fails in their method, even before the first.
        FaultCode::HasSubroutines => return Outcome::BothRefuseSubroutines,
        FaultCode::MalformedCertificate => {
            (ErrorKind::MalformedCertificate, Outcome::BothRefuseCertificate)
        }
        FaultCode::LimitExceeded => (ErrorKind::TooMuchWork, Outcome::BothRefuseCode),
        _ => (ErrorKind::Rejected, Outcome::BothRefuseCode),
    };
    assert_eq!(error.kind, kind, "{}", context());
    // For this code the host reports the end of the method, as HotSpot does.
    assert!(fault.code == FaultCode::FallsOffEnd || site.pc == Some(pc), "{}", context());
    outcome
}
