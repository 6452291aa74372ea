//! A machine without a JDK.

use crate::support::{JDK25, Output, Sandbox, sound};

fn without_jdk(sandbox: &Sandbox, arguments: &str) -> Output {
    let mut command = sandbox.command();
    Output::of(command.env_remove("JAVA_HOME").env("PATH", "").args(arguments.split(' ')))
}

const USERS: &str = "
class public Widens
method static m (Ljava/util/ArrayList;Ljava/sql/SQLException;)Ljava/util/AbstractList;
  aload_1, ifnull fine, aload_1, athrow
  fine: frame same
  aload_0, areturn
class public Confuses
method static m (Ljava/util/ArrayList;)Ljava/util/AbstractMap;
  aload_0, areturn
class public ClonesPublicly extends java/util/ArrayList
method static m (Ljava/util/ArrayList;)Ljava/lang/Object;
  aload_0, invokevirtual java/util/ArrayList clone ()Ljava/lang/Object;, areturn
class public ReadsProtected extends java/util/ArrayList
method static m (Ljava/util/ArrayList;)I
  aload_0, getfield java/util/ArrayList modCount I, ireturn
class public ExtendsFinal extends java/lang/String
class public OverridesFinal extends java/lang/Thread
method public isAlive ()Z
  iconst_0, ireturn
class public ImplementsSealed implements java/lang/constant/ConstantDesc
class public ExtendsInternal extends jdk/internal/event/Event
";

#[test]
fn the_table_gives_the_verdicts_of_its_jdk() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", USERS);
    let verdicts = [
        "ClonesPublicly verified",
        "Confuses rejected return-type",
        "ExtendsFinal rejected final-superclass",
        "ExtendsInternal rejected inaccessible-supertype",
        "ImplementsSealed rejected sealed-supertype",
        "OverridesFinal rejected final-method-overridden",
        "ReadsProtected rejected protected-access",
        "Widens verified",
    ];
    sandbox.verify(&["--closed", "--jdk", &JDK25, "in"]).assert(1, &verdicts);
    without_jdk(&sandbox, "verify --closed --format jsonl in")
        .assert(1, &verdicts)
        .says("with the built-in table of Java SE 25 (no JDK found)");
}

#[test]
fn every_class_of_the_table_loads() {
    let table = include_str!("../../../classproof-analysis/src/source/java-se.txt");
    let names: Vec<_> =
        table.lines().filter_map(|it| it.strip_prefix("class ")?.split(' ').nth(1)).collect();
    assert!(names.len() > 4000);
    // To pass one for the other, each must be loaded.
    let user = |(number, name)| {
        format!("class U{number}\nmethod static m (L{name};)Ljava/lang/Void;\naload_0, areturn\n")
    };
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &names.iter().enumerate().map(user).collect::<String>());
    let verdicts = without_jdk(&sandbox, "verify --closed --format jsonl in").verdicts();
    let unrelated = verdicts.iter().filter(|it| it.ends_with(" rejected return-type")).count();
    assert_eq!((verdicts.len(), unrelated), (names.len(), names.len() - 1));
}

#[test]
fn what_the_table_lacks_is_said() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A")).assemble("in", "class B extends sun/nio/ch/Net");
    assert_eq!(without_jdk(&sandbox, "link A.class").says("that linking needs").status, 2);
    without_jdk(&sandbox, "verify --format jsonl in").assert(0, &["B conditional"]);
    without_jdk(&sandbox, "verify --closed in").says("has no internal classes");
}
