//! The names of classes and packages, as people write them in configuration.

use classproof_core::classfile::is_java_name;
use classproof_core::mutf8;

/// A name in internal form and modified UTF-8.
pub(super) type InternalName = Box<[u8]>;

/// No real name is longer, and a short file could repeat a long one very often.
pub(super) const LONGEST_NAME: usize = 512;

pub(super) fn internal_name(binary_name: &str) -> InternalName {
    mutf8::encode(&binary_name.replace('.', "/")).into()
}

pub(super) fn is_binary_name(text: &str) -> bool {
    text.len() <= LONGEST_NAME && is_java_name(&mutf8::encode(text), b'.')
}

/// Whether a word follows the conventions for a class in a package, as `a.b.C` does.
pub(super) fn looks_like_class(word: &str) -> bool {
    let is_capitalized = |(_, name): (&str, &str)| name.starts_with(char::is_uppercase);
    word.rsplit_once('.').is_some_and(is_capitalized) && is_binary_name(word)
}

/// Spring also takes `a.Outer.Inner` for `a.Outer$Inner`.
pub(super) fn spring_class(name: &str) -> InternalName {
    match name.rsplit_once('.') {
        Some((outer, inner)) if looks_like_class(outer) => {
            internal_name(&format!("{outer}${inner}"))
        }
        _ => internal_name(name),
    }
}

/// The packages in a list of Spring's base packages. A pattern stands for the package before its
/// first wildcard, and a placeholder for none.
pub(super) fn base_packages(list: &str) -> impl Iterator<Item = InternalName> {
    let patterns = list.split([',', ';', ' ', '\t', '\r', '\n']);
    let packages = patterns.map(|it| it.split_once(".*").map_or(it, |(package, _)| package));
    packages.filter(|it| is_binary_name(it)).map(internal_name)
}

/// Whether a class or a package lies in `package`, at any depth.
pub(super) fn is_below(name: &[u8], package: &[u8]) -> bool {
    let is_boundary = |rest: &[u8]| matches!(rest, [] | [b'/', ..]);
    package.is_empty() || name.strip_prefix(package).is_some_and(is_boundary)
}
