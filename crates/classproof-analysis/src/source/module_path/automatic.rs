//! The descriptor that `java` derives for a jar that has none, as `ModuleFinder.of` specifies.

use std::collections::BTreeSet;

use classproof_core::classfile::{
    ModuleInfo, ModuleKind, Provides, Requires, is_java_name, package_of,
};
use classproof_core::fault::Fault;
use classproof_core::{fault, mutf8, require};

use super::contents::ModuleContents;
use crate::source::budget::Limit;
use crate::source::headers::MainSection;
use crate::source::reader::undecided;

const SERVICES: &[u8] = b"META-INF/services/";

/// `stem` is the name of the jar without `.jar`.
pub(super) fn derive(stem: &str, contents: &mut ModuleContents) -> Result<ModuleInfo, Fault> {
    let name = name(stem, &MainSection::parse(&contents.manifest))?;
    let packages = contents.packages(true);
    Ok(ModuleInfo {
        name: mutf8::encode(&name).into(),
        kind: ModuleKind::Automatic,
        requires: vec![Requires { module: ModuleInfo::JAVA_BASE.into(), ..Requires::default() }],
        provides: services(contents, &packages)?,
        packages: Some(packages.into_iter().collect()),
        ..ModuleInfo::default()
    })
}

fn name(stem: &str, manifest: &MainSection) -> Result<String, Fault> {
    if let Some(defect) = &manifest.defect {
        return Err(fault!(InvalidModule, "{defect}"));
    }
    let (name, origin) = match manifest.value("Automatic-Module-Name") {
        Some(name) => (name, "its Automatic-Module-Name is"),
        None => (name_from_file(stem), "its file name gives"),
    };
    require!(is_legal(&name), InvalidModule, "{origin} \"{name}\", which is no legal module name");
    Ok(name)
}

/// A version starts at the first hyphen that is followed by digits, and then a dot or the end.
fn name_from_file(stem: &str) -> String {
    let starts_version = |&hyphen: &usize| {
        let digits = stem[hyphen + 1..].split('.').next().unwrap_or_default();
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let end = stem.match_indices('-').map(|(at, _)| at).find(starts_version).unwrap_or(stem.len());
    let words = stem[..end].split(|c: char| !c.is_ascii_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(".")
}

fn services(
    contents: &mut ModuleContents,
    packages: &BTreeSet<Box<[u8]>>,
) -> Result<Vec<Provides>, Fault> {
    let names =
        contents.paths().filter_map(|path| str::from_utf8(path.strip_prefix(SERVICES)?).ok());
    let services: Vec<String> = names.filter(|name| is_legal(name)).map(String::from).collect();
    let (mut provides, mut size) = (Vec::new(), 0);
    for service in services {
        let file = contents.read(&[SERVICES, service.as_bytes()].concat());
        let file = file.map_err(|error| undecided(&error))?.unwrap_or_default();
        size += file.len() as u64;
        Limit::MODULE_INFO.admit(size).map_err(|error| undecided(&error))?;

        let mut providers = Vec::new();
        for provider in provider_names(&String::from_utf8_lossy(&file)) {
            let class = internal_name(provider);
            require!(
                is_legal(provider) && packages.contains(package_of(&class)),
                InvalidModule,
                "META-INF/services/{service} names {provider}, which is in no package of the jar"
            );
            providers.push(class);
        }
        if !providers.is_empty() {
            let is_in_package = service.contains('.');
            require!(is_in_package, InvalidModule, "its service {service} is in no package");
            provides.push(Provides { service: internal_name(&service), providers });
        }
    }
    Ok(provides)
}

fn provider_names(file: &str) -> impl Iterator<Item = &str> {
    let lines = file.split(['\r', '\n']).filter_map(|line| line.split('#').next());
    lines.map(|line| line.trim_matches(|c| c <= ' ')).filter(|name| !name.is_empty())
}

fn is_legal(name: &str) -> bool {
    is_java_name(&mutf8::encode(name), b'.')
}

fn internal_name(class: &str) -> Box<[u8]> {
    mutf8::encode(&class.replace('.', "/")).into()
}

#[test]
fn a_name_is_derived_as_java_derives_it() {
    for (stem, name) in [
        ("commons-io-2.16.1", "commons.io"),
        ("a-1", "a"),
        ("a-1-SNAPSHOT", "a.1.SNAPSHOT"),
        ("scala-xml_2.13-2.3.0", "scala.xml.2.13"),
        ("..a$$b.", "a.b"),
        ("-1", ""),
    ] {
        assert_eq!(name_from_file(stem), name);
    }
}
