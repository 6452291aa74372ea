//! Reading the file that ProGuard and R8 write.
//!
//! ```text
//! shop.Cart -> a:
//! # {"id":"sourceFile","fileName":"Shop.kt"}
//!     int count -> a
//!     4:5:void shop.Audit.log(int):70:71 -> b
//!     4:5:void checkOut(int):33 -> b
//!       # {"id":"com.android.tools.r8.residualsignature","signature":"()V"}
//! ```
//!
//! Here lines 4 and 5 of `b()` are lines 70 and 71 of `log`, which was inlined at line 33 of
//! `checkOut`. That method has lost its parameter.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use foldhash::{HashMap, HashSet};
use serde_json::Value;

/// All class names are in internal form.
#[derive(Debug, Default)]
pub(super) struct MappingFile {
    /// The classes, by their obfuscated names.
    pub(super) classes: HashMap<String, MappedClass>,
    /// The source files that R8 has recorded, by the original names of their classes.
    pub(super) source_files: HashMap<String, String>,
    pub(super) descriptors: DescriptorStyle,
    /// The obfuscated names that are given to several classes. They tell nothing, and are left out.
    pub(super) contested: BTreeSet<String>,
}

/// What a mapping says of a descriptor that the shrinker has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum DescriptorStyle {
    /// It has the new one, as ProGuard writes it.
    #[default]
    New,
    /// It has only the original one, as R8 wrote it before version 2.2 of the format.
    Original,
    /// It has both.
    Both,
}

#[derive(Debug, Default)]
pub(super) struct MappedClass {
    pub(super) original: String,
    /// The members, by their obfuscated names.
    pub(super) members: HashMap<String, Vec<MappedMember>>,
}

/// A field, or a method with one of its ranges of lines.
#[derive(Debug)]
pub(super) struct MappedMember {
    pub(super) original: String,
    /// The class that it was moved from.
    pub(super) origin: Option<String>,
    /// The descriptor, with the original names of classes.
    pub(super) descriptor: String,
    /// The descriptor in the class file, if it differs by more than the names of classes.
    pub(super) residual: Option<String>,
    /// The lines in the class file.
    pub(super) lines: Option<RangeInclusive<usize>>,
    pub(super) source_lines: SourceLines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SourceLines {
    Unchanged,
    /// They all stand for one line, such as that of a call which was inlined.
    One(usize),
    Range(usize, usize),
}

impl MappingFile {
    /// The error is the number of a malformed line, and that line.
    pub(super) fn parse(text: &str) -> Result<Self, (usize, &str)> {
        let lines = || text.lines().flat_map(|line| line.split('\r')).map(str::trim);
        let originals = lines().filter_map(class_line).map(|(original, _)| original);
        let odd_classes = originals.filter(|name| name.contains([' ', ','])).collect();
        let mut parser = Parser { odd_classes, ..Parser::default() };
        for (number, line) in (1..).zip(lines()) {
            parser.line(line).ok_or((number, line))?;
        }
        let mut file = parser.file;
        file.classes.retain(|name, _| !file.contested.contains(name));
        let members = file.classes.values().flat_map(|it| it.members.values().flatten());
        // Only R8 renumbers the lines of a method that stays in its class.
        let is_renumbered = |it: &MappedMember| {
            it.origin.is_none() && matches!(it.source_lines, SourceLines::Range(..))
        };
        if { members }.any(is_renumbered) {
            file.descriptors = file.descriptors.max(DescriptorStyle::Original);
        }
        Ok(file)
    }
}

#[derive(Default)]
struct Parser<'t> {
    file: MappingFile,
    /// The original names with a space or a comma, which do not end a type there.
    odd_classes: HashSet<&'t str>,
    /// The obfuscated names of the last class and of its last member.
    class: Option<String>,
    member: Option<&'t str>,
}

impl<'t> Parser<'t> {
    /// `None` if the line is malformed. Indents do not count, since a paste may have lost them.
    fn line(&mut self, line: &'t str) -> Option<()> {
        if let Some(comment) = line.strip_prefix('#') {
            self.comment(comment.trim());
        } else if let Some((original, obfuscated)) = class_line(line) {
            let [original, obfuscated] = [original, obfuscated].map(internal);
            let new = || MappedClass { original: original.clone(), ..MappedClass::default() };
            if self.file.classes.entry(obfuscated.clone()).or_insert_with(new).original != original
            {
                self.file.contested.insert(obfuscated.clone());
            }
            (self.class, self.member) = (Some(obfuscated), None);
        } else if !line.is_empty() {
            let (original, obfuscated) = sides(line)?;
            let (mut member, follows_namesake) =
                (self.member(original)?, self.member == Some(obfuscated));
            self.member = Some(obfuscated);
            let namesakes = self.namesakes()?;
            namesakes.pop_if(|previous| follows_namesake && is_inlined_into(previous, &member));
            // R8 gives the residual descriptor with the first range of a method only.
            let same_method = namesakes.last().filter(|it| it.identity() == member.identity());
            member.residual = same_method.and_then(|it| it.residual.clone());
            namesakes.push(member);
        }
        Some(())
    }

    /// Takes what R8 says in a comment. Any other comment means nothing.
    fn comment(&mut self, comment: &str) {
        let json = comment.starts_with('{').then(|| serde_json::from_str(comment).ok());
        let json: Value = json.flatten().unwrap_or_default();
        let text = |key: &str| json[key].as_str().map(String::from);
        let descriptors = match json["id"].as_str() {
            None if comment == "compiler: R8" => DescriptorStyle::Original,
            Some("com.android.tools.r8.mapping") => {
                let version = text("version").unwrap_or_default();
                let numbers: Vec<u32> = version.split('.').flat_map(str::parse).collect();
                if numbers[..] >= [2, 2][..] {
                    DescriptorStyle::Both
                } else {
                    DescriptorStyle::Original
                }
            }
            Some("com.android.tools.r8.residualsignature") => {
                if let Some(member) = self.namesakes().and_then(|all| all.last_mut()) {
                    member.residual = text("signature");
                }
                DescriptorStyle::Both
            }
            Some("sourceFile") => {
                let class = self.class.as_ref().and_then(|it| self.file.classes.get(it));
                let original = class.map(|class| class.original.clone());
                return self.file.source_files.extend(original.zip(text("fileName")));
            }
            _ => return,
        };
        self.file.descriptors = self.file.descriptors.max(descriptors);
    }

    /// The members of the last class that have the obfuscated name of its last member.
    fn namesakes(&mut self) -> Option<&mut Vec<MappedMember>> {
        let class = self.file.classes.get_mut(self.class.as_ref()?)?;
        Some(class.members.entry(self.member?.into()).or_default())
    }

    /// Reads `[FROM:TO:]TYPE [CLASS.]NAME[(TYPE,...)[:FROM[:TO]]]`.
    fn member(&self, mut text: &str) -> Option<MappedMember> {
        let [from, to] = [(); 2].map(|()| take_number(&mut text, |it| it.split_once(':')));
        let [last, before] = [(); 2].map(|()| {
            take_number(&mut text, |it| it.rsplit_once(':').map(|(rest, it)| (it, rest)))
        });
        let (head, parameters) = match text.strip_suffix(')') {
            Some(open) => split_parameters(open).map(|(head, it)| (head, Some(it)))?,
            None => (text, None),
        };
        let (ty, name) = self.split_type(head, char::is_whitespace)?;
        let (origin, name) = match name.trim_start().rsplit_once('.') {
            Some((class, name)) => (Some(internal(class)), name),
            None => (None, name.trim_start()),
        };
        let parameters = parameters.map(|it| format!("({})", self.parameters(it)));
        (!name.is_empty()).then(|| MappedMember {
            original: name.into(),
            origin,
            descriptor: parameters.unwrap_or_default() + &descriptor_of(ty),
            residual: None,
            lines: from.map(|from| from..=to.unwrap_or(from)),
            source_lines: match (before, last) {
                (Some(first), Some(last)) => SourceLines::Range(first, last),
                (_, last) => last.map_or(SourceLines::Unchanged, SourceLines::One),
            },
        })
    }

    fn parameters(&self, mut list: &str) -> String {
        let mut descriptor = String::new();
        while !list.trim_start().is_empty() {
            let (ty, rest) = self.split_type(list, |c| c == ',').unwrap_or((list, ""));
            descriptor += &descriptor_of(ty);
            list = rest;
        }
        descriptor
    }

    /// Splits after the type that `text` starts with, at a separator that is no part of it.
    fn split_type<'a>(
        &self,
        text: &'a str,
        is_separator: fn(char) -> bool,
    ) -> Option<(&'a str, &'a str)> {
        const MOST_SEPARATORS_IN_A_NAME: usize = 64;
        let splits =
            text.match_indices(is_separator).map(|(at, it)| (&text[..at], &text[at + it.len()..]));
        let is_odd_class =
            |(ty, _): &(&str, &str)| self.odd_classes.contains(ty.trim_end_matches("[]"));
        let all = splits.clone().chain([(text, "")]).take(MOST_SEPARATORS_IN_A_NAME);
        let odd = all.take_while(|_| !self.odd_classes.is_empty()).filter(is_odd_class).last();
        odd.or({ splits }.next())
    }
}

impl MappedMember {
    fn identity(&self) -> (&Option<String>, &str, &str) {
        (&self.origin, &self.original, &self.descriptor)
    }
}

/// Inlined code is followed by its caller, with the same range and the one line of the call.
fn is_inlined_into(previous: &MappedMember, next: &MappedMember) -> bool {
    let has_range = next.lines.as_ref().is_some_and(|lines| *lines.end() > 0);
    has_range && previous.lines == next.lines && matches!(next.source_lines, SourceLines::One(_))
}

fn class_line(line: &str) -> Option<(&str, &str)> {
    sides(line.strip_suffix(':').filter(|_| !line.starts_with('#'))?)
}

/// What stands before the arrow, and the obfuscated name after it.
fn sides(line: &str) -> Option<(&str, &str)> {
    let (original, obfuscated) = line.rsplit_once("->")?;
    let is_one_arrow = !original.contains(" -> ");
    Some((original.trim(), obfuscated.trim())).filter(|(original, obfuscated)| {
        is_one_arrow && !original.is_empty() && !obfuscated.is_empty()
    })
}

/// Takes a number off `text`, if `split` gives one, and then the rest.
fn take_number<'a>(
    text: &mut &'a str,
    split: impl Fn(&'a str) -> Option<(&'a str, &'a str)>,
) -> Option<usize> {
    let (digits, rest) = split(text)?;
    digits.parse().ok().inspect(|_| *text = rest)
}

/// Splits at the parenthesis that is still open at the end. Names in Kotlin may hold others.
fn split_parameters(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let (at, _) = text.rmatch_indices(['(', ')']).find(|&(_, parenthesis)| {
        depth += if parenthesis == ")" { 1 } else { -1 };
        depth == 0
    })?;
    Some((&text[..at], &text[at + 1..]))
}

fn internal(class: &str) -> String {
    class.replace('.', "/")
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
        class => format!("L{};", internal(class)),
    };
    "[".repeat((java.trim().len() - element.len()) / 2) + &letter
}
