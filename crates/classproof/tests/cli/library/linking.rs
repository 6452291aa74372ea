//! `link_paths` and `link_class`.

use classproof::{ClassPath, OpenErrorKind, Verdict, link_class, link_paths, verify_class};

use super::{codes, on_17};
use crate::link::{CALLER, conflict};
use crate::support::{JDK25, class};

#[test]
fn files_and_bytes_get_the_findings_and_the_diagnostic_of_the_command() {
    let sandbox = conflict();
    let jars = ["new.jar", "old.jar"].map(|jar| sandbox.path(jar).display().to_string());
    let options = on_17().class_path(&jars);
    let report = link_paths([sandbox.path("in")], &options).unwrap();
    let [of_file] = &report.classes[..] else { panic!("{report:?}") };
    let finding = &of_file.findings[0];
    assert_eq!((finding.code, finding.jvm_error), ("missing-method", Some("NoSuchMethodError")));
    assert_eq!((finding.source_file.as_deref(), finding.line), (Some("Main.java"), Some(7)));

    let input = sandbox.path("in");
    let command = format!("link --quiet {} -cp {} -cp {}", input.display(), jars[0], jars[1]);
    assert_eq!(of_file.diagnostic(), sandbox.run(&command).stdout.trim_end());
    assert!(of_file.diagnostic().ends_with("old.jar would do"), "{}", of_file.diagnostic());

    let class_path = ClassPath::open_with_options(&options).unwrap();
    let of_bytes = link_class(&class(CALLER), &class_path).unwrap();
    assert_eq!(of_bytes.findings, of_file.findings);
    let source = of_file.source.as_deref().unwrap();
    assert_eq!(of_bytes.diagnostic(), of_file.diagnostic().replace(source, "<bytes>"));
}

#[test]
fn the_class_path_is_complete_for_linking_unless_it_is_said_to_be_open() {
    let (sandbox, caller) = (conflict(), class(CALLER));
    let usual = ClassPath::open_with_options(&on_17()).unwrap();
    assert_eq!(verify_class(&caller, &usual).verdict, Verdict::Verified);
    let report = link_class(&caller, &usual).unwrap();
    assert_eq!(report.findings[0].missing_class.as_deref(), Some("lib/Tool"));
    assert!(!link_paths([sandbox.path("in")], &on_17()).unwrap().is_accepted());

    let open = ClassPath::open_with_options(&on_17().closed(false)).unwrap();
    let report = link_class(&caller, &open).unwrap();
    assert_eq!((report.verdict, report.assumptions[0].kind), (Verdict::Conditional, "resolves"));
    assert!(link_paths([sandbox.path("in")], &on_17().closed(false)).unwrap().is_accepted());
}

#[test]
fn a_class_is_linked_against_itself_and_not_against_its_namesake() {
    let sandbox = conflict();
    let class_path = ClassPath::open_with_options(&on_17().class_path([sandbox.path("old.jar")]));
    let calling = |name| {
        let code = format!("method static own ()V\ninvokestatic lib/Tool {name} ()V, return");
        link_class(&class(&format!("class lib/Tool\n{code}")), class_path.as_ref().unwrap())
            .unwrap()
    };
    assert_eq!(calling("own").verdict, Verdict::Verified);
    assert_eq!(codes(&calling("use")), ["missing-method"]);
}

#[test]
fn a_platform_that_lacks_the_api_is_an_error_or_a_warning() {
    // This runtime has no `ct.sym` that goes back so far.
    let too_old = on_17().jdk(&*JDK25).release(6);
    let error = link_paths([""; 0], &too_old).unwrap_err();
    assert_eq!(error.kind(), OpenErrorKind::Platform);
    assert!(error.to_string().ends_with("has no lib/ct.sym with the API of Java 6"), "{error}");
    let class_path = ClassPath::open_with_options(&too_old).unwrap();
    assert_eq!(link_class(&class(CALLER), &class_path).unwrap_err().to_string(), error.to_string());

    let (too_new, warning) = (on_17().release(21), "JDK 17 lacks what Java has gained up to 21");
    assert_eq!(link_paths([""; 0], &too_new).unwrap().warnings, [warning]);
    assert_eq!(ClassPath::open_with_options(&too_new).unwrap().warnings(), [warning]);
}
