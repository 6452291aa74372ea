//! The device's checker agrees with the host's on the fixtures, and on seeded edits of them.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use classproof_asm::fixture::{self, Run};
use classproof_comparison::Outcome::{
    AbsentClass, BothAccept, BothRefuseCertificate, BothRefuseCode, BothRefuseFormat,
    BothRefuseSubroutines, FormatNotChecked, ScratchTooSmall, TablesTooSmall,
};
use classproof_comparison::{Comparison, Declaration, JVM, Outcome, platform};
use classproof_core::certificate::{ATTRIBUTE, Profile};
use classproof_core::classfile::ClassFile;
use classproof_core::rewrite::with_attribute;
use xtask::campaign::{Rng, stream};
use xtask::{mutate, tamper};

const PROFILES: [Profile; 3] = [Profile::Lightweight, Profile::Kvm, Profile::OnCard];
const MUTANTS: u64 = 50_000;

/// A class to check, with the other classes of its fixture.
struct Case {
    name: String,
    bytes: Vec<u8>,
    library: Vec<Declaration>,
}

fn fixtures() -> Vec<Case> {
    let case = |run: Run| {
        let others = run.classes[1..].iter().flat_map(|it| ClassFile::parse(it.bytes.clone(), JVM));
        let library = platform().into_iter().chain(others.map(|it| Declaration::of(&it))).collect();
        Case { name: run.to_string(), bytes: run.classes[0].bytes.clone(), library }
    };
    let mut runs = fixture::load(&xtask::workspace::root().join("fixtures")).unwrap();
    // Runs that differ only in the JVM's release are one case here.
    let mut seen = HashSet::new();
    runs.retain(|run| seen.insert(Vec::from_iter(run.classes.iter().map(|it| it.bytes.clone()))));
    runs.into_iter().map(case).collect()
}

/// Each fixture under each profile for which it can be certified.
fn certified_fixtures() -> Vec<Case> {
    let (mut comparison, mut certified) = (Comparison::default(), Vec::new());
    for Case { name, bytes, library } in fixtures() {
        for profile in PROFILES {
            let name = format!("{name} for {profile:?}");
            let bytes = naming(&name, || comparison.certified(&bytes, &library, profile));
            certified.extend(bytes.map(|bytes| Case { name, bytes, library: library.clone() }));
        }
    }
    certified
}

/// Says in which case `run` has panicked.
fn naming<T>(case: impl Display, run: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| panic!("in {case}"))
}

/// The outcomes on the device with ample memory, and the failures for lack of it on the other.
#[derive(Default)]
struct Tally {
    comparison: Comparison,
    counts: BTreeMap<Outcome, usize>,
}

impl Tally {
    fn of(cases: &[Case]) -> Self {
        let mut tally = Self::default();
        cases.iter().for_each(|case| tally.add(&case.name, &case.bytes, &case.library));
        tally
    }

    /// `edit` makes a mutant of a certified class.
    fn of_mutants(
        seed: u64,
        edit: impl Fn(&mut Comparison, &Case, &mut Rng) -> Option<Vec<u8>>,
    ) -> Self {
        // Few fixtures need a certificate, so those that do get half of the edits.
        let (carrying, bare): (Vec<_>, Vec<_>) = certified_fixtures()
            .into_iter()
            .partition(|it| parse(&it.bytes).attribute(ATTRIBUTE).is_some());
        let mut tally = Self::default();
        for number in 0..MUTANTS {
            let rng = &mut stream(seed, number);
            let seeds = if rng.bool() { &carrying } else { &bare };
            let case = &seeds[rng.usize(..seeds.len())];
            let name = format!("mutant {number} of {}", case.name);
            if let Some(bytes) = naming(&name, || edit(&mut tally.comparison, case, rng)) {
                tally.add(&name, &bytes, &case.library);
            }
        }
        tally
    }

    fn add(&mut self, name: &str, bytes: &[u8], library: &[Declaration]) {
        let [ample, cramped] = naming(name, || self.comparison.compare(bytes, library));
        for outcome in [ample].into_iter().chain((cramped != ample).then_some(cramped)) {
            *self.counts.entry(outcome).or_default() += 1;
        }
    }

    /// Requires that each outcome occurs at least so often, and that no other occurs at all.
    #[track_caller]
    fn assert(&self, least: &[(Outcome, usize)]) {
        let counts = &self.counts;
        println!("{counts:?}");
        for (outcome, least) in least {
            assert!(counts.get(outcome).unwrap_or(&0) >= least, "few {outcome:?} in {counts:?}");
        }
        for outcome in counts.keys() {
            assert!(least.iter().any(|it| it.0 == *outcome), "{outcome:?} in {counts:?}");
        }
    }
}

fn parse(bytes: &[u8]) -> ClassFile {
    ClassFile::parse(bytes.into(), JVM).unwrap()
}

#[test]
fn fixtures_without_certificates() {
    Tally::of(&fixtures()).assert(&[
        (BothAccept, 400),
        (BothRefuseCode, 300),
        (BothRefuseSubroutines, 40),
        (BothRefuseFormat, 25),
        (FormatNotChecked, 100),
        (AbsentClass, 40),
        (TablesTooSmall, 50),
        (ScratchTooSmall, 15),
    ]);
}

#[test]
fn fixtures_with_certificates() {
    Tally::of(&certified_fixtures()).assert(&[
        (BothAccept, 1200),
        (AbsentClass, 80),
        (TablesTooSmall, 100),
        (ScratchTooSmall, 20),
    ]);
}

#[test]
fn classes_edited_after_certification() {
    Tally::of_mutants(1, |_, case, rng| mutate::edit_class(&case.bytes, rng)).assert(&[
        (BothAccept, 10_000),
        (BothRefuseCode, 10_000),
        (BothRefuseCertificate, 500),
        (BothRefuseSubroutines, 100),
        (BothRefuseFormat, 5000),
        (FormatNotChecked, 1000),
        (AbsentClass, 1000),
        (TablesTooSmall, 3000),
        (ScratchTooSmall, 500),
    ]);
}

#[test]
fn code_edited_before_certification() {
    let tally = Tally::of_mutants(2, |comparison, case, rng| {
        let edited = mutate::edit_code(&case.bytes, rng)?;
        comparison.certified(&edited, &case.library, PROFILES[rng.usize(..PROFILES.len())])
    });
    tally.assert(&[
        (BothAccept, 8000),
        (AbsentClass, 500),
        (TablesTooSmall, 1000),
        (ScratchTooSmall, 500),
    ]);
}

#[test]
fn edited_certificates() {
    let tally = Tally::of_mutants(3, |_, case, rng| {
        let class = parse(&case.bytes);
        let original = class.attribute(ATTRIBUTE)?;
        let mut certificate = original.to_vec();
        tamper::forge(&mut certificate, rng);
        with_attribute(&class, ATTRIBUTE, &certificate).ok().filter(|_| certificate != original)
    });
    tally.assert(&[
        (BothAccept, 400),
        (BothRefuseCode, 2500),
        (BothRefuseCertificate, 10_000),
        (AbsentClass, 500),
        (TablesTooSmall, 2000),
        (ScratchTooSmall, 300),
    ]);
}

#[test]
fn code_that_relies_on_a_subclass_of_its_own_class() {
    let case = |code: &str| {
        let text = format!("class A\nmethod static m (LA;LB;)LA;\n{code}\nclass B extends A");
        let [class, subclass] = classproof_asm::assemble(&text).unwrap().try_into().unwrap();
        let library = [platform(), vec![Declaration::of(&parse(&subclass.bytes))]].concat();
        Comparison::default().compare(&class.bytes, &library)[0]
    };
    assert_eq!(case("aload_1, areturn"), BothAccept);
    assert_eq!(case("aload_0, ifnull meet, aload_1, astore_0\nmeet: aload_0, areturn"), BothAccept);
    assert_eq!(case("aload_0, putstatic A f LB;, aload_0, areturn"), BothRefuseCode);
}

#[test]
fn a_device_takes_no_minor_version_from_56_on() {
    let outcome = |version: &str| {
        let class = classproof_asm::assemble(&format!("class A version {version}")).unwrap();
        Comparison::default().compare(&class[0].bytes, &platform())[0]
    };
    for version in ["45.3", "55.1", "55.65535", "56", "72"] {
        assert_eq!(outcome(version), BothAccept, "{version}");
    }
    for version in ["56.1", "56.65535", "69.65535", "71.65534", "72.65535", "73"] {
        assert_eq!(outcome(version), BothRefuseFormat, "{version}");
    }
}
