//! Any bytes through the parsers of class files and module descriptors, then through each engine
//! and the method traces that explain its faults, through repair, and through certification.
//! What is certified must pass the check, and the device's checker must agree with the host's.
#![no_main]

use std::cell::RefCell;

use classproof_comparison::{Comparison, Declaration, DeclaredMember, certify_and_check, platform};
use classproof_core::assumption::Assumption;
use classproof_core::certificate::{ATTRIBUTE, CheckOptions, Profile};
use classproof_core::classfile::{ClassFile, Location, ModuleInfo, OBJECT, declared_name};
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
    let mut library = platform();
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
        let made = certify_and_check(&mut verifier, &class, &mut hierarchy, profile).certificate;
        // The name of its source file serves as a certificate from a stranger.
        let certificates = [&made[..], class.source_file().unwrap_or_default()];
        for certificate in certificates {
            let options = CheckOptions { profile, checked_exceptions: true, measures: true };
            verifier.check(&class, &mut hierarchy, certificate, options);
            let _ = verifier.trace(&class, &mut hierarchy, certificate, |_| true);
        }
        library.extend(hierarchy.declarations(&class));
        for certificate in certificates {
            if let Ok(carrier) = with_attribute(&class, ATTRIBUTE, certificate) {
                compare_checkers(&carrier, &library);
            }
        }
    }
    compare_checkers(bytes, &library);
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

fn compare_checkers(class: &[u8], library: &[Declaration]) {
    thread_local! {
        // Setting up its memory takes longer than most inputs do.
        static COMPARISON: RefCell<Comparison> = RefCell::default();
    }
    COMPARISON.with_borrow_mut(|comparison| comparison.compare(class, library));
}

/// A hierarchy in which the length of a name decides what it is, so that the fuzzer can steer it.
struct ByLength(Vec<Vec<u8>>);

impl ByLength {
    /// The classes that have been loaded, each with the members of it that `class` refers to.
    fn declarations(&self, class: &ClassFile) -> Vec<Declaration> {
        let declare = |id: ClassId| Declaration {
            name: self.name(id).into(),
            superclass: match self.superclass(id) {
                Superclass::None => None,
                Superclass::Loaded(superclass) => Some(self.name(superclass).into()),
                Superclass::Absent(name) => Some(name.into()),
            },
            is_interface: self.is_interface(id),
            members: Vec::new(),
        };
        let mut classes: Vec<_> = (0..self.0.len() as u32).map(ClassId).map(declare).collect();
        let _ = class.for_each_reference(|it, _, _| {
            if let Some(owner) = classes.iter_mut().find(|owner| owner.name == it.class) {
                let (name, descriptor) = (it.name.into(), it.descriptor.into());
                let is_protected = it.name.len() % 3 == 2;
                owner.members.push(DeclaredMember { name, descriptor, is_protected });
            }
            Interest::Settled
        });
        classes
    }
}

impl Hierarchy for ByLength {
    type Error = Fault;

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
