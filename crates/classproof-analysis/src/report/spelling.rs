//! How names are spelled for people: as in Java, and as they were before obfuscation.

use std::slice;

use classproof_core::markup::{Descriptor, Markup, Piece, ToMarkup};
use foldhash::HashMap;

use crate::mapping::Mapping;

/// Turns messages and names into plain text, which each format must still escape in its own way.
#[derive(Debug, Default)]
pub struct Spelling {
    pub mapping: Mapping,
    omits_command_hints: bool,
}

impl Spelling {
    /// The spelling of the command, with the original names from a mapping.
    pub fn with_mapping(mapping: Mapping) -> Self {
        Self { mapping, omits_command_hints: false }
    }

    /// The spelling of the library, whose messages name no options or commands.
    pub fn for_library() -> Self {
        Self { omits_command_hints: true, ..Self::default() }
    }

    /// A message with the package of each class.
    pub fn full(&self, message: &Markup) -> String {
        self.render(message, |name| name.replace('/', "."))
    }

    /// A message without the packages that it does not need.
    pub(crate) fn short(&self, message: &Markup) -> String {
        self.all_short(slice::from_ref(message)).concat()
    }

    /// A class keeps its package if another among these messages has the same simple name.
    pub(crate) fn all_short(&self, texts: &[Markup]) -> Vec<String> {
        let mut only_owner: HashMap<&str, Option<&str>> = HashMap::default();
        for name in texts.iter().flat_map(Markup::classes) {
            let name = self.mapping.class(name);
            let owner = only_owner.entry(simple_name(name)).or_insert(Some(name));
            *owner = owner.filter(|&owner| owner == name);
        }
        let class = |name: &str| match only_owner.get(simple_name(name)) {
            Some(None) => abridged(&name.replace('/', ".")),
            _ => abridged(simple_name(name)),
        };
        texts.iter().map(|text| self.render(text, class)).collect()
    }

    /// The original name of a class as Java writes it, such as `a.B` for `a/B`.
    pub fn class(&self, name: &str) -> String {
        self.mapping.class(name).replace('/', ".")
    }

    /// The original name of a method with its signature, such as `run(String, int): void`.
    pub(crate) fn method(&self, class: &str, name: &str, descriptor: &str) -> String {
        self.mapping.declared(class, name, descriptor, None).spelling()
            + &self.signature(descriptor)
    }

    /// A method descriptor as in Java, such as `(String, int): void`.
    pub(super) fn signature(&self, descriptor: &str) -> String {
        self.short(&Descriptor(descriptor.as_bytes()).to_markup())
    }

    /// The name of the source file. An obfuscator erases it, and then the mapping tells it.
    pub(crate) fn source_file(&self, class: &str, recorded: Option<&str>) -> Option<String> {
        let intact = recorded.filter(|name| name.contains('.')).map(Into::into);
        intact.or_else(|| self.mapping.source_file(class)).or(recorded.map(Into::into))
    }

    fn render(&self, message: &Markup, class: impl Fn(&str) -> String) -> String {
        let pieces: Vec<Piece<'_>> = message.pieces().collect();
        let render = |at: usize| match pieces[at] {
            Piece::CommandHint { otherwise, .. } if self.omits_command_hints => otherwise.into(),
            Piece::Text(text) | Piece::CommandHint { words: text, .. } => text.into(),
            Piece::Class(name) => {
                class(self.origin(&pieces[at..]).unwrap_or(self.mapping.class(name)))
            }
            Piece::Member { owner, name, descriptor } => {
                self.mapping.referenced(owner, name, descriptor).spelling()
            }
        };
        (0..pieces.len()).map(render).collect()
    }

    /// The class that a member has been moved from, if `pieces` start with that member in full.
    fn origin<'a>(&'a self, pieces: &[Piece<'a>]) -> Option<&'a str> {
        match *pieces {
            [_, Piece::Text("."), Piece::Member { owner, name, descriptor }, ..] => {
                self.mapping.referenced(owner, name, descriptor).origin()
            }
            _ => None,
        }
    }
}

fn simple_name(class: &str) -> &str {
    class.rsplit('/').next().unwrap_or(class)
}

/// A listing repeats a name for every slot and instruction, and a name can take 64 KB.
fn abridged(name: &str) -> String {
    const LONGEST: usize = 120;
    match name.char_indices().rev().nth(LONGEST) {
        Some((cut, last_dropped)) => format!("…{}", &name[cut + last_dropped.len_utf8()..]),
        None => name.into(),
    }
}
