//! The checks that `java` makes of the descriptor of a module on the module path (JVMS 4.1 and
//! 4.7.25).

use alloc::boxed::Box;
use alloc::collections::BTreeSet;

use super::parser::{unchecked_pool, version};
use super::{ModuleInfo, ModuleKind, Pool, Reader, Tag, Version, is_java_name, package_of};
use crate::fault::Fault;
use crate::mutf8::Text;
use crate::policy::{Jvm, ModulePolicy};
use crate::require;

const FIRST_MAJOR: u16 = 53;
const ACC_MODULE: u16 = 0x8000;

const SINGLE_ATTRIBUTES: [&str; 8] = [
    "Module",
    "ModuleHashes",
    "ModuleMainClass",
    "ModulePackages",
    "ModuleResolution",
    "ModuleTarget",
    "SourceDebugExtension",
    "SourceFile",
];

const FORBIDDEN_ATTRIBUTES: [&str; 18] = [
    "AnnotationDefault",
    "BootstrapMethods",
    "Code",
    "ConstantValue",
    "Deprecated",
    "EnclosingMethod",
    "Exceptions",
    "LineNumberTable",
    "LocalVariableTable",
    "LocalVariableTypeTable",
    "MethodParameters",
    "RuntimeInvisibleParameterAnnotations",
    "RuntimeInvisibleTypeAnnotations",
    "RuntimeVisibleParameterAnnotations",
    "RuntimeVisibleTypeAnnotations",
    "Signature",
    "StackMapTable",
    "Synthetic",
];

impl ModuleInfo {
    /// Reads a descriptor as this JVM would. What it says of the module's files is not checked.
    pub fn parse_for(bytes: &[u8], jvm: Jvm) -> Result<Self, Fault> {
        let version = version(&mut Reader::new(bytes))?;
        let release = jvm.release_for(Version { minor: 0, ..version })?.feature;
        let policy = ModulePolicy::new(release);
        check_version(version, release, policy)?;
        check_structure(bytes)?;
        let module = Self::parse(bytes)?;
        module.check_requires(version, policy)?;
        module.check_packages()?;
        module.check_services()?;
        Ok(module)
    }

    fn check_requires(&self, version: Version, policy: ModulePolicy) -> Result<(), Fault> {
        let required = || self.requires.iter().map(|requires| &requires.module);
        required().chain([&self.name]).try_for_each(|name| check_module_name(name))?;
        check_distinct(required(), "requires")?;
        require!(required().all(|it| *it != self.name), AttributeContent, "it requires itself");
        let Some(base) = self.requires.iter().find(|it| *it.module == *Self::JAVA_BASE) else {
            let is_base = *self.name == *Self::JAVA_BASE && self.requires.is_empty();
            require!(is_base, AttributeContent, "it does not require java.base");
            return Ok(());
        };
        let is_plain = !base.is_static && (!base.is_transitive || policy.allows_transitive_base);
        require!(
            is_plain || version.major == FIRST_MAJOR,
            AttributeContent,
            "its `requires java.base` is {}",
            if base.is_static { "static" } else { "transitive" }
        );
        require!(
            !base.is_synthetic || policy.allows_synthetic_base,
            AttributeContent,
            "its `requires java.base` is synthetic"
        );
        Ok(())
    }

    fn check_packages(&self) -> Result<(), Fault> {
        let has_opens_in_vain = self.kind == ModuleKind::Open && !self.opens.is_empty();
        require!(!has_opens_in_vain, AttributeContent, "it is open, and also has `opens`");
        for (directive, exports) in [("exports", &self.exports), ("opens", &self.opens)] {
            check_distinct(exports.iter().map(|export| &export.package), directive)?;
            for export in exports {
                check_internal_name(&export.package)?;
                export.to.iter().try_for_each(|name| check_module_name(name))?;
                check_distinct(&export.to, "has the target")?;
            }
        }
        let listed = self.packages.iter().flatten();
        listed.clone().try_for_each(|package| check_internal_name(package))?;
        check_distinct(listed, "lists the package")?;
        self.main_class.iter().try_for_each(|class| check_class_name(class))
    }

    fn check_services(&self) -> Result<(), Fault> {
        check_distinct(&self.uses, "uses")?;
        check_distinct(self.provides.iter().map(|provides| &provides.service), "provides")?;
        for service in &self.uses {
            check_class_name(service)?;
            require!(is_java_name(service, b'/'), IllegalName, "{} is no Java name", Text(service));
        }
        for provides in &self.provides {
            let service = Text(&provides.service);
            require!(!provides.providers.is_empty(), AttributeContent, "{service} has no provider");
            let mut classes = provides.providers.iter().chain([&provides.service]);
            classes.try_for_each(|class| check_class_name(class))?;
        }
        Ok(())
    }
}

/// A descriptor needs no `--enable-preview`, whatever its minor version is.
fn check_version(version: Version, release: u16, policy: ModulePolicy) -> Result<(), Fault> {
    let is_usable_preview =
        version.is_preview() && (version.release() == release || policy.allows_older_previews);
    require!(
        version.major >= FIRST_MAJOR
            && (version.major < Version::FIRST_PREVIEW_MAJOR
                || version.minor == 0
                || is_usable_preview),
        UnsupportedVersion,
        "Java {release} reads no module descriptor of version {version}"
    );
    Ok(())
}

fn check_structure(bytes: &[u8]) -> Result<(), Fault> {
    let (constants, mut reader) = unchecked_pool(bytes)?;
    let pool = Pool::new(bytes, &constants);
    require!(reader.u16()? == ACC_MODULE, IllegalModifiers, "its flags are not just ACC_MODULE");
    let name = pool.checked_name(reader.index()?, Tag::Class)?;
    require!(name == b"module-info", IllegalName, "it declares the class {}", Text(name));
    require!(reader.array()? == [0; 8], AttributeContent, "it has supertypes, fields or methods");
    let mut seen = BTreeSet::new();
    for _ in 0..reader.u16()? {
        let (name, length) = (pool.checked_utf8(reader.index()?)?, reader.u32()?);
        reader.body(length)?;
        let (is_among, text) =
            (|list: &[&str]| list.iter().any(|it| it.as_bytes() == name), Text(name));
        require!(!is_among(&FORBIDDEN_ATTRIBUTES), AttributeContent, "it has the attribute {text}");
        require!(
            !is_among(&SINGLE_ATTRIBUTES) || seen.insert(name),
            DuplicateAttribute,
            "it has the attribute {text} twice"
        );
    }
    Ok(())
}

fn check_distinct<'a>(
    names: impl IntoIterator<Item = &'a Box<[u8]>>,
    verb: &str,
) -> Result<(), Fault> {
    let mut seen = BTreeSet::new();
    for name in names {
        require!(seen.insert(name), AttributeContent, "it {verb} {} twice", Text(name));
    }
    Ok(())
}

/// JVMS 4.2.3.
fn check_module_name(name: &[u8]) -> Result<(), Fault> {
    let (mut bytes, mut is_legal) = (name.iter(), !name.is_empty());
    while let Some(byte) = bytes.next() {
        is_legal &= match byte {
            b'\\' => matches!(bytes.next(), Some(b'\\' | b':' | b'@')),
            // In modified UTF-8, 0xC0 starts the null character.
            _ => !matches!(byte, ..b' ' | 0xC0 | b':' | b'@'),
        };
    }
    require!(is_legal, IllegalName, "\"{}\" is no name of a module", Text(name));
    Ok(())
}

fn check_internal_name(name: &[u8]) -> Result<(), Fault> {
    let is_legal = !name.is_empty() && !name.iter().any(|byte| b".;[".contains(byte));
    require!(is_legal, IllegalName, "\"{}\" is no name of a package or a class", Text(name));
    Ok(())
}

fn check_class_name(name: &[u8]) -> Result<(), Fault> {
    check_internal_name(name)?;
    require!(!package_of(name).is_empty(), IllegalName, "{} is in the unnamed package", Text(name));
    Ok(())
}
