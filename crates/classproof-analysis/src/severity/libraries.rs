//! What the name of a class says about the library that it belongs to.

use classproof_core::classfile::package_of;
use foldhash::HashSet;

use crate::catalog::Catalog;

/// The packages that hold many unrelated projects, each in a package of its own.
const UMBRELLAS: [&[u8]; 9] = [
    b"com/github",
    b"com/google",
    b"com/sun",
    b"io/github",
    b"javax/xml",
    b"org/apache",
    b"org/codehaus",
    b"org/eclipse",
    b"org/jboss",
];

/// Parts of the names of packages that tell no library from another.
const COMMON_WORDS: [&[u8]; 17] = [
    b"annotation",
    b"annotations",
    b"apache",
    b"api",
    b"base",
    b"client",
    b"common",
    b"commons",
    b"context",
    b"core",
    b"impl",
    b"internal",
    b"lang",
    b"model",
    b"server",
    b"util",
    b"utils",
];

/// Names are compared only this far, since each of their packages is looked up.
const LONGEST_NAME: usize = 1 << 10;

/// The packages of an application, with all the packages above them.
pub(super) struct Libraries<'a>(HashSet<&'a [u8]>);

impl<'a> Libraries<'a> {
    pub(super) fn of(catalog: &'a Catalog) -> Self {
        let (mut packages, mut last) = (HashSet::default(), &b""[..]);
        for class in catalog.application_classes() {
            let mut package = package_of(catalog.name(class));
            if std::mem::replace(&mut last, package) != package {
                while package.len() <= LONGEST_NAME && packages.insert(package) {
                    package = package_of(package);
                }
            }
        }
        Self(packages)
    }

    /// The outermost package of a missing class in which nothing is present. It stands for its library.
    pub(super) fn library_of<'n>(&self, missing: &'n [u8]) -> &'n [u8] {
        let packages = packages_of(missing).skip_while(|it| it.len() < project_of(missing).len());
        packages
            .take_while(|it| it.len() <= LONGEST_NAME)
            .find(|it| !self.0.contains(it))
            .unwrap_or(package_of(missing))
    }
}

/// The packages that a class is in, from the outermost on.
fn packages_of(class: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'/', class).map(|end| &class[..end])
}

/// The package that one project has for all its libraries, such as `org/gradle` or `org/apache/spark`.
pub(super) fn project_of(class: &[u8]) -> &[u8] {
    packages_of(class).skip(1).find(|it| !UMBRELLAS.contains(it)).unwrap_or(package_of(class))
}

/// Whether a class is named after the library of a class that it misses, as `DerbyConfigurer` is after
/// `org.apache.derby`. Such a class is there for those who have chosen that library.
pub(super) fn is_adapter(user: &[u8], missing: &[u8]) -> bool {
    if user.len().max(missing.len()) > LONGEST_NAME {
        return false;
    }
    let shared = packages_of(user).zip(packages_of(missing)).take_while(|(a, b)| a == b).count();
    let own =
        user.splitn(shared + 1, |&it| it == b'/').last().unwrap_or_default().to_ascii_lowercase();
    let package = package_of(missing);
    // The first part of a longer name is a top-level domain.
    let words = package.split(|&it| it == b'/').skip(shared.max(package.contains(&b'/').into()));
    words
        .filter(|it| it.len() >= 3 && !COMMON_WORDS.contains(it))
        .any(|it| memchr::memmem::find(&own, it).is_some())
}

#[test]
fn a_project_is_below_its_umbrella() {
    let project = |class: &'static str| str::from_utf8(project_of(class.as_bytes())).unwrap();
    let classes = ["org/acme/a/B", "org/apache/acme/a/B", "org/apache/B", "acme/B", "B"];
    assert_eq!(classes.map(project), ["org/acme", "org/apache/acme", "org/apache", "acme", ""]);
}

#[test]
fn an_adapter_is_named_after_what_sets_the_library_apart() {
    let is_adapter = |user: &str, missing: &str| is_adapter(user.as_bytes(), missing.as_bytes());
    assert!(is_adapter("org/acme/db/DerbyConfigurer", "org/apache/derby/Driver"));
    assert!(is_adapter("org/acme/bsh/Factory", "bsh/Interpreter"));
    assert!(!is_adapter("org/acme/core/Main", "org/acme/util/core/Tool"));
    assert!(!is_adapter("com/acme/Command", "com/other/Tool"));
}
