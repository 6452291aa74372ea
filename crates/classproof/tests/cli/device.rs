//! The checker as a device runs it, on what `certify --embed` writes.

use classproof_core::device::{Checker, ErrorKind, Known, KnownMember, Slot};

use crate::support::{Sandbox, class};
use crate::thesis::cksum;

const KNOWN: &[Known<'_>] = &[
    Known::class(b"java/lang/Object", None).with_members(&[KnownMember::new(
        b"finalize",
        b"()V",
        true,
    )]),
    Known::class(b"java/lang/Throwable", Some(0)),
    Known::class(b"UnsetCrCard", Some(1)),
    Known::class(b"Abort", Some(1)),
];

fn check(class: &[u8], known: &[Known<'_>], slots: usize) -> Result<usize, ErrorKind> {
    Checker::<64, 512>::new()
        .check(class, known, &mut vec![Slot::EMPTY; slots])
        .map_err(|it| it.kind)
}

fn certified() -> Vec<u8> {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &cksum("")).run("certify in --embed -o out");
    sandbox.bytes("out/Gcd11.class")
}

#[test]
fn whatever_is_too_small_or_missing_is_an_error() {
    let bytes = certified();
    assert_eq!([check(&bytes, KNOWN, 64), check(&bytes, KNOWN, 20)], [Ok(20); 2]);
    assert!((0..20).all(|slots| check(&bytes, KNOWN, slots) == Err(ErrorKind::ScratchTooSmall)));
    assert_eq!(check(&bytes, &KNOWN[..3], 64), Err(ErrorKind::UnknownClass));
    assert_eq!(
        check(&bytes, &[Known::class(b"java/lang/Object", Some(0))], 64),
        Err(ErrorKind::UnknownClass)
    );
    let cramped = Checker::<64, 160>::new().check(&bytes, KNOWN, &mut [Slot::EMPTY; 64]);
    assert_eq!(cramped.unwrap_err().kind, ErrorKind::TablesTooSmall);
}

#[test]
fn the_rules_are_those_of_the_command() {
    let uncertified =
        Checker::<64, 512>::new().check(&class(&cksum("")), KNOWN, &mut [Slot::EMPTY; 64]);
    assert_eq!(
        uncertified.map_err(|it| (it.kind, it.place)),
        Err((ErrorKind::Rejected, Some((0, 33))))
    );
    let initializer = class("class A version 49\nmethod <clinit> ()V\naload_0, pop, return");
    assert_eq!(check(&initializer, KNOWN, 64), Err(ErrorKind::Rejected));
    for (code, outcome) in [
        ("aload_0, invokevirtual java/lang/Object finalize ()V, return", Ok(32)),
        ("aload_1, invokevirtual java/lang/Object finalize ()V, return", Err(ErrorKind::Rejected)),
        ("aload_1, ifnull meet, aload_2, astore_1\nmeet: aload_1, athrow", Ok(37)),
        (
            "aload_1, ifnull meet, aload_0, astore_1\nmeet: aload_1, athrow",
            Err(ErrorKind::Rejected),
        ),
    ] {
        let bytes = class(&format!("class A\nmethod m (LAbort;LUnsetCrCard;)V\n{code}"));
        assert_eq!(check(&bytes, KNOWN, 64), outcome, "{code}");
    }
}

#[test]
fn the_table_may_have_the_class_itself_and_its_subclasses() {
    let with_own_row = |row| [KNOWN, &[row, Known::class(b"B", Some(KNOWN.len()))]].concat();
    let bytes = class("class A\nmethod static m (LB;)LA;\naload_0, areturn");
    assert_eq!(check(&bytes, &with_own_row(Known::class(b"A", Some(0))), 64), Ok(32));
    // This row is not the class in the file, so `B` extends some other `A`.
    let stale = with_own_row(Known::class(b"A", Some(1)));
    assert_eq!(check(&bytes, &stale, 64), Err(ErrorKind::Rejected));
}

#[test]
fn no_damage_to_a_class_is_fatal() {
    let (bytes, mut refused) = (certified(), 0);
    for at in 0..bytes.len() {
        assert_eq!(check(&bytes[..at], KNOWN, 64), Err(ErrorKind::MalformedClass));
        let edited = |byte: u8| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
        refused += (0..=u8::MAX).filter(|&byte| check(&edited(byte), KNOWN, 64).is_err()).count();
    }
    assert!(refused > 100 * bytes.len(), "{refused}");
}
