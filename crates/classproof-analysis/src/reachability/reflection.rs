//! What is known of the platform's ways to find classes and methods by name.

use classproof_core::reference::Reference;

pub(super) const CLASS_LOADER: &[u8] = b"java/lang/ClassLoader";
pub(super) const URL_CLASS_LOADER: &[u8] = b"java/net/URLClassLoader";

/// What a call does with the constants before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lookup {
    /// It loads a class with the caller's own loader, and throws if there is none.
    OwnClass,
    Class,
    /// It tells whether a class is there.
    Presence,
    /// It tells the release of Java.
    Release,
    Method,
    Service,
    /// It only compares the name, or takes it as a label.
    Nothing,
}

/// Parts of the names that libraries give to their own tests for a class.
const PRESENCE: [&[u8]; 4] = [b"Present", b"Available", b"Class", b"class"];

impl Lookup {
    pub(super) fn of(call: Reference<&[u8]>) -> Option<Self> {
        Some(match (call.class, call.name) {
            (b"java/lang/Class", b"forName")
                if call.descriptor.starts_with(b"(Ljava/lang/String;)") =>
            {
                Self::OwnClass
            }
            (b"java/lang/Class", b"forName")
                if call.descriptor.starts_with(b"(Ljava/lang/Module;") =>
            {
                Self::Presence
            }
            (b"java/lang/Class" | b"java/lang/ClassLoader", b"getResource") => Self::Presence,
            (b"java/lang/Runtime", b"version") => Self::Release,
            (
                b"java/lang/Object" | b"java/lang/String",
                b"equals" | b"equalsIgnoreCase" | b"startsWith" | b"endsWith" | b"contains",
            )
            | (
                b"java/lang/Class",
                b"desiredAssertionStatus"
                | b"getClassLoader"
                | b"getSimpleName"
                | b"getPackage"
                | b"getResourceAsStream"
                | b"isInstance",
            )
            | (_, b"getLogger" | b"getLog") => Self::Nothing,
            // Libraries wrap these in helpers of the same names.
            (_, b"forName" | b"loadClass" | b"classForName" | b"findClass") => Self::Class,
            (_, b"setDriverClassName") => Self::OwnClass,
            _ if call.descriptor.starts_with(b"(Ljava/lang/String;")
                && call.descriptor.ends_with(b")Z")
                && PRESENCE.iter().any(|it| memchr::memmem::find(call.name, it).is_some()) =>
            {
                Self::Presence
            }
            (b"java/lang/Class", b"getMethod" | b"getDeclaredMethod")
            | (b"java/lang/invoke/MethodHandles$Lookup", b"findVirtual" | b"findStatic") => {
                Self::Method
            }
            (b"java/util/ServiceLoader", b"load" | b"loadInstalled") => Self::Service,
            _ => return None,
        })
    }
}

/// Whether a call can make an instance of a class, or run its code, by reflection.
pub(super) fn is_reflective(call: Reference<&[u8]>) -> bool {
    matches!(
        (call.class, call.name),
        (b"java/lang/Class", b"forName" | b"newInstance")
            | (b"java/lang/reflect/Constructor", b"newInstance")
            | (b"java/lang/reflect/Method", b"invoke")
            | (b"java/lang/reflect/Proxy", b"newProxyInstance")
            | (b"java/lang/invoke/MethodHandles$Lookup", _)
    )
}

/// The class whose file a string names, as `a/B.class` does.
pub(super) fn class_of_file(text: &[u8]) -> Option<&[u8]> {
    text.strip_suffix(b".class").map(|it| it.strip_prefix(b"/").unwrap_or(it))
}

/// Whether an annotation has Spring load the classes that it names.
pub(super) fn is_import(annotation: &[u8]) -> bool {
    annotation.starts_with(b"org/springframework/")
        && (annotation.ends_with(b"/Import") || annotation.ends_with(b"/ImportAutoConfiguration"))
}

/// Whether a call has Spring look for components in the packages that it is given.
pub(super) fn scans_packages(call: Reference<&[u8]>) -> bool {
    call.descriptor.starts_with(b"([Ljava/lang/String;)")
        && call.class.starts_with(b"org/springframework/")
        && (call.name == b"scan" || call.class.ends_with(b"/AnnotationConfigApplicationContext"))
}

/// The classes of the platform that load the providers of another class when they are used. Any other
/// service of the platform is taken to be loaded by its own static methods.
const SERVICES: [(&str, &str); 9] = [
    ("java/sql/DriverManager", "java/sql/Driver"),
    ("javax/script/ScriptEngineManager", "javax/script/ScriptEngineFactory"),
    ("java/nio/file/FileSystems", "java/nio/file/spi/FileSystemProvider"),
    ("java/nio/charset/Charset", "java/nio/charset/spi/CharsetProvider"),
    ("java/net/URL", "java/net/spi/URLStreamHandlerProvider"),
    ("java/lang/System$Logger", "java/lang/System$LoggerFinder"),
    ("javax/imageio/ImageIO", "javax/imageio/spi/ImageReaderSpi"),
    ("javax/imageio/ImageIO", "javax/imageio/spi/ImageWriterSpi"),
    ("javax/naming/InitialContext", "javax/naming/spi/InitialContextFactory"),
];

/// The services whose providers a class of the platform may load.
pub(super) fn services_loaded_by(class: &[u8]) -> impl Iterator<Item = &[u8]> {
    let others = SERVICES.iter().filter(move |(loader, _)| loader.as_bytes() == class);
    others.map(|(_, service)| service.as_bytes()).chain([class])
}

/// The internal name, if the text looks like the binary name of a class in a package.
pub(super) fn class_name(text: &[u8]) -> Option<Vec<u8>> {
    const LONGEST: usize = 250;
    let is_allowed =
        |&it: &u8| it.is_ascii_alphanumeric() || matches!(it, b'.' | b'_' | b'$' | 0x80..);
    let dot = (text.len() <= LONGEST && text.iter().all(is_allowed))
        .then(|| memchr::memrchr(b'.', text))??;
    (dot + 1 < text.len()).then(|| internal(text))
}

pub(crate) fn internal(binary_name: &[u8]) -> Vec<u8> {
    binary_name.iter().map(|&it| if it == b'.' { b'/' } else { it }).collect()
}

/// Whether an internal name is written as those of classes are, unlike that of a property or a file.
pub(super) fn is_conventional(name: &[u8]) -> bool {
    let simple = name.rsplit(|&it| it == b'/').next().unwrap_or_default();
    name.first().is_some_and(u8::is_ascii_lowercase)
        && simple.first().is_some_and(u8::is_ascii_uppercase)
        && (simple.iter().any(u8::is_ascii_lowercase) || simple.len() <= 3)
}

#[test]
fn properties_and_files_are_no_classes() {
    let is_class = |text: &str| class_name(text.as_bytes()).is_some_and(|it| is_conventional(&it));
    assert!(["a.B", "org.a.Outer$Inner", "org.a.SSL"].into_iter().all(is_class));
    let others =
        ["java.home", "a.STRICT_MODE", "Main.class", "a b.C", "a.B.", "Plain", "META-INF/a.B"];
    assert!(!others.into_iter().any(is_class));
}
