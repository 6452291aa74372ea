//! The platform of a machine without a JDK: stubs of Java SE's classes, from a table.
//!
//! It has what verification asks of the API: supertypes, and the members that restrict a subclass.

use std::sync::Arc;

use classproof_core::classfile::{Export, ModuleInfo, Version};

use super::{Container, Declaration, Platform};

const TABLE: &str = include_str!("java-se.txt");

/// The release of the built-in table, and its classes.
pub(super) fn platform() -> (u16, Platform) {
    read(TABLE).expect("the tests read the same table")
}

fn read(table: &str) -> Option<(u16, Platform)> {
    let mut modules = table.split("\nmodule ");
    let release = modules.next()?.rsplit_once("release ")?.1.parse().ok()?;
    let containers = modules.map(|text| module(text, Version::of_release(release)));
    Some((release, Platform { image: None, containers: containers.collect::<Option<_>>()? }))
}

fn module(text: &str, version: Version) -> Option<Container> {
    let bytes = |word: &str| Box::from(word.as_bytes());
    let mut classes = text.split("\nclass ");
    let mut heading = classes.next()?.lines();
    let name = heading.next()?;
    let export = |line: &str| {
        let mut words = line.strip_prefix("exports ")?.split(' ').map(bytes);
        Some(Export { package: words.next()?, to: words.collect() })
    };
    let exports = heading.map(export).collect::<Option<_>>()?;
    let mut container = Container::of_stubs(format!("the built-in table!/{name}/"));
    container.join_platform(Arc::new(ModuleInfo {
        name: bytes(name),
        exports,
        ..ModuleInfo::default()
    }));
    for text in classes {
        let (name, declaration) = class(text, version)?;
        container.push_in_memory(name, name.as_bytes(), Ok(declaration.stub(name.as_bytes())?));
    }
    Some(container)
}

fn class(text: &str, version: Version) -> Option<(&str, Declaration)> {
    let hexadecimal = |word: &str| u16::from_str_radix(word, 16).ok();
    let mut lines = text.lines();
    let (flags, name) = lines.next()?.split_once(' ')?;
    let mut class = Declaration::default();
    (class.version, class.flags) = ([version.major, version.minor], hexadecimal(flags)?);
    for line in lines {
        let mut words = line.split(' ').map(String::from);
        let kind = words.next()?;
        let mut member = || Some((hexadecimal(&words.next()?)?, words.next()?, words.next()?));
        match kind.as_str() {
            "field" => class.fields.push(member()?),
            "method" => class.methods.push(member()?),
            "extends" => class.extends = words.next(),
            "implements" => class.implements = words.collect(),
            "permits" => class.permits = Some(words.collect()),
            _ => return None,
        }
    }
    Some((name, class))
}
