//! Any bytes through the parsers of class files and module descriptors, then through each engine
//! and the second look that explains its faults, through repair, and through certification and both checkers.
#![no_main]

use classproof_core::assumption::Assumption;
use classproof_core::certificate::{ATTRIBUTE, CheckOptions, Profile};
use classproof_core::classfile::{ClassFile, Location, ModuleInfo, OBJECT, declared_name};
use classproof_core::device::{Checker, Known, Slot};
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};
use classproof_core::policy::{Jvm, Leniency};
use classproof_core::reference::Interest;
use classproof_core::rewrite::{Options, with_attribute};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (declared_name(bytes), ModuleInfo::parse(bytes));
    let jvm = Jvm { release: [17, 25, 27][bytes.len() % 3], ..Jvm::ANY };
    if let Ok(class) = ClassFile::parse(bytes.into(), jvm) {
        let _ = class.for_each_reference(|_, _, _| Interest::Remains);
        let mut verifier = Verifier::default();
        for engine in [
            None,
            Some(Engine::Frames),
            Some(Engine::Kildall),
            Some(Engine::Constraints),
            Some(Engine::Cldc),
        ] {
            let mut hierarchy = ByLength(vec![OBJECT.into(), class.name().into()]);
            verifier.verify(&class, &mut hierarchy, engine);
            verifier.inspect(&class, &mut hierarchy, engine, |_| true);
        }
        let mut hierarchy = ByLength(vec![OBJECT.into(), class.name().into()]);
        let profile = [Profile::Lightweight, Profile::Kvm, Profile::OnCard][bytes.len() / 3 % 3];
        let made = verifier.certify(&class, &mut hierarchy, profile).certificate;
        // The name of its source file serves as a certificate from a stranger.
        for certificate in [&made[..], class.source_file().unwrap_or_default()] {
            let options = CheckOptions { profile, checked_exceptions: true, measures: true };
            verifier.check(&class, &mut hierarchy, certificate, options);
            let _ = verifier.trace(&class, &mut hierarchy, certificate, |_| true);
        }
        if let Ok(carrier) = with_attribute(&class, ATTRIBUTE, &made) {
            check_on_device(&carrier);
        }
    }
    check_on_device(bytes);
    if let Ok(class) = ClassFile::parse_with(bytes.into(), jvm, Leniency::Repair) {
        let (all, cldc) = (bytes.len() & 1 == 0, bytes.len() & 2 == 0);
        let target_version = [None, Some(49), Some(52), Some(61)][bytes.len() / 4 % 4];
        let mut hierarchy = ByLength(vec![OBJECT.into(), class.name().into()]);
        let _ = Verifier::default().rewrite(
            &class,
            &mut hierarchy,
            Options { all, target_version, cldc },
        );
    }
});

fn check_on_device(class: &[u8]) {
    let known = [Known::class(OBJECT, None), Known::class(b"java/lang/Throwable", Some(0))];
    let _ = Checker::<256, 1024>::new().check(class, &known, &mut [Slot::EMPTY; 128]);
}

/// A hierarchy in which the length of a name decides what it is, so that the fuzzer can steer it.
struct ByLength(Vec<Vec<u8>>);

impl Hierarchy for ByLength {
    fn current(&self) -> ClassId {
        ClassId(1)
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault> {
        let known = self.0.iter().position(|known| known == name);
        match (known, name.len() % 7) {
            (Some(number), _) => Ok(Some(ClassId(number as u32))),
            (None, 0) => Err(fault!(MissingClass, "missing")),
            (None, 1 | 6) => Ok(None),
            (None, _) => {
                self.0.push(name.into());
                Ok(Some(ClassId(self.0.len() as u32 - 1)))
            }
        }
    }

    fn name(&self, class: ClassId) -> &[u8] {
        &self.0[class.0 as usize]
    }

    fn is_interface(&self, class: ClassId) -> bool {
        self.name(class).len() % 7 == 4
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        match class {
            ClassId(0) => Superclass::None,
            _ if self.name(class).len() % 7 == 3 => Superclass::Absent(b"Absent"),
            ClassId(number) => Superclass::Loaded(ClassId(number / 2)),
        }
    }

    fn is_protected_elsewhere(
        &mut self,
        _: &[u8],
        _: Lookup,
        name: &[u8],
        _: &[u8],
    ) -> Result<Answer, Fault> {
        Ok([Answer::No, Answer::Unknown, Answer::Yes][name.len() % 3])
    }

    fn assume(&mut self, _: Assumption, _: Location) {}
}
