//! A ProGuard or R8 mapping, read backwards: from obfuscated names to the original ones.

use std::path::Path;
use std::{fs, io};

use foldhash::HashMap;
use proguard::{LineMapping, ProguardMapping, ProguardRecord};

use crate::text;

/// All class names are in internal form.
#[derive(Debug, Default)]
pub(crate) struct Mapping(HashMap<String, Class>);

#[derive(Debug, Default)]
struct Class {
    original: String,
    /// By obfuscated name.
    members: HashMap<String, Vec<Member>>,
}

#[derive(Debug)]
struct Member {
    original: String,
    /// With original class names.
    descriptor: String,
    lines: Option<LineMapping>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MappingError {
    #[error("{0}")]
    Unreadable(#[from] io::Error),
    #[error("this line is no part of a ProGuard or R8 mapping: {0}")]
    Malformed(String),
}

impl Mapping {
    pub(crate) fn read(path: &Path) -> Result<Self, MappingError> {
        let text = text::decode(&fs::read(path)?);
        // The parser knows members by an indent of exactly four spaces.
        let tidy = |line: &str| match line.trim() {
            "" => String::new(),
            trimmed if trimmed.starts_with('#') => String::new(),
            trimmed if trimmed.ends_with(':') => format!("{trimmed}\n"),
            trimmed => format!("    {trimmed}\n"),
        };
        let text: String = text.split(['\n', '\r']).map(tidy).collect();
        let mut classes: Vec<(String, Class)> = Vec::new();
        for record in ProguardMapping::new(text.as_bytes()).iter() {
            let malformed = |line: &[u8]| {
                MappingError::Malformed(
                    String::from_utf8_lossy(line).trim().chars().take(100).collect(),
                )
            };
            let (obfuscated, original, descriptor, lines) =
                match record.map_err(|error| malformed(error.line()))? {
                    ProguardRecord::Class { original, obfuscated } => {
                        let original = original.replace('.', "/");
                        classes.push((
                            obfuscated.replace('.', "/"),
                            Class { original, ..Class::default() },
                        ));
                        continue;
                    }
                    ProguardRecord::Field { ty, original, obfuscated } => {
                        (obfuscated, original, descriptor_of(ty), None)
                    }
                    ProguardRecord::Method {
                        ty,
                        original,
                        obfuscated,
                        arguments,
                        line_mapping,
                        ..
                    } => {
                        let parameters: String = arguments
                            .split(',')
                            .filter(|it| !it.is_empty())
                            .map(descriptor_of)
                            .collect();
                        (
                            obfuscated,
                            original,
                            format!("({parameters}){}", descriptor_of(ty)),
                            line_mapping,
                        )
                    }
                    _ => continue,
                };
            let (_, class) = classes.last_mut().ok_or_else(|| malformed(original.as_bytes()))?;
            let member = Member { original: original.into(), descriptor, lines };
            class.members.entry(obfuscated.into()).or_default().push(member);
        }
        Ok(Self(classes.into_iter().collect()))
    }

    pub(crate) fn class<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).map_or(name, |class| &class.original)
    }

    pub(crate) fn renames(&self, class: &str) -> bool {
        self.0.contains_key(class)
    }

    pub(crate) fn descriptor(&self, descriptor: &str) -> String {
        let restore = |part: &str| match part.split_once('L').zip(part.strip_suffix(';')) {
            Some(((before, name), _)) => {
                format!("{before}L{};", self.class(&name[..name.len() - 1]))
            }
            None => part.into(),
        };
        descriptor.split_inclusive(';').map(restore).collect()
    }

    pub(crate) fn member<'a>(&'a self, owner: &str, name: &'a str, descriptor: &str) -> &'a str {
        let (descriptor, candidates) = (self.descriptor(descriptor), self.candidates(owner, name));
        // A method that was inlined is listed before the one that it was inlined into. A shrinker
        // may also have changed the descriptor, and then only a lone candidate is certain.
        let exact = candidates.iter().rfind(|member| member.descriptor == descriptor);
        let is_method = |descriptor: &str| descriptor.starts_with('(');
        let mut alike =
            candidates.iter().filter(|it| is_method(&it.descriptor) == is_method(&descriptor));
        let lone = alike.next().filter(|first| alike.all(|other| other.original == first.original));
        exact.or(lone).map_or(name, |member| &member.original)
    }

    /// The line in the method's own source. For inlined code, that is the line of the call.
    pub(crate) fn line(&self, owner: &str, name: &str, descriptor: &str, line: usize) -> usize {
        let original = self.member(owner, name, descriptor);
        let own =
            self.candidates(owner, name).iter().rev().filter(|member| member.original == original);
        let restore = |lines: LineMapping| {
            let start = lines
                .startline
                .filter(|&start| (start..=lines.endline.unwrap_or(start)).contains(&line))?;
            let first = lines.original_startline?;
            Some(first.saturating_add(line - start).min(lines.original_endline.unwrap_or(first)))
        };
        own.filter_map(|member| member.lines).find_map(restore).unwrap_or(line)
    }

    fn candidates(&self, owner: &str, name: &str) -> &[Member] {
        self.0.get(owner).and_then(|class| class.members.get(name)).map_or(&[], Vec::as_slice)
    }
}

/// From a type in Java's spelling.
fn descriptor_of(java: &str) -> String {
    let element = java.trim().trim_end_matches("[]");
    let letter = match element {
        "boolean" => "Z".into(),
        "long" => "J".into(),
        "byte" | "char" | "double" | "float" | "int" | "short" | "void" => {
            element[..1].to_uppercase()
        }
        class => format!("L{};", class.replace('.', "/")),
    };
    "[".repeat((java.trim().len() - element.len()) / 2) + &letter
}
