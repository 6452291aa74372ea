//! The catalogue of codes.

use classproof_asm::fixture;
use classproof_core::fault::FaultCode;

use super::explain;
use crate::support::{Sandbox, class, jar, repository, sound};
use crate::{frames, frames_old_classes, frames_raising, loaders, modules, preflight};

#[test]
fn every_code_is_listed_and_explained_in_80_columns() {
    let sandbox = Sandbox::new();
    let list = explain(&sandbox, &[]);
    assert_eq!((list.status, list.stdout.lines().count()), (0, FaultCode::ALL.len()));
    for (code, row) in FaultCode::ALL.iter().zip(list.stdout.lines()) {
        let summary = row.strip_prefix(code.name()).unwrap().trim();
        let page = explain(&sandbox, &[code.name()]);
        page.says(&format!("{}: {summary}\n", code.name())).says("Usual causes:\n  - ");
        assert_eq!(page.status, 0);
        assert!(page.stdout.lines().skip(1).all(|line| line.len() <= 80), "{}", page.stdout);
    }
}

#[test]
fn a_code_may_be_pasted_with_its_brackets() {
    explain(&Sandbox::new(), &["[Frame_Mismatch]"])
        .says("Exception: VerifyError")
        .says("JVMS 4.10.1.4");
}

#[test]
fn an_unknown_code_gets_suggestions() {
    for (guess, hint) in [
        ("operand-tpye", "did you mean operand-type"),
        ("underflow", "did you mean stack-underflow?"),
        ("zzzzz", "lists the codes"),
    ] {
        assert_eq!(explain(&Sandbox::new(), &[guess]).says(hint).status, 2);
    }
}

#[test]
fn every_code_has_a_fixture_or_an_input_that_gives_it() {
    let runs = fixture::load(&repository().join("fixtures")).unwrap();
    for &code in FaultCode::ALL {
        if let Some(input) = input_beyond_fixtures(code) {
            let output = Sandbox::new().write("in.jar", input).verify(&["in.jar"]);
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else if let Some((options, text)) = linked_classes(code) {
            let output = Sandbox::new().assemble("in", text).jsonl(&format!("link in{options}"));
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else if code == FaultCode::LoaderConstraint {
            let output =
                loaders::with_two_copies(loaders::CALLER).jsonl("link app.war --container server");
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else if let Some((options, method)) = checked_method(code) {
            let text =
                format!("class A version 49\nmethod static m (Ljava/lang/Exception;)V\n{method}");
            let output = Sandbox::new().assemble("in", &text).jsonl(&format!("check in{options}"));
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else if let Some(output) = modules::linked_with_fault(code) {
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else if let Some(codes) = preflight::launched_with_fault(code) {
            assert_eq!(codes, [code.name()]);
        } else if let Some(text) = unrepairable_classes(code) {
            let output =
                Sandbox::new().assemble("in", &text).jsonl("frames in --check --target-version 52");
            assert_eq!(output.lines()[0]["errors"][0]["code"], code.name(), "{output:#?}");
        } else {
            let has_fixture = runs.iter().any(|run| run.code.as_deref() == Some(code.name()));
            assert!(has_fixture, "no case in fixtures/ expects {}", code.name());
        }
    }
}

fn unrepairable_classes(code: FaultCode) -> Option<String> {
    Some(match code {
        FaultCode::UnknownJoin => frames::TWO_DEMANDS.into(),
        FaultCode::TooLarge => frames_raising::calls(100),
        FaultCode::CannotRaise => frames_old_classes::HANDLER_OVER_SUPER.into(),
        _ => return None,
    })
}

fn checked_method(code: FaultCode) -> Option<(&'static str, &'static str)> {
    Some(match code {
        FaultCode::CertificateMismatch => ("", "goto 0"),
        FaultCode::UndeclaredException => (" --checked-exceptions", "aload_0, athrow"),
        FaultCode::HasSubroutines => ("", "jsr 3, return"),
        FaultCode::OutsideProfile => (" --profile kvm", "goto 3, return"),
        FaultCode::MalformedCertificate => {
            ("", "return\nclass $\nattribute classproof.Certificate 9")
        }
        _ => return None,
    })
}

/// A fixture is a class that a JVM judges, so it has no path and is never undecided.
fn input_beyond_fixtures(code: FaultCode) -> Option<Vec<u8>> {
    let mut archive = jar(&[("A.class", &sound("A"))]);
    Some(match code {
        FaultCode::WrongName => jar(&[("B.class", &sound("A"))]),
        FaultCode::UnknownVersion => jar(&[("A.class", &class("class A version 999"))]),
        FaultCode::LimitExceeded => (0..20).fold(archive, |inner, _| jar(&[("in.jar", &inner)])),
        FaultCode::UnreadableClass => {
            archive[37..50].fill(0xFF);
            archive
        }
        _ => return None,
    })
}

/// Options of `link`, and classes of which the first has the fault.
fn linked_classes(code: FaultCode) -> Option<(&'static str, &'static str)> {
    macro_rules! running {
        ($code:literal) => {
            concat!("class A\nmethod static m ()V\n", $code, ", return")
        };
    }
    Some(match code {
        FaultCode::MissingField => ("", running!("getstatic A f I")),
        FaultCode::MissingMethod => ("", running!("invokestatic A n ()V")),
        FaultCode::StaticMismatch => ("", running!("aconst_null, invokevirtual A m ()V")),
        FaultCode::OwnerKind => ("", running!("aconst_null, invokeinterface A m ()V")),
        FaultCode::InaccessibleClass => ("", running!("ldc {Class java/lang/Shutdown}")),
        FaultCode::InaccessibleMember => {
            ("", running!("aconst_null, getfield java/lang/String hash I"))
        }
        FaultCode::FinalFieldWrite => {
            ("", running!("iconst_0, putstatic java/lang/Integer SIZE I"))
        }
        FaultCode::AbstractInstantiation => ("", running!("new java/lang/Number")),
        FaultCode::UnimplementedInterface => {
            ("", "class A\nmethod m ()Ljava/lang/Runnable;\naload_0, areturn")
        }
        FaultCode::UnimplementedMethod => ("", "class A implements java/lang/Runnable"),
        FaultCode::ConflictingDefaults => (
            "",
            "class A implements I J
            interface I\nmethod public m ()V\nreturn
            interface J\nmethod public m ()V\nreturn",
        ),
        FaultCode::FalseAssumption => {
            (" --engine constraints", "class A\nmethod m ()Ljava/lang/String;\naload_0, areturn")
        }
        FaultCode::ContradictoryAssumptions => {
            (" --open", running!("getstatic X f I, aconst_null, getfield X f I"))
        }
        _ => return None,
    })
}

#[test]
fn a_cause_of_an_unproved_class_is_explained_unless_a_file_has_its_name() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("explain subroutine").says("--target-version 51").status, 0);
    assert_eq!(sandbox.run("explain timeout").says("please report it").status, 0);
    sandbox.write("timeout", "nothing");
    assert_eq!(sandbox.run("explain timeout").says("found no VerifyError").status, 2);
}
