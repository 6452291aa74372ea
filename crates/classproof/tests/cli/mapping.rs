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
