//! Raising sound classes that hold what a later version forbids. `cargo xtask raise` links many more.

use crate::support::Sandbox;

pub(crate) const HANDLER_OVER_SUPER: &str = "class A version 49
    method <init> ()V
      aload_0\ncall: invokespecial java/lang/Object <init> ()V\nend: return
      handler: athrow\ncatch call end handler";

const PRINT: &str = "method static print (Ljava/lang/Object;)V
    getstatic java/lang/System out Ljava/io/PrintStream;, aload_0
    invokevirtual java/io/PrintStream print (Ljava/lang/Object;)V, return";

/// The class `A`. It has `before` before its members, and `after` after its `main`.
fn program(version: u16, before: &str, main: &str, after: &str) -> String {
    let main = format!("method public static main ([Ljava/lang/String;)V\n{main}\n{after}");
    let main = main.replace("PRINT", "invokestatic A print (Ljava/lang/Object;)V");
    format!("class public A version {version}\n{before}\n{PRINT}\n{main}")
}

/// Requires that `A` prints `expected` before and after it is raised, and that `change` is reported.
#[track_caller]
fn assert_raised(text: &str, change: &str, expected: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let output = sandbox.assemble("old", text).jsonl("frames old -o new --target-version 61");
    assert_eq!(output.says(change).status, 0, "{output:#?}");
    assert_eq!(sandbox.bytes("new/A.class")[7], 61);
    assert_eq!(["old", "new"].map(|it| sandbox.tool(&format!("java -cp {it} A"))), [expected; 2]);
    sandbox
}

/// Requires that the first class is sound, and stays as it is for this reason.
#[track_caller]
fn assert_stays(text: &str, reason: &str) {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.assemble("old", text).run("verify old --closed").status, 0);
    let output = sandbox.jsonl("frames old -o new --target-version 61");
    assert_eq!((output.status, &*output.verdicts()[0]), (2, "A undecided cannot-raise"));
    output.says("the class is sound and stays at version").says(reason);
    assert!(!output.stdout.contains("Error"), "{output:#?}");
    assert_eq!(sandbox.bytes("new/A.class"), sandbox.bytes("old/A.class"));
}

#[test]
fn a_switch_without_cases_may_end_the_code() {
    let main = r#"goto last
        done: ldc "done", PRINT, return
        last: iconst_0, lookupswitch default done"#;
    assert_raised(&program(49, "", main, ""), "lays the instructions out anew", "done");
}

#[test]
fn an_array_may_stand_for_an_interface() {
    let main = "iconst_1, newarray int, astore_1
        aload_1, ldc2_w 7, aload_1, iconst_2, iconst_3, multianewarray [[I 2
        invokestatic A take (Ljava/lang/Runnable;JLjava/lang/Runnable;[Ljava/util/List;)V
        aload_1, putstatic A f Ljava/lang/Runnable;
        aload_1, invokestatic A pass ([I)Ljava/lang/Runnable;, pop
        aload_1, arraylength, invokestatic java/lang/String valueOf (I)Ljava/lang/String;, PRINT
        return";
    let others = "method static take (Ljava/lang/Runnable;JLjava/lang/Runnable;[Ljava/util/List;)V
        lload_1, invokestatic java/lang/String valueOf (J)Ljava/lang/String;, PRINT
        aload 4, invokevirtual java/lang/Object getClass ()Ljava/lang/Class;, PRINT, return
        method static pass ([I)Ljava/lang/Runnable;\naload_0, areturn";
    let text = program(49, "field static f Ljava/lang/Runnable;", main, others);
    assert_raised(&text, "casts an array that stands for an interface in A.pass", "7class [[I1");
}

#[test]
fn the_field_of_an_array_is_missing_as_before() {
    let main = "a: aconst_null, getfield [I length I\nb: pop, return
        first: invokevirtual java/lang/Object getClass ()Ljava/lang/Class;, PRINT
        c: aconst_null, lconst_0, putfield [I size J\nd: return
        second: invokevirtual java/lang/Object getClass ()Ljava/lang/Class;, PRINT, return
        catch a b first\ncatch c d second";
    let expected = "class java.lang.NoSuchFieldError".repeat(2);
    assert_raised(&program(49, "", main, ""), "field of an array", &expected);
}

#[test]
fn a_constructor_may_lose_this_or_share_code_across_super() {
    let main = r#"new A, dup, invokespecial A <init> ()V, pop
        a: new A, iconst_0, invokespecial A <init> (I)V
        b: return
        caught: pop, ldc "caught", PRINT, return
        catch a b caught"#;
    let constructors = r#"method <init> ()V
          aload_0, iconst_0, istore_0, goto call
          call: invokespecial java/lang/Object <init> ()V, ldc "made,", PRINT, return
        method <init> (I)V
          iload_1, ifne fail, aload_0, invokespecial java/lang/Object <init> ()V
          fail: ldc "fails,", PRINT, aconst_null, athrow"#;
    let text = program(49, "", main, constructors);
    assert_raised(&text, "sets the code before super() apart", "made,fails,caught");
}

#[test]
fn a_null_test_of_an_uninitialized_object_is_decided_for_the_releases_that_refuse_it() {
    let main = r#"new A, ifnull wrong, new A, ifnonnull right
        wrong: return
        right: ldc "right", PRINT, return"#;
    let sandbox = Sandbox::new();
    sandbox.assemble("old", &program(49, "", main, ""));
    sandbox.run("frames old -o new --target-version 52 --release 27").says("decides the null test");
    assert_eq!(sandbox.tool("java -cp new A"), "right");
}

#[test]
fn reflection_sees_no_attribute_that_it_did_not_see() {
    let attributes = r#"attribute Signature "<T:Ljava/lang/Object;>Ljava/lang/Object;"
        attribute RuntimeVisibleAnnotations 1 Ljava/lang/Deprecated; 0
        attribute RuntimeInvisibleAnnotations 1 LForTools; 0
        attribute RuntimeInvisibleAnnotations 1 LAgain; 0
        attribute EnclosingMethod 999
        attribute NestHost {Class java/lang/String}
        attribute Record 7
        field f I
        attribute Signature 999"#;
    let main = r#"ldc "A", invokestatic java/lang/Class forName (Ljava/lang/String;)Ljava/lang/Class;
        dup, invokevirtual java/lang/Class toGenericString ()Ljava/lang/String;, PRINT
        invokevirtual java/lang/Class getAnnotations ()[Ljava/lang/annotation/Annotation;
        invokestatic java/util/Arrays toString ([Ljava/lang/Object;)Ljava/lang/String;, PRINT, return"#;
    let change = "drops Signature from A.f: int: version 48 ignores it";
    let sandbox = assert_raised(&program(48, attributes, main, ""), change, "public class A[]");
    let listing = sandbox.tool("javap -v new/A.class");
    assert_eq!(listing.matches("RuntimeInvisibleAnnotations:").count(), 1, "{listing}");
}

#[test]
fn a_repeated_row_of_inner_classes_goes_on_hiding_the_table() {
    let rows = "attribute InnerClasses 3".to_owned() + &" {Class A} #0 Simple 1".repeat(3);
    let main = r#"ldc "A", invokestatic java/lang/Class forName (Ljava/lang/String;)Ljava/lang/Class;
        invokevirtual java/lang/Class getSimpleName ()Ljava/lang/String;, PRINT, return"#;
    assert_raised(&program(48, &rows, main, ""), "repeated rows of InnerClasses", "A");
}

#[test]
fn only_the_rows_of_debug_tables_that_are_refused_go() {
    let main = r#"a: ldc "ok", PRINT
        b: return
        code_attribute LocalVariableTable 4 @a..b kept I 0 @a..b kept I 0 1 2 inside I 0 @a..b odd La/; 0
        code_attribute LocalVariableTypeTable 2 @a..b kept TT; 0 @a..b unlisted TT; 0
        code_attribute LocalVariableTypeTable 9
        code_attribute StackMapTable 9"#;
    let sandbox = assert_raised(&program(48, "", main, ""), "from the LocalVariableTable of", "ok");
    let listing = sandbox.tool("javap -v new/A.class");
    let (_, listing) = listing.split_once("LocalVariableTable:").unwrap();
    let count = |name: &str| {
        listing.lines().filter(|it| it.split_whitespace().nth(3) == Some(name)).count()
    };
    assert_eq!(["kept", "inside", "odd", "unlisted"].map(count), [2, 0, 0, 0], "{listing}");
}

#[test]
fn overlong_utf8_is_shortened_unless_other_classes_see_it() {
    let main = r#"ldc "\xC1\x81", PRINT, invokestatic A "\xC1\xAD" ()V, return"#;
    let private = r#"method private static "\xC1\xAD" ()V
        ldc "m", PRINT, return
        attribute "Cod\xC1\xA5" 0"#;
    assert_raised(&program(47, "", main, private), "shortens the overlong UTF-8", "Am");
    assert_stays(&program(47, "", main, &private.replace("private", "public")), "overlong UTF-8");
    let twins = format!("{private}\nmethod private static m ()V\nreturn");
    assert_stays(&program(47, "", main, &twins), "declared twice");
}

#[test]
fn what_nothing_uses_is_no_obstacle() {
    let constants = r#"constant Fieldref "/a" f La/;
        constant NameAndType <clinit> (I)V"#;
    let initializers = r#"method <clinit> (I)V
          ldc "never", PRINT, return
        method <clinit> ()V
          ldc "first", PRINT, return"#;
    let text = program(48, constants, "return", initializers);
    assert_raised(&text, "drops A.<clinit>(int): void, which the JVM never runs", "first");
    assert_stays("class A version 48\nfield f La/;", "is no field descriptor");
}

#[test]
fn a_final_field_may_be_written_through_a_subclass() {
    let main = r#"ldc "late", putstatic B f Ljava/lang/String;
        getstatic A f Ljava/lang/String;, PRINT, aconst_null, putstatic C g Ljava/lang/String;, return"#;
    let fields = "field static final f Ljava/lang/String;\nfield static final g Ljava/lang/String;";
    let others = "class B extends A\nclass C\nfield static g Ljava/lang/String;";
    let sandbox =
        assert_raised(&program(52, fields, main, others), "drops ACC_FINAL from A.f", "late");
    assert!(sandbox.tool("javap -p new/A.class").contains("final java.lang.String g"));
}

#[test]
fn what_has_no_equal_at_the_new_version_stays() {
    assert_stays(HANDLER_OVER_SUPER, "an exception handler covers super() or this()");
    assert_stays(
        "class A version 49\nfield f LA;\nmethod <init> ()V
        aload_0, aload_0, putfield A f LA;, aload_0, invokespecial java/lang/Object <init> ()V, return",
        "version 61 forbids",
    );
    assert_stays(
        "class A version 49\nmethod static m ()V
        jsr s\nagain: pop, jsr s, goto again\ns: astore_0, new A, ret 0",
        "an uninitialized object crosses jsr or ret",
    );
    assert_stays(
        "interface A\nfield public static final f I\nmethod public static m ()V
        iconst_0, putstatic A f I, return",
        "a field of an interface must stay final",
    );
    assert_stays(
        "class A extends q/Narrow version 50\nmethod public m ()V\nreturn
        class public q/Narrow extends q/Wide\nmethod m ()V\nreturn
        class public q/Wide\nmethod public m ()V\nreturn",
        "would start to override the method of q.Wide",
    );
}

#[test]
fn a_narrowed_method_counts_until_a_class_of_its_package_widens_it() {
    let declare = |header: &str, access: &str| {
        format!("class public {header} version 50\nmethod {access} m ()V\nreturn\n")
    };
    let hierarchy = |between: &str| {
        declare(&format!("A extends {between}"), "public")
            + &declare(&format!("{between} extends q/Narrow"), "public")
            + &declare("q/Narrow extends q/Wide", "")
            + &declare("q/Wide", "public")
    };
    assert_stays(&hierarchy("Between"), "would start to override the method of q.Wide");
    let output = Sandbox::new()
        .assemble("in", &hierarchy("q/Between"))
        .run("frames in -o out --target-version 52");
    assert_eq!(output.status, 0, "{output:#?}");
}

#[test]
fn a_class_that_stays_does_not_hold_its_subclass_back() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &format!("{HANDLER_OVER_SUPER}\nclass B extends A version 49"));
    let output = sandbox.jsonl("frames in -o out --target-version 52");
    output.assert(2, &["A undecided cannot-raise", "B verified"]);
    assert_eq!(sandbox.bytes("out/B.class")[7], 52);
}

#[test]
fn version_50_takes_all_that_inference_takes() {
    let sandbox = Sandbox::new();
    let output =
        sandbox.assemble("in", HANDLER_OVER_SUPER).jsonl("frames in -o out --target-version 50");
    output.assert(0, &["A verified"]).says("writes no frames");
    assert_eq!(sandbox.bytes("out/A.class")[7], 50);
}

#[test]
fn a_class_that_cannot_be_raised_is_still_repaired_and_a_faulty_one_is_blamed_for_its_own_fault() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &HANDLER_OVER_SUPER.replacen("()V", "()V stack 0", 1));
    sandbox.jsonl("frames in -o out --target-version 52").assert(2, &["A undecided cannot-raise"]);
    sandbox.jsonl("verify out").assert(0, &["A verified"]);
    sandbox.assemble("in", &format!("{HANDLER_OVER_SUPER}\nmethod static m ()V\npop, return"));
    sandbox
        .jsonl("frames in -o out --target-version 52")
        .assert(1, &["A rejected stack-underflow"]);
}

#[test]
fn a_preview_class_is_not_raised() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 61.65535");
    let output = sandbox.jsonl("frames in -o out --target-version 65 --enable-preview");
    output.assert(2, &["A undecided cannot-raise"]).says("the preview features of Java 17");
}
