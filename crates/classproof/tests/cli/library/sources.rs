//! Classes that the caller supplies through a `ClassSource`.

use std::collections::HashMap;
use std::io;
use std::panic::catch_unwind;
use std::sync::{Arc, Mutex};

use classproof::{
    ClassPath, ClassSource, FrameOptions, Verdict, VerifyOptions, link_class, recompute_frames,
    verify_class, verify_paths,
};
use classproof_asm::AssembledClass;

use super::{codes, on_17};
use crate::frames::TWO_DEMANDS;
use crate::support::{Sandbox, class};

/// Gives each class only once, so a second request would find nothing.
pub(super) struct Generated(Mutex<HashMap<String, Vec<u8>>>);

impl Generated {
    pub(super) fn of(classes: &[AssembledClass]) -> Self {
        let named = classes.iter().map(|class| (class.name.clone(), class.bytes.clone()));
        Self(Mutex::new(named.collect()))
    }

    fn assembled(text: &str) -> Self {
        Self::of(&classproof_asm::assemble(text).unwrap())
    }
}

impl ClassSource for Generated {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(self.0.lock().unwrap().remove(name))
    }

    fn name(&self) -> &str {
        "the generator"
    }
}

struct Answering(fn(&str) -> io::Result<Option<Vec<u8>>>);

impl ClassSource for Answering {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        self.0(name)
    }
}

fn open(options: VerifyOptions) -> ClassPath {
    ClassPath::open_with_options(&options).unwrap()
}

#[test]
fn a_source_is_asked_once_and_only_for_what_is_needed() {
    let source = Generated::assembled(
        "class public Base\nmethod public final native m ()V\nclass public Other\nclass Unused",
    );
    let source = Arc::new(source);
    let class_path = open(on_17().source(source.clone()));
    // Confirming a final method, linking and explaining each need a class for a second time.
    let overrides = class("class A extends Base\nmethod public native m ()V");
    let report = verify_class(&overrides, &class_path);
    assert!(
        report.findings[0].message.ends_with("final in Base (from the generator)"),
        "{report:?}"
    );
    assert_eq!(codes(&link_class(&overrides, &class_path).unwrap()), ["final-method-overridden"]);
    let mistyped = class("class A\nmethod static m (LOther;)LBase;\naload_0, areturn");
    let diagnostic = verify_class(&mistyped, &class_path).diagnostic();
    assert!(diagnostic.contains("and so is no Base (from the generator)"), "{diagnostic}");
    assert!(source.0.lock().unwrap().keys().eq(["Unused"]));
}

#[test]
fn sources_come_after_the_class_path_and_in_their_order() {
    let sandbox = Sandbox::new();
    sandbox.assemble("lib", "class public OnPath").assemble("in", "class A extends Twice");
    let options = || {
        let first = Generated::assembled("class public final OnPath\nclass public Twice");
        let second = Generated::assembled("class public final Twice\nclass public final Last");
        on_17()
            .class_path([sandbox.path("lib")])
            .source(first)
            .source(Box::new(second) as Box<dyn ClassSource>)
    };
    let class_path = open(options());
    let extends =
        |name| verify_class(&class(&format!("class A extends {name}")), &class_path).verdict;
    use Verdict::{Conditional, Rejected, Verified};
    assert_eq!(
        ["OnPath", "Twice", "Last", "Gone"].map(extends),
        [Verified, Verified, Rejected, Conditional]
    );
    assert_eq!(
        verify_paths([sandbox.path("in")], &options()).unwrap().classes[0].verdict,
        Verified
    );
}

#[test]
fn repair_takes_classes_from_a_source() {
    let recompute =
        |options| recompute_frames(&class(TWO_DEMANDS), &open(options), FrameOptions::default());
    assert!(recompute(on_17()).is_err());
    assert!(recompute(on_17().source(Generated::assembled("class P extends Q"))).is_ok());
}

#[test]
fn a_source_that_fails_or_misleads_gives_a_finding() {
    let derived = class("class A extends Base");
    let verify =
        |answer| verify_class(&derived, &open(on_17().closed(true).source(Answering(answer))));

    let failed = verify(|_| Err(io::Error::other("the disk is gone")));
    assert_eq!((failed.verdict, codes(&failed)), (Verdict::Undecided, vec!["unreadable-class"]));
    assert!(
        failed.findings[0].message.ends_with("the class source cannot read it: the disk is gone")
    );
    assert_eq!(codes(&verify(|_| Ok(None))), ["missing-class"]);
    assert_eq!(codes(&verify(|_| Ok(Some(b"junk".into())))), ["broken-supertype"]);
    assert_eq!(codes(&verify(|_| Ok(Some(class("class Another"))))), ["broken-supertype"]);
    assert_eq!(codes(&verify(|_| Ok(Some(vec![0; (64 << 20) + 1])))), ["limit-exceeded"]);
}

#[test]
fn a_class_path_survives_the_panic_of_its_source() {
    let class_path = open(on_17().source(Answering(|name| match name {
        "Bad" => panic!("a bug of the caller"),
        _ => Ok(Some(class(&format!("class public {name}")))),
    })));
    assert!(catch_unwind(|| verify_class(&class("class A extends Bad"), &class_path)).is_err());
    assert_eq!(
        verify_class(&class("class A extends Good"), &class_path).verdict,
        Verdict::Verified
    );
}
