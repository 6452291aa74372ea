//! `--mapping`: the names and lines that an obfuscator has changed.

use expect_test::expect_file;

use crate::support::{Output, Sandbox, class, jar};

/// Two overloads of `a` fail. The second passes a `b` where a `c` is needed.
const OBFUSCATED: &str = "class a/a
    attribute SourceFile SourceFile
    method static a (I)V
      pop, return\ncode_attribute LineNumberTable 1 0 2
    method static a ()V
      getstatic a/a a La/b;, invokestatic a/a b (La/c;)V, return
      code_attribute LineNumberTable 1 0 5";

const PROGUARD: &str = "\
shop.Cart -> a.a:
    shop.Item last -> a
    1:3:void remove(int) -> a
    4:6:void checkOut() -> a
    7:7:void charge(shop.Price) -> b
shop.Item -> a.b:
shop.Price -> a.c:
";

/// `log(int)` is inlined into `checkOut()`, and has the descriptor of another `a`.
const R8: &str = r#"# compiler: R8
# {"id":"com.android.tools.r8.mapping","version":"2.2"}
shop.Cart -> a.a:
# {"id":"sourceFile","fileName":"Shop.kt"}
    shop.Item last -> a
    4:5:void shop.Audit.log(int):70:71 -> a
    4:5:void checkOut():33 -> a
    6:6:void checkOut():34:34 -> a
    1:3:void remove(int):20:22 -> a
      # {"id":"com.android.tools.r8.synthesized"}
    1:1:void charge(shop.Price):40:40 -> b
shop.Item -> a.b:
shop.Price -> a.c:
"#;

fn verify(mapping: impl AsRef<[u8]>, format: &str) -> Output {
    let [a, b, c] = [OBFUSCATED, "class a/b", "class a/c"].map(class);
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", jar(&[("a/a.class", &a), ("a/b.class", &b), ("a/c.class", &c)]));
    sandbox.write("mapping.txt", mapping);
    sandbox.text(&["app.jar", "--quiet", "--mapping", "mapping.txt", "--format", format])
}

#[test]
fn r8_names_files_and_lines_are_put_back() {
    expect_file!["snapshots/mapping.txt"].assert_eq(&verify(R8, "text").stdout);
    verify(R8, "github").says("file=shop/Shop.kt,line=21").says("file=shop/Shop.kt,line=33");
}

#[test]
fn proguard_overloads_are_told_apart_and_keep_their_lines() {
    verify(PROGUARD, "concise")
        .says("shop.Cart.remove(int): void at offset 0 (Cart.java:2)")
        .says("shop.Cart.checkOut(): void at offset 3 (Cart.java:5)")
        .says("needs shop.Price on the stack, but finds shop.Item");
}

#[test]
fn jsonl_has_the_original_names_and_the_real_path() {
    let line = &verify(R8, "jsonl").lines()[0];
    let fields = [&line["source"], &line["class"], &line["errors"][0]["method"]];
    assert_eq!(fields, ["app.jar!/a/a.class", "shop/Cart", "remove"]);
}

#[test]
fn a_mapping_may_have_been_through_an_editor() {
    let expected = verify(R8, "text").stdout;
    let utf16 = format!("\u{FEFF}{}", R8.replace('\n', "\r\n"));
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(verify(utf16, "text").stdout, expected);
    assert_eq!(verify(R8.replace("    ", "").replace('\n', " \n\n"), "text").stdout, expected);
}

#[test]
fn a_mapping_that_cannot_give_every_name_gets_a_warning() {
    verify(b"shop.Item -> a.b:\nshop.K\xF6rbchen -> a.a:", "text").says("line 2 is not in UTF-8");
    verify("", "text").says("mapping.txt: it maps no class");
    verify("One -> a.a:\nOther -> a.a:", "text").says("several classes are mapped to a.a");
    assert_eq!(verify(R8, "text").stderr, "");
}

#[test]
fn another_kind_of_file_is_refused_with_its_line() {
    let output = verify("shop.Cart -> a.a:\n-keep class shop.**\n", "text");
    assert_eq!(output.says("mapping.txt: line 2 is no part of a ProGuard or R8 mapping").status, 2);
}

#[test]
fn a_method_that_was_moved_is_placed_in_its_own_source() {
    let sandbox = Sandbox::new();
    sandbox
        .assemble("in", "class a\nmethod static b ()V\npop\ncode_attribute LineNumberTable 1 0 2");
    sandbox.write("map", "x.Main -> a:\n    1:3:void y.Util.moved():40:42 -> b\n");
    sandbox
        .text(&["in", "--mapping", "map"])
        .says("y.Util.moved(): void at offset 0 (Util.java:41)");
}

/// What ProGuard has made of `mapping/Shop.java`.
fn shrunk_shop() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shop.jar", include_bytes!("mapping/shop.jar"));
    sandbox.write("shop.map", include_bytes!("mapping/shop.map"));
    sandbox
}

#[test]
fn faults_in_real_proguard_output_have_their_places_in_the_source() {
    let output = shrunk_shop().run("link shop.jar --mapping shop.map --format concise");
    let source: Vec<&str> = include_str!("mapping/Shop.java").lines().collect();
    let mut places = Vec::new();
    for finding in output.stdout.lines() {
        let (method, rest) = finding.split_once(" in ").unwrap().1.split_once('(').unwrap();
        let line: usize =
            rest.split_once(".java:").unwrap().1.split_once(')').unwrap().0.parse().unwrap();
        // ProGuard marks a method whose descriptor it has changed with `$` and a hash.
        let method = method.split('$').next().unwrap();
        let call = if method == "shop.Shop.main" {
            "Prices.once(".into()
        } else {
            format!("Log.at(\"{method}\")")
        };
        assert!(source[line - 1].contains(&call), "{finding}");
        places.push(method);
    }
    assert_eq!(places.len(), 9, "{places:?}");
}

#[test]
fn references_in_real_proguard_output_find_inherited_and_moved_members() {
    let listing = shrunk_shop().run("show shop.jar shop.Shop.main --mapping shop.map");
    for reference in [
        "getfield GiftCart.count: int",
        "getfield GiftCart.label: String",
        "getfield GiftCart.ribbons: long",
        "invokevirtual GiftCart.add$",
        "invokevirtual GiftCart.remove$",
        "invokevirtual GiftCart.total(): long",
        "invokestatic Prices.round(int): int",
        "invokestatic Stock.reserve(String): int",
    ] {
        listing.says(reference);
    }
}

/// Lines 2 and 3 are of methods that have each lost a parameter.
const LOST_PARAMETERS: &str = "app.Main -> a:
    2:2:void first(int,java.lang.String):5:5 -> a
    3:3:void second(int):7:7 -> a";

/// Two overloads that fail. The second calls the first.
fn overloads(with_lines: bool, mapping: &str) -> Sandbox {
    let line = |line| {
        if with_lines {
            format!("code_attribute LineNumberTable 1 0 {line}")
        } else {
            String::new()
        }
    };
    let (first, second) = (line(2), line(3));
    let text = format!(
        "class a\nmethod static a (I)V\npop\n{first}\nmethod static a ()V\ninvokestatic a a (I)V\n{second}"
    );
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &text).write("map", mapping);
    sandbox
}

#[test]
fn lines_tell_apart_methods_whose_descriptors_have_changed() {
    let sandbox = overloads(true, LOST_PARAMETERS);
    (sandbox.run("verify in --mapping map"))
        .says("app.Main.first(int): void at offset 0 (Main.java:5)")
        .says("app.Main.second(): void at offset 0 (Main.java:7)")
        .says("invokestatic Main.first(int): void");
    assert_eq!(sandbox.jsonl("verify in --mapping map").lines()[0]["errors"][0]["method"], "first");
    let unrenumbered = LOST_PARAMETERS.replace(":5:5", "").replace(":7:7", "");
    (sandbox.write("map", unrenumbered).run("verify in --mapping map"))
        .says("app.Main.first(int): void at offset 0 (Main.java:2)");
}

#[test]
fn an_ambiguous_name_stays_and_shows_what_it_may_be() {
    let sandbox = overloads(false, LOST_PARAMETERS);
    (sandbox.run("verify in --mapping map"))
        .says("app.Main.a{first|second}(int): void at")
        .says("app.Main.a{first|second}(): void at")
        .says("invokestatic Main.a{first|second}(int): void");
    assert_eq!(sandbox.jsonl("verify in --mapping map").lines()[0]["errors"][0]["method"], "a");
    sandbox
        .write("map", "app.One -> a:\napp.Other -> a:")
        .run("verify in --mapping map")
        .says("rejected a ");
}

#[test]
fn a_residual_signature_needs_no_lines_and_no_class() {
    let residual =
        |it| format!(r#"# {{"id":"com.android.tools.r8.residualsignature","signature":"{it}"}}"#);
    let mapping = format!(
        "app.Main -> a:
        1:1:void first(int,java.lang.String):4:4 -> a\n{}
        2:2:void first(int,java.lang.String):5:5 -> a
        3:3:void second(int):7:7 -> a\n{}",
        residual("(I)V"),
        residual("()V")
    );
    let sandbox = overloads(false, &mapping);
    sandbox
        .run("verify in --mapping map")
        .says("Main.first(int): void at")
        .says("Main.second(): void at");
    overloads(true, &mapping)
        .run("verify in --mapping map")
        .says("first(int): void at offset 0 (Main.java:5)");
    sandbox.write(
        "log",
        "java.lang.VerifyError: (class: a, method: a signature: (I)V) Stack size too large",
    );
    sandbox.run("explain log --mapping map").says("app.Main.first(int): void");
}

#[test]
fn a_missing_member_is_not_named_after_another() {
    let sandbox = Sandbox::new();
    let text = "class a\nmethod static m ()V\ngetstatic c a I, getstatic c a J, return\nclass b\nclass c extends b";
    sandbox
        .assemble("in", text)
        .write("map", "Base -> b:\nint gone -> a\nSub -> c:\nbyte other -> a");
    sandbox.run("link in --mapping map --format concise").says("Sub.gone: int").says("Sub.a: long");
}

#[test]
fn names_may_have_spaces_commas_and_parentheses() {
    let text = "class a\nmethod static a (Lb;I)V\ngetstatic a b Lb;, iadd\nfield static b Lb;";
    let mapping = "app.Test -> a:
        app.Test$adds 1, then 2$1 the sum -> b
        void adds (1, then 2)(app.Test$adds 1, then 2$1,int) -> a
        void other(int) -> a
        app.Test$adds 1, then 2$1 -> b:";
    let sandbox = Sandbox::new();
    (sandbox.assemble("in", text).write("map", mapping).run("verify in --mapping map"))
        .says("app.Test.adds (1, then 2)(Test$adds 1, then 2$1, int): void")
        .says("getstatic Test.the sum: Test$adds 1, then 2$1");
}
