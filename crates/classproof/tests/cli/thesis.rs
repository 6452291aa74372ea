//! The examples and the files of Rose's "Lightweight Bytecode Verification".

use crate::support::Sandbox;

const LIBRARY: &str = "class UnsetCrCard extends java/lang/Exception
    class Abort extends java/lang/Exception
    class CrCardRd
    interface CkSum";

/// Appendix A.4, with `start` before it.
pub(crate) fn cksum(start: &str) -> String {
    format!(
        "class Gcd11 implements CkSum version 45
        method public cksum (LCrCardRd;)I stack 2 locals 5
        {start}
        try: aload_1, invokevirtual CrCardRd getIt ()I, istore_2
        tried: goto rest
        caught: pop, new Abort, dup, invokespecial Abort <init> ()V, athrow
        rest: bipush 11, istore_3
        loop: iload_2, iload_3, isub, istore 4, iload 4, ifle other
        iload 4, istore_2, goto loop
        other: iload 4, ifne swap, iload_2, ireturn
        swap: iload_2, istore 4, iload_3, istore_2, iload 4, istore_3, goto loop
        catch try tried caught UnsetCrCard
        attribute Exceptions 1 {{Class Abort}}"
    )
}

fn with_cksum(start: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &cksum(start)).assemble("lib", LIBRARY);
    sandbox
}

#[test]
fn cksum_needs_one_label_and_is_checked_with_the_frames_of_appendix_a5() {
    let sandbox = with_cksum("");
    sandbox.jsonl("certify in -o a.cert -cp lib").assert(0, &["Gcd11 verified"]);
    sandbox
        .jsonl("check in --certificate a.cert -cp lib --checked-exceptions")
        .assert(0, &["Gcd11 verified"]);
    let listing = sandbox.run("show in --certificate a.cert -cp lib");
    listing.says("certificate ({20}, {}, 2)");
    // The offsets, each with its stack and the number of ints after the two references in its locals.
    let expected = "0::0 1:CrCardRd:0 4:int:0 5::1 8:UnsetCrCard:0 9::0 12:Abort:0 13:Abort,Abort:0 16:Abort:0 \
        17::1 19:int:1 20::2 21:int:2 22:int,int:2 23:int:2 25::3 27:int:3 30::3 32:int:3 33::3 36::3 38:int:3 \
        41::3 42:int:3 43::3 44:int:3 46::3 47:int:3 48::3 50:int:3 51::3";
    let rows = listing.stdout.lines().filter(|line| line.contains("[Gcd11, CrCardRd"));
    let row = |line: &str| {
        let [head, stack, locals] = line.split('[').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let stack = stack.replace([' ', ']'], "").replace("uninitialized@9", "Abort");
        format!(
            "{}:{stack}:{}",
            head.split_whitespace().next().unwrap(),
            locals.matches("int").count()
        )
    };
    assert_eq!(rows.map(row).collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn the_kvms_profile_has_a_frame_at_every_target_and_needs_one_frame() {
    let sandbox = with_cksum("");
    sandbox.run("certify in -o kvm.cert -cp lib --profile kvm");
    let listing = sandbox.run("show in --certificate kvm.cert -cp lib").stdout;
    let declared: Vec<_> =
        listing.lines().filter_map(|it| it.trim().split_once("* ")).map(|it| it.0).collect();
    assert_eq!(declared, ["8", "17", "20", "36", "43"]);
    let scratch = |certificate: &str| {
        let line = &sandbox
            .jsonl(&format!("check in --certificate {certificate} -cp lib --stats"))
            .lines()[0];
        ["peak", "bound", "kildall"].map(|field| line["scratch"][0][field].as_u64().unwrap())
    };
    sandbox.run("certify in -o a.cert -cp lib");
    assert_eq!([scratch("kvm.cert"), scratch("a.cert")], [[7, 42, 27], [16, 42, 27]]);
    sandbox
        .jsonl("check in --certificate a.cert -cp lib --profile kvm")
        .assert(2, &["Gcd11 undecided outside-profile"]);
}

#[test]
fn figure_8_1_meets_leroys_constraints_and_the_original_does_not() {
    let sandbox = with_cksum("iconst_0, istore_2, iconst_0, istore_3, iconst_0, istore 4");
    let certified = sandbox.jsonl("certify in -o a.cert -cp lib --profile on-card");
    assert_eq!(
        certified.assert(0, &["Gcd11 verified"]).lines()[0]["on_card"][0]["method"],
        "cksum"
    );
    sandbox.jsonl("check in --certificate a.cert -cp lib").assert(0, &["Gcd11 verified"]);
    sandbox.run("show in --certificate a.cert -cp lib").says("certificate ({27}, {}, 2)");

    let original = with_cksum("").run("certify in -o a.cert -cp lib --profile on-card");
    original.says("local 2 must keep its type from the first target of a jump on");
    let choice = "class A\nmethod static m (I)I\niconst_0, iload_0, ifeq end, ineg\nend: ireturn";
    let output =
        Sandbox::new().assemble("in", choice).run("certify in -o a.cert --profile on-card");
    assert_eq!(output.says("the stack must be empty at the target of a jump").status, 2);
}

const HIERARCHY: &str = "{ Ljava/lang/Object; <: bot\r\n, LCrCardRd; <: Ljava/lang/Object; ,\n\
    LUnsetCrCard; <: Ljava/lang/Exception; , LAbort; <: Ljava/lang/Exception; ,\n\
    LCkSum; <: Ljava/lang/Object; , LGcd11; <: LCkSum; }";

#[test]
fn the_text_files_are_written_and_read() {
    let sandbox = with_cksum("");
    let check = || sandbox.jsonl("check in/Gcd11.class --certificate texts --closed");
    sandbox.write("texts/Gcd11.ch", HIERARCHY);
    check().assert(1, &["Gcd11 rejected certificate-mismatch"]);
    sandbox
        .jsonl("certify in/Gcd11.class --thesis -o texts --closed")
        .assert(0, &["Gcd11 verified"]);
    assert_eq!(sandbox.read("texts/Gcd11.cksum.cert"), "({20}, {}, 2)\n");
    for (text, verdict) in [
        ("\u{feff}({20},\r\n {},\r\n 2)", "verified"),
        ("({20}, {20 : <*, bot.bot.I.I.bot>, 8:<Ljava/lang/Throwable;,*>}, 2)", "verified"),
        ("({}, {20 : <*, bot.bot.I.I.I>}, 2)", "rejected certificate-mismatch"),
        ("({}, {20 : <*, bot.bot.I.bot>}, 2)", "rejected local-type"),
        ("({20, 24}, {}, 2)", "undecided malformed-certificate"),
        ("({20}, {20 : <*, Lopen>}, 2)", "undecided malformed-certificate"),
    ] {
        sandbox.write("texts/Gcd11.cksum.cert", text);
        assert_eq!(check().verdicts(), [format!("Gcd11 {verdict}")], "{text}");
    }
    check().says("Gcd11.cksum.cert: line 1: expected a type");
    sandbox.write("texts/Gcd11.ch", "{ LA; < LB; }");
    assert_eq!(check().says("Gcd11.ch: expected `LSubclass; <: LSuperclass;`").status, 2);
}

#[test]
fn a_checked_exception_must_be_caught_or_declared_only_on_request() {
    for (thrown, rest, verdict) in [
        ("java/io/IOException", "", "A rejected undeclared-exception"),
        (
            "java/io/IOException",
            "attribute Exceptions 1 {Class java/io/EOFException}",
            "A rejected undeclared-exception",
        ),
        ("java/io/IOException", "attribute Exceptions 1 {Class java/lang/Exception}", "A verified"),
        ("java/io/IOException", "h: return, catch 0 h h java/lang/Exception", "A verified"),
        (
            "java/io/IOException",
            "h: return, catch 0 h h java/io/EOFException",
            "A rejected undeclared-exception",
        ),
        ("java/lang/IllegalStateException", "", "A verified"),
        ("java/lang/Throwable", "", "A verified"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.assemble(
            "in",
            &format!("class A\nmethod static m (L{thrown};)V\naload_0, athrow\n{rest}"),
        );
        sandbox.jsonl("check in").assert(0, &["A verified"]);
        assert_eq!(
            sandbox.jsonl("check in --checked-exceptions").verdicts(),
            [verdict],
            "{thrown} {rest}"
        );
    }
}
