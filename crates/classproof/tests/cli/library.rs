//! The Rust interface, beside the command.

mod linking;
mod messages;
mod sources;

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::mpsc::channel;
use std::time::Duration;

use classproof::{
    Assumption, ClassError, ClassPath, ClassReport, Finding, FrameOptions, OpenError,
    OpenErrorKind, Report, Verdict, VerifyOptions, certify, check, recompute_frames, verify_class,
    verify_paths,
};
use classproof_asm::fixture;
use rayon::prelude::*;

use crate::frames::TWO_DEMANDS;
use crate::support::{JDK17, JDK25, Sandbox, broken, class, jar, repository, sound};

fn codes(report: &ClassReport) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.code).collect()
}

fn on_17() -> VerifyOptions {
    VerifyOptions::default().jdk(&*JDK17)
}

#[test]
fn bytes_get_the_verdicts_of_the_fixtures() {
    let mut runs = fixture::load(&repository().join("fixtures")).unwrap();
    // The command is held to the other releases.
    runs.retain(|run| matches!(run.release, 17 | 25..));
    let surprise = |run: &fixture::Run| {
        let jdk = if run.release < 25 { &*JDK17 } else { &*JDK25 };
        let options = on_17().jdk(jdk).release(run.release).closed(true);
        let options = options.source(sources::Generated::of(&run.classes[1..]));
        let class_path = ClassPath::open_with_options(&options).unwrap();
        let report = verify_class(&run.classes[0].bytes, &class_path);
        let first = report.findings.first();
        let found = (report.verdict, first.and_then(|it| it.jvm_error), first.map(|it| it.code));
        let verdict = if run.error.is_some() { Verdict::Rejected } else { Verdict::Verified };
        let agrees = found == (verdict, run.error.as_deref(), run.code.as_deref());
        (!agrees).then(|| format!("{run}: {report:?}"))
    };
    let surprises: Vec<String> = runs.par_iter().filter_map(surprise).collect();
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[test]
fn a_class_path_has_the_release_and_the_preview_of_its_options() {
    let verify = |options: VerifyOptions, version| {
        let class_path = ClassPath::open_with_options(&options).unwrap();
        verify_class(&class(&format!("class A version {version}")), &class_path).verdict
    };
    assert_eq!(verify(on_17(), "61"), Verdict::Verified);
    assert_eq!(verify(on_17().release(11), "61"), Verdict::Rejected);
    assert_eq!(verify(on_17(), "61.65535"), Verdict::Rejected);
    assert_eq!(verify(on_17().preview(true), "61.65535"), Verdict::Verified);
}

// A program may rely on any of these traits, so the tests do not compile if a type loses one.
const _: () = {
    fn plain<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn value<T: Clone + Eq>() {}
    fn error<T: Clone + std::error::Error>() {}
    fn options<T: Clone + Default>() {}
    fn small<T: Copy>() {}
    let _compiles: [fn(); _] = [
        plain::<(ClassPath, VerifyOptions, FrameOptions, Report, OpenError, ClassError)>,
        plain::<(ClassReport, Finding, Assumption, Verdict, OpenErrorKind)>,
        value::<(ClassReport, Finding, Assumption, Verdict, OpenErrorKind)>,
        error::<OpenError>,
        error::<ClassError>,
        options::<(VerifyOptions, FrameOptions)>,
        small::<(FrameOptions, Verdict, OpenErrorKind)>,
    ];
};

#[test]
fn an_absent_class_is_assumed_until_the_class_path_has_it() {
    let sandbox = Sandbox::new();
    sandbox.assemble("lib", "class public final Base");
    let derived = class("class Derived extends Base");
    let alone = verify_class(&derived, &ClassPath::open_with_jdk(&*JDK17, [""; 0]).unwrap());
    assert_eq!((alone.verdict, alone.class.as_deref()), (Verdict::Conditional, Some("Derived")));
    let assumed = &alone.assumptions[0];
    assert_eq!((assumed.kind, assumed.target.as_deref()), ("extends", Some("Base")));

    let class_path = ClassPath::open_with_jdk(&*JDK17, [sandbox.path("lib")]).unwrap();
    assert_eq!(codes(&verify_class(&derived, &class_path)), ["final-superclass"]);
    let garbage = verify_class(b"no class", &class_path);
    assert_eq!((garbage.verdict, garbage.class), (Verdict::Rejected, None));
}

#[test]
fn a_class_that_has_been_loaded_is_not_read_again() {
    let sandbox = Sandbox::new();
    sandbox.assemble("lib", "class public Base\nmethod public final native m ()V");
    let class_path = ClassPath::open_with_jdk(&*JDK17, [sandbox.path("lib")]).unwrap();
    assert_eq!(
        verify_class(&class("class A extends Base"), &class_path).verdict,
        Verdict::Verified
    );
    std::fs::remove_dir_all(sandbox.path("lib")).unwrap();
    let overrides = class("class A extends Base\nmethod public native m ()V");
    assert_eq!(codes(&verify_class(&overrides, &class_path)), ["final-method-overridden"]);
}

#[test]
fn certifying_has_no_limit_on_assumptions() {
    let class_path = ClassPath::open_with_options(&on_17()).unwrap();
    let name = |number| format!("C{number}{}", "x".repeat(30_000));
    let method =
        |n| format!("method static m{n} (L{};)L{};\naload_0, areturn\n", name(n), name(n + 1));
    let bytes = class(&format!("class A\n{}", String::from_iter((0..100).map(method))));
    assert_eq!(codes(&verify_class(&bytes, &class_path)), ["limit-exceeded"]);
    assert!(certify(&bytes, &class_path).is_ok_and(|certified| certified == bytes));
}

#[test]
fn the_command_checks_what_the_library_certifies() {
    let (sandbox, class_path) = (Sandbox::new(), ClassPath::open_with_jdk(&*JDK17, [""; 0]));
    let class_path = class_path.unwrap();
    let looping = class("class A version 49\nmethod static m ()V\ntop: goto top");
    sandbox.write("A.class", certify(&looping, &class_path).unwrap());
    sandbox.jsonl("check A.class").assert(0, &["A verified"]);

    assert_eq!(certify(&sound("B"), &class_path).unwrap(), sound("B"));
    let error = certify(&broken("C"), &class_path).unwrap_err();
    assert_eq!(error.findings()[0].code, "stack-underflow");
    assert_eq!(codes(&check(&broken("C"), &class_path)), ["stack-underflow"]);
}

#[test]
fn one_unreadable_path_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("a.jar", jar(&[("A.class", &sound("A"))]));
    let options = on_17();
    assert!(verify_paths([sandbox.path("a.jar")], &options).unwrap().is_accepted());
    assert!(!verify_paths([""; 0], &options).unwrap().is_accepted());

    let report =
        verify_paths(["absent.jar", "a.jar"].map(|it| sandbox.path(it)), &options).unwrap();
    assert!(!report.is_accepted());
    assert_eq!(report.unreadable[0].kind(), OpenErrorKind::Source);
    assert!(report.classes[0].source.as_ref().unwrap().ends_with("a.jar!/A.class"));

    let too_old = verify_paths([sandbox.path("a.jar")], &options.clone().release(7)).unwrap();
    assert_eq!(codes(&too_old.classes[0]), ["unsupported-version"]);
    let no_jdk = verify_paths([sandbox.path("a.jar")], &options.jdk(sandbox.path(""))).unwrap_err();
    assert_eq!(no_jdk.kind(), OpenErrorKind::Platform);
}

#[test]
fn a_release_that_the_command_refuses_is_an_error() {
    for release in [0, 5, 100, u16::MAX] {
        let options = on_17().release(release);
        assert_eq!(verify_paths([""; 0], &options).unwrap_err().kind(), OpenErrorKind::Platform);
    }
}

#[test]
fn bytes_fail_to_load_as_their_file_does() {
    let (sandbox, options) = (Sandbox::new(), on_17());
    let class_path = ClassPath::open_with_jdk(&*JDK17, [""; 0]).unwrap();
    for (padding, code) in [(1, "supertype-kind"), (64 << 20, "limit-exceeded")] {
        let bytes = [class("class A implements java/lang/String"), vec![0; padding]].concat();
        sandbox.write("A.class", &bytes);
        assert_eq!(codes(&verify_paths([sandbox.path("")], &options).unwrap().classes[0]), [code]);
        assert_eq!(codes(&verify_class(&bytes, &class_path)), [code]);
    }
}

#[test]
fn a_blocked_thread_of_the_pool_is_not_waited_for() {
    let (sandbox, options) = (Sandbox::new(), on_17());
    sandbox.write("A.class", sound("A"));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let ((start, started), (finish, finished)) = (channel(), channel());
    pool.spawn(move || {
        start.send(()).unwrap();
        let _ = finished.recv_timeout(Duration::from_secs(60));
    });
    started.recv().unwrap();
    assert!(pool.install(|| verify_paths([sandbox.path("")], &options)).unwrap().is_accepted());
    finish.send(()).expect("the other thread is still waiting");
}

#[test]
fn the_library_repairs_bytes_and_says_why_it_cannot() {
    let sandbox = Sandbox::new();
    sandbox
        .assemble("lib", "class P extends Q")
        .assemble("in", TWO_DEMANDS)
        .run("frames in -o out -cp lib");
    let open = |entries: &[&str]| {
        ClassPath::open_with_jdk(&*JDK17, entries.iter().map(|it| sandbox.path(it))).unwrap()
    };
    let recompute =
        |bytes: &[u8], entries| recompute_frames(bytes, &open(entries), FrameOptions::default());
    assert_eq!(recompute(&class(TWO_DEMANDS), &["lib"]).unwrap(), sandbox.bytes("out/A.class"));

    let error = recompute(&class(TWO_DEMANDS), &[]).unwrap_err();
    let [finding] = error.findings() else { panic!("{error}") };
    assert_eq!((finding.code, finding.jvm_error, finding.pc), ("unknown-join", None, Some(6)));
    assert!(error.to_string().starts_with("in m(LX;LY;I)V at offset 6: a frame needs"), "{error}");
    assert_eq!(recompute(b"junk", &[]).unwrap_err().findings()[0].code, "bad-magic");
    assert!(
        ClassPath::open_with_jdk(sandbox.path("lib"), [""; 0])
            .unwrap_err()
            .to_string()
            .contains("is no JDK")
    );
}

#[test]
fn recomputing_is_idempotent_on_every_fixture_that_it_takes() {
    let runs = fixture::load(&repository().join("fixtures")).unwrap();
    let class_path = ClassPath::open_with_jdk(&*JDK17, [""; 0]).unwrap();
    let options = FrameOptions::default().all(true).target_version(52);
    let recompute = |bytes: &[u8]| recompute_frames(bytes, &class_path, options).ok();
    let taken = runs.par_iter().filter_map(|run| Some((run, recompute(&run.classes[0].bytes)?)));
    let taken =
        taken.inspect(|(run, once)| assert!(recompute(once).as_ref() == Some(once), "{run}"));
    assert!(taken.count() > runs.len() / 4);
}
