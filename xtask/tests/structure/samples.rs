//! The checks themselves, on small trees whose faults are known.

use std::fs;

use crate::{cycles, duplicates, tree};

/// Everything that the checks report for a crate with these files in its `src`.
fn reports(files: &[(&str, &str)]) -> Vec<String> {
    let root = tempfile::tempdir().unwrap();
    for (path, text) in files.iter().chain(&[("../Cargo.toml", "")]) {
        let path = root.path().join("sample/src").join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let [sample] = &tree::crates_below(root.path())[..] else { panic!("expected one crate") };
    let allowed = [("sample", "Args"), ("other", "Twice")];
    [cycles::find(sample), duplicates::find(sample, &allowed)].concat()
}

/// Whether `code` in the module `a` counts as an import of `b`, which imports `a`.
fn imports_b(code: &str) -> bool {
    let root = "mod a; mod b; mod c; pub use b::{B, B as Renamed}; pub use self::b::inner::*;
                pub use c::C; pub struct AtRoot;";
    let b = "use crate::a::A; pub struct B; pub fn f() {} pub mod inner { pub struct Inner; }
             #[macro_export] macro_rules! require { () => {} }";
    let found = reports(&[("lib.rs", root), ("a.rs", code), ("b.rs", b), ("c.rs", "struct C;")]);
    found.iter().any(|report| report.contains("a -> b -> a"))
}

#[test]
fn a_long_cycle_is_reported_once_with_a_place_for_each_edge() {
    let found = reports(&[
        ("lib.rs", "mod a; mod b; mod c; mod d;"),
        ("a/mod.rs", "mod deep;"),
        ("a/deep.rs", "\n\nuse crate::b;"),
        ("b.rs", "use crate::{\nd,\nc};"),
        ("c.rs", "use super::a;"),
        ("d.rs", ""),
    ]);
    let expected = "sample: import cycle a -> b -> c -> a
  sample/src/a/deep.rs:3: a imports b
  sample/src/b.rs:3: b imports c
  sample/src/c.rs:1: c imports a";
    assert_eq!(found, [expected]);
}

#[test]
fn every_way_to_name_a_module_counts() {
    for code in [
        "use crate::b::{self as other};",
        "use crate::b::*;",
        "use crate::*; fn g(_: B) {}",
        "use crate::B;",
        "use crate::Renamed;",
        "use super::Inner;",
        "use crate::require;",
        "fn g() { super::b::f() }",
        "fn g() { use crate::b::f; }",
        "fn g(_: Vec<crate::b::B>) {}",
        "fn g() { crate::require!() }",
        "fn g() { println!(\"{:?}\", [(1, crate::b::f())]) }",
        "macro_rules! m { () => { $crate::b::f() } }",
        "m! { use crate::{c::C, b::B}; }",
        "#[command(help = crate::b::f())] struct A;",
        "#[cfg(not(test))] use crate::b;",
        "mod nested { use super::super::b; }",
    ] {
        assert!(imports_b(code), "{code}");
    }
}

#[test]
fn comments_tests_and_other_modules_do_not_count() {
    for code in [
        "/// See [`crate::b::B`].\nstruct A;",
        "const TEXT: &str = \"crate::b::B\";",
        "#[cfg(test)] use crate::b;",
        "#[cfg(all(test, unix))] mod tests { use crate::b; }",
        "#[cfg(test)] mod absent;",
        "#![cfg(test)] use crate::b;",
        "#[test] fn t() { crate::b::f() }",
        "impl A { #[cfg(test)] fn t() { crate::b::f() } }",
        "fn g() { #[cfg(test)] crate::b::f(); }",
        "use crate::{AtRoot, C};",
        "use other::b; fn g() { b::f(); m!(other::b::f()) }",
        "mod b { pub fn f() {} } fn g() { b::f() }",
        "mod nested { use super::b; } mod b {}",
    ] {
        assert!(!imports_b(code), "{code}");
    }
}

#[test]
fn sibling_folders_must_not_form_a_cycle_but_sibling_files_may() {
    let with_y_in = |path| {
        reports(&[
            ("main.rs", "mod m;"),
            ("m/mod.rs", "mod x; mod y; use y::Y;"),
            ("m/x/mod.rs", "use super::Y;"),
            (path, "use crate::m::x; pub struct Y;"),
        ])
    };
    let found = with_y_in("m/y/mod.rs").concat();
    assert!(found.starts_with("sample: import cycle m::x -> m::y -> m::x\n"), "{found}");
    assert_eq!(with_y_in("m/y.rs"), [""; 0]);
}

#[test]
fn a_name_with_two_definitions_is_reported_with_both_places() {
    let kinds = ["enum Twice {}", "trait Twice {}", "type Twice = u8;", "m! { pub struct Twice; }"];
    for second in kinds {
        let found = reports(&[("lib.rs", "mod a;\nstruct Twice;"), ("a.rs", second)]);
        let places = "sample/src/lib.rs:2 and sample/src/a.rs:1";
        assert_eq!(found, [format!("sample: `Twice` is defined at {places}")]);
    }
    assert_eq!(reports(&[("lib.rs", "struct Twice;"), ("bin/b.rs", "struct Twice;")]).len(), 1);
}

#[test]
fn associated_local_conditional_and_allowed_names_may_repeat() {
    let second = "impl Iterator for A { type Item = u8; } trait T { type Item; }
                  fn f() { struct Item; } #[cfg(test)] struct Item; struct Args;
                  #[cfg(unix)] type Handle = u8; #[cfg(windows)] type Handle = u16;";
    let found = reports(&[("lib.rs", "mod a; struct Item; struct Args;"), ("a.rs", second)]);
    assert_eq!(found, [""; 0]);
}
