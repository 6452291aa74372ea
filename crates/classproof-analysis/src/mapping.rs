//! A ProGuard or R8 mapping, read backwards: from obfuscated names to the original ones.

use std::io;
use std::path::Path;

use foldhash::HashMap;
use proguard::{LineMapping, ProguardRecord};

use crate::files::{is_code, read_whole};
use crate::text;

/// All class names are in internal form.
#[derive(Debug, Default)]
pub struct Mapping(HashMap<String, MappedClass>);

#[derive(Debug, Default)]
struct MappedClass {
    original: String,
    source_file: Option<String>,
    /// The members, by their obfuscated names.
    members: HashMap<String, Vec<MappedMember>>,
}

#[derive(Debug)]
struct MappedMember {
    original: String,
    /// The descriptor, with the original names of classes.
    descriptor: String,
    lines: Option<LineMapping>,
    /// The class that it was moved from.
    origin: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum MappingError {
    #[error("{0}")]
    Unreadable(#[from] io::Error),
    #[error("this is a class file or an archive, and no mapping: pass the shrinker's mapping.txt")]
    Code,
    #[error("line {number} is no part of a ProGuard or R8 mapping: {start}")]
    Malformed { number: usize, start: String },
}

impl Mapping {
    pub fn read(path: &Path) -> Result<Self, MappingError> {
        let bytes = read_whole(path)?;
        if is_code(&bytes) {
            return Err(MappingError::Code);
        }
        let text = text::decode(&bytes);
        let mut classes = Vec::new();
        for (number, line) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
            read_line(line.trim(), &mut classes).ok_or_else(|| MappingError::Malformed {
                number,
                start: line.trim().chars().take(100).collect(),
            })?;
        }
        Ok(Self(classes.into_iter().collect()))
    }

    pub(crate) fn class<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).map_or(name, |class| &class.original)
    }

    /// The source file of a class as R8 has recorded it, or else as javac would have it.
    pub(crate) fn source_file(&self, class: &str) -> Option<String> {
        let MappedClass { original, source_file, .. } = self.0.get(class)?;
        Some(source_file.clone().unwrap_or_else(|| usual_source_file(original)))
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
        self.find(owner, name, descriptor).map_or(name, |member| &member.original)
    }

    /// The original class of a method that the shrinker has moved into `owner`.
    pub(crate) fn origin(&self, owner: &str, name: &str, descriptor: &str) -> Option<&str> {
        self.find(owner, name, descriptor)?.origin.as_deref()
    }

    /// The line in the method's own source. For inlined code, that is the line of the call.
    pub(crate) fn line(&self, owner: &str, name: &str, descriptor: &str, line: usize) -> usize {
        let Some(method) = self.find(owner, name, descriptor) else { return line };
        let restore = |lines: LineMapping| {
            let start = lines.startline?;
            let step = (start..=lines.endline?).contains(&line).then(|| line - start)?;
            let first = lines.original_startline?;
            Some(first.saturating_add(step).min(lines.original_endline.unwrap_or(first)))
        };
        let ranges =
            self.candidates(owner, name).iter().filter(|it| it.descriptor == method.descriptor);
        ranges.filter_map(|member| member.lines).find_map(restore).unwrap_or(line)
    }

    fn find(&self, owner: &str, name: &str, descriptor: &str) -> Option<&MappedMember> {
        let (descriptor, candidates) = (self.descriptor(descriptor), self.candidates(owner, name));
        let exact = candidates.iter().find(|member| member.descriptor == descriptor);
        // A shrinker may have changed the descriptor, and then only a lone candidate is certain.
        let is_method = |descriptor: &str| descriptor.starts_with('(');
        let mut alike =
            candidates.iter().filter(|it| is_method(&it.descriptor) == is_method(&descriptor));
        let lone = alike.next().filter(|first| alike.all(|other| other.original == first.original));
        exact.or(lone)
    }

    fn candidates(&self, owner: &str, name: &str) -> &[MappedMember] {
        self.0.get(owner).and_then(|class| class.members.get(name)).map_or(&[], Vec::as_slice)
    }
}

/// The file that javac would have compiled a class from: that of its outermost class.
pub(crate) fn usual_source_file(class: &str) -> String {
    let simple_name = class.rsplit('/').next().unwrap_or(class);
    format!("{}.java", simple_name.split('$').next().unwrap_or(simple_name))
}

/// Adds what a line says to `classes`, which are by obfuscated name. `None` if it is malformed.
fn read_line(line: &str, classes: &mut Vec<(String, MappedClass)>) -> Option<()> {
    if line.is_empty() || line.starts_with('#') {
        if let (Some((_, class)), Some(file)) = (classes.last_mut(), source_file_in(line)) {
            class.source_file = Some(file);
        }
        return Some(());
    }
    // The parser knows a member by its indent, which an editor or a paste may have lost.
    let line = if line.ends_with(':') { line.into() } else { format!("    {line}") };
    let (obfuscated, member) = match ProguardRecord::try_parse(line.as_bytes()).ok()? {
        ProguardRecord::Class { original, obfuscated } => {
            let class =
                MappedClass { original: original.replace('.', "/"), ..MappedClass::default() };
            classes.push((obfuscated.replace('.', "/"), class));
            return Some(());
        }
        ProguardRecord::Field { ty, original, obfuscated } => (
            obfuscated,
            MappedMember {
                original: original.into(),
                descriptor: descriptor_of(ty),
                lines: None,
                origin: None,
            },
        ),
        ProguardRecord::Method {
            ty,
            original,
            obfuscated,
            arguments,
            line_mapping,
            original_class,
        } => {
            let parameters: String = arguments.split_terminator(',').map(descriptor_of).collect();
            let descriptor = format!("({parameters}){}", descriptor_of(ty));
            let origin = original_class.map(|class| class.replace('.', "/"));
            (
                obfuscated,
                MappedMember { original: original.into(), descriptor, lines: line_mapping, origin },
            )
        }
        _ => return None,
    };
    let namesakes = classes.last_mut()?.1.members.entry(obfuscated.into()).or_default();
    namesakes.pop_if(|previous| is_inlined_into(previous, &member));
    namesakes.push(member);
    Some(())
}

/// The file name in R8's comment `# {"id":"sourceFile","fileName":"Main.kt"}`.
fn source_file_in(comment: &str) -> Option<String> {
    let header: serde_json::Value = serde_json::from_str(comment.strip_prefix('#')?).ok()?;
    header["fileName"].as_str().filter(|_| header["id"] == "sourceFile").map(Into::into)
}

/// Inlined code is followed by its caller, with the same range and the one line of the call.
fn is_inlined_into(previous: &MappedMember, next: &MappedMember) -> bool {
    previous.lines.zip(next.lines).is_some_and(|(inner, outer)| {
        let is_call = outer.original_startline.is_some() && outer.original_endline.is_none();
        let has_range = outer.startline.is_some_and(|line| line > 0);
        is_call && has_range && (inner.startline, inner.endline) == (outer.startline, outer.endline)
    })
}

/// The descriptor of a type that is written as in Java.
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
