//! A ProGuard or R8 mapping, read backwards: from obfuscated names to the original ones.

mod candidates;
mod declarations;
mod file;

use std::io;
use std::path::Path;

use classproof_core::fault::Site;

use crate::analysis::Analysis;
use crate::files::{is_code, read_whole};
use crate::text;
use candidates::Candidates;
use declarations::Declarations;
use file::{DescriptorStyle, MappedMember, MappingFile};

/// All class names are in internal form.
#[derive(Debug, Default)]
pub struct Mapping {
    file: MappingFile,
    declarations: Declarations,
    /// Why some names will not be put back as they were.
    pub warnings: Vec<String>,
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
        let file = MappingFile::parse(&text).map_err(|(number, line)| MappingError::Malformed {
            number,
            start: line.chars().take(100).collect(),
        })?;
        Ok(Self { warnings: warnings(&text, &file), file, declarations: Declarations::default() })
    }

    /// Lets the classes of an analysis settle what the mapping leaves open: which class declares
    /// an inherited member, and which of several methods with one name is meant.
    pub fn consult(&self, analysis: &Analysis) {
        if !self.file.classes.is_empty() {
            self.declarations.analysis.get_or_init(|| analysis.clone());
        }
    }

    pub(crate) fn class<'a>(&'a self, name: &'a str) -> &'a str {
        self.file.classes.get(name).map_or(name, |class| &class.original)
    }

    /// The source file of an obfuscated class.
    pub(crate) fn source_file(&self, class: &str) -> Option<String> {
        Some(self.source_file_of_original(&self.file.classes.get(class)?.original))
    }

    /// The file that R8 has recorded, or else the one that javac would have compiled the class
    /// from: that of its outermost class.
    pub(crate) fn source_file_of_original(&self, class: &str) -> String {
        self.file.source_files.get(class).cloned().unwrap_or_else(|| {
            let simple_name = class.rsplit('/').next().unwrap_or(class);
            format!("{}.java", simple_name.split('$').next().unwrap_or(simple_name))
        })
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

    /// The original name of the member that a reference finds, or else the name that it has.
    pub(crate) fn member<'a>(&'a self, owner: &str, name: &'a str, descriptor: &str) -> &'a str {
        self.referenced(owner, name, descriptor).name()
    }

    /// The member that a reference finds, which a supertype of `owner` may declare.
    pub(crate) fn referenced<'a>(
        &'a self,
        owner: &str,
        name: &'a str,
        descriptor: &str,
    ) -> Candidates<'a> {
        if self.file.classes.is_empty() {
            return Candidates { obfuscated: name, members: Vec::new() };
        }
        let member = [name, descriptor].map(String::from);
        let classes = self.declarations.lookup_order(owner, is_method(descriptor));
        if let Some(class) = classes.iter().find(|it| self.declarations.declares(it, &member)) {
            return self.declared(class, name, descriptor, None);
        }
        // The member is missing, or its class is. Only a descriptor that fits is evidence then.
        let fitting =
            |class: &String| self.fitting(self.namesakes(class, name, descriptor), descriptor);
        let members = classes.iter().map(fitting).find(|it| !it.is_empty()).unwrap_or_default();
        Candidates { obfuscated: name, members }
    }

    /// The method in which a fault lies.
    pub(crate) fn method_at<'a>(&'a self, class: &str, site: &'a Site) -> Candidates<'a> {
        self.declared(class, &site.method, &site.descriptor, site.line)
    }

    /// A member that `class` itself declares. `line` is one of its lines, if any is known.
    pub(crate) fn declared<'a>(
        &'a self,
        class: &str,
        name: &'a str,
        descriptor: &str,
        line: Option<u16>,
    ) -> Candidates<'a> {
        let mut members = self.namesakes(class, name, descriptor);
        let line = line
            .or_else(|| self.declarations.first_line(class, &[name, descriptor].map(String::from)));
        let fits = self.has_descriptor(descriptor);
        members.retain(|it| fits(it) || self.file.descriptors != DescriptorStyle::Both);
        // Lines come first, since a descriptor may have changed. ProGuard's ranges may overlap.
        let has_line = |member: &MappedMember| {
            member
                .lines
                .as_ref()
                .zip(line)
                .is_some_and(|(lines, line)| lines.contains(&line.into()))
        };
        if members.iter().any(|it| has_line(it)) {
            members.retain(|it| has_line(it));
        }
        if members.iter().any(|it| fits(it)) {
            members = self.fitting(members, descriptor);
        }
        Candidates { obfuscated: name, members }
    }

    /// The fields or else the methods of a class that have this obfuscated name.
    fn namesakes(&self, class: &str, name: &str, descriptor: &str) -> Vec<&MappedMember> {
        let all = self.file.classes.get(class).and_then(|class| class.members.get(name));
        let is_alike = |it: &&MappedMember| is_method(&it.descriptor) == is_method(descriptor);
        all.into_iter().flatten().filter(is_alike).collect()
    }

    /// Those of `members` that have this descriptor. If the mapping does not tell of lost
    /// parameters, they have rivals in the methods that had more.
    fn fitting<'a>(
        &self,
        mut members: Vec<&'a MappedMember>,
        descriptor: &str,
    ) -> Vec<&'a MappedMember> {
        let (fits, restored) = (self.has_descriptor(descriptor), self.descriptor(descriptor));
        let has_rivals =
            self.file.descriptors == DescriptorStyle::Original && members.iter().any(|it| fits(it));
        members.retain(|it| fits(it) || has_rivals && may_shrink_to(&it.descriptor, &restored));
        members
    }

    /// Tests whether the mapping gives a member this descriptor in the class file.
    fn has_descriptor(&self, descriptor: &str) -> impl Fn(&MappedMember) -> bool {
        let restored = self.descriptor(descriptor);
        move |member| match &member.residual {
            Some(residual) => residual == descriptor,
            None => member.descriptor == restored,
        }
    }
}

fn warnings(text: &str, file: &MappingFile) -> Vec<String> {
    let garbled = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER));
    let garbled = garbled.map(|at| {
        format!("line {} is not in UTF-8, so names will lack characters: convert the file", at + 1)
    });
    let contested = file.contested.first().map(|name| {
        let name = name.replace('/', ".");
        format!(
            "several classes are mapped to {name}, so such names stay: pass one build's mapping"
        )
    });
    let is_empty = file.classes.is_empty() && contested.is_none();
    garbled
        .into_iter()
        .chain(contested)
        .chain(is_empty.then(|| "it maps no class".into()))
        .collect()
}

fn is_method(descriptor: &str) -> bool {
    descriptor.starts_with('(')
}

/// Whether a method gets the descriptor `after` by losing parameters, or its result.
fn may_shrink_to(before: &str, after: &str) -> bool {
    let Some((before, after)) = before.split_once(')').zip(after.split_once(')')) else {
        return false;
    };
    let mut parameters = types_in(before.0);
    (after.1 == before.1 || after.1 == "V")
        && types_in(after.0).all(|kept| parameters.any(|it| it == kept))
}

fn types_in(parameters: &str) -> impl Iterator<Item = &str> {
    let mut is_in_name = false;
    parameters.trim_start_matches('(').split_inclusive(move |c| {
        is_in_name = if is_in_name { c != ';' } else { c == 'L' };
        !is_in_name && c != '['
    })
}
