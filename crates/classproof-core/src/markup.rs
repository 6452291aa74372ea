//! Messages in which the names of classes and members are kept apart from the words around them.
//!
//! A report decides how each name is written: with or without its package, or as it was before it
//! was obfuscated. Names are told from words by their positions, so no class file can forge one.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt::{self, Write};
use core::ops::Range;

use crate::mutf8::Text;

/// A message. [`markup!`](crate::markup!) builds one, as `format!` builds a string.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Markup {
    text: String,
    /// The parts of `text` that are more than words, in order.
    spans: Vec<(Range<usize>, Role)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Role {
    Class,
    /// With the member's owner and its descriptor.
    Member(Box<[String; 2]>),
    /// With the words that the library has in its place.
    CommandHint(&'static str),
}

/// One part of a [`Markup`]. Classes have their internal names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a str),
    Class(&'a str),
    Member {
        owner: &'a str,
        name: &'a str,
        descriptor: &'a str,
    },
    /// The command writes `words`, and the library writes `otherwise`.
    CommandHint {
        words: &'a str,
        otherwise: &'a str,
    },
}

impl Markup {
    pub fn push(&mut self, part: impl ToMarkup) {
        part.append_to(self);
    }

    /// The parts, with `separator` between each two.
    pub fn join(parts: impl IntoIterator<Item = impl ToMarkup>, separator: &str) -> Self {
        let mut joined = Self::default();
        for (number, part) in parts.into_iter().enumerate() {
            joined.push(if number == 0 { "" } else { separator });
            joined.push(part);
        }
        joined
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.spans.is_empty()
    }

    /// The bytes that the message counts for against a limit: its text, and a little for each name.
    pub fn size(&self) -> usize {
        let overhead = |(_, role): &(_, Role)| match role {
            Role::Class => 6,
            Role::Member(member) => 12 + member[0].len() + member[1].len(),
            Role::CommandHint(_) => 0,
        };
        self.text.len() + self.spans.iter().map(overhead).sum::<usize>()
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let mut done = 0;
        let spans = self.spans.iter().flat_map(move |(range, role)| {
            let before = &self.text[core::mem::replace(&mut done, range.end)..range.start];
            let text = &self.text[range.clone()];
            let piece = match role {
                Role::Class => Piece::Class(text),
                Role::Member(it) => Piece::Member { owner: &it[0], name: text, descriptor: &it[1] },
                Role::CommandHint(otherwise) => Piece::CommandHint { words: text, otherwise },
            };
            [Piece::Text(before), piece]
        });
        let end = self.spans.last().map_or(0, |(range, _)| range.end);
        spans.chain([Piece::Text(&self.text[end..])])
    }

    /// The internal names of the classes that the message mentions.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        let classes = self.spans.iter().filter(|(_, role)| *role == Role::Class);
        classes.map(|(range, _)| &self.text[range.clone()])
    }

    /// The whole message as plain text, with classes written as in Java.
    pub fn plain(&self) -> String {
        let words = self.pieces().map(|piece| match piece {
            Piece::Class(name) => name.replace('/', "."),
            Piece::Text(text)
            | Piece::Member { name: text, .. }
            | Piece::CommandHint { words: text, .. } => text.into(),
        });
        words.collect()
    }

    fn push_span(&mut self, text: impl fmt::Display, role: Role) {
        let start = self.text.len();
        self.push(text);
        self.spans.push((start..self.text.len(), role));
    }
}

impl From<String> for Markup {
    fn from(text: String) -> Self {
        Self { text, spans: Vec::new() }
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        String::from(text).into()
    }
}

/// What can be a part of a message. Names do not implement `Display`, so that `format!` cannot
/// turn one into mere words by mistake.
pub trait ToMarkup {
    fn append_to(&self, out: &mut Markup);

    fn to_markup(&self) -> Markup {
        let mut markup = Markup::default();
        self.append_to(&mut markup);
        markup
    }
}

impl<T: fmt::Display + ?Sized> ToMarkup for T {
    fn append_to(&self, out: &mut Markup) {
        let _cannot_fail = write!(out.text, "{self}");
    }
}

impl ToMarkup for Markup {
    fn append_to(&self, out: &mut Markup) {
        let shift = out.text.len();
        out.text.push_str(&self.text);
        for (range, role) in &self.spans {
            out.spans.push((range.start + shift..range.end + shift, role.clone()));
        }
    }
}

impl ToMarkup for &Markup {
    fn append_to(&self, out: &mut Markup) {
        Markup::append_to(self, out);
    }
}

/// Builds a [`Markup`] as `format!` builds a string. Each `{}` takes any [`ToMarkup`], while a
/// `{variable}` takes only what has `Display`. Only a variable can have a format, as in `{bits:x}`.
#[macro_export]
macro_rules! markup {
    ($template:literal $(,)?) => {
        $crate::markup::Builder::words(format_args!($template))
    };
    ($template:literal, $($part:expr),+ $(,)?) => {{
        let builder = $crate::markup::Builder::default();
        builder.write(format_args!($template, $(builder.part(&$part)),+));
        builder.finish()
    }};
}

/// The state of one [`markup!`](crate::markup!). Formatting writes the words of the template here,
/// and each part appends itself when its turn comes.
#[derive(Debug, Default)]
#[doc(hidden)]
pub struct Builder(RefCell<Markup>);

impl Builder {
    #[cold]
    pub fn words(words: fmt::Arguments<'_>) -> Markup {
        alloc::fmt::format(words).into()
    }

    pub fn part<'a>(&'a self, part: &'a dyn ToMarkup) -> impl fmt::Display + 'a {
        fmt::from_fn(move |_| {
            part.append_to(&mut self.0.borrow_mut());
            Ok(())
        })
    }

    #[cold]
    pub fn write(&self, template: fmt::Arguments<'_>) {
        // Most messages are about this long, and growing a string step by step is slow.
        self.0.borrow_mut().text.reserve(96);
        let _cannot_fail = fmt::write(&mut &*self, template);
    }

    pub fn finish(self) -> Markup {
        self.0.into_inner()
    }
}

impl Write for &Builder {
    fn write_str(&mut self, words: &str) -> fmt::Result {
        self.0.borrow_mut().text.write_str(words)
    }
}

/// Words that help only on the command line, since they name an option or a command. The library
/// leaves them out, so the message must be whole without them.
#[derive(Clone, Copy, Debug)]
pub struct CommandHint<T>(pub T);

impl<T: fmt::Display> ToMarkup for CommandHint<T> {
    fn append_to(&self, out: &mut Markup) {
        out.push_span(&self.0, Role::CommandHint(""));
    }
}

/// An option of the command line, and the words that the library has for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CommandOption {
    pub(crate) name: &'static str,
    pub(crate) otherwise: &'static str,
}

impl ToMarkup for CommandOption {
    fn append_to(&self, out: &mut Markup) {
        out.push_span(self.name, Role::CommandHint(self.otherwise));
    }
}

/// A package, by its internal name. It is written with dots.
#[derive(Clone, Copy, Debug)]
pub struct Package<'a>(pub &'a [u8]);

impl fmt::Display for Package<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from(Text(self.0)).replace('/', "."))
    }
}

/// A class, by its internal name.
#[derive(Clone, Copy, Debug)]
pub struct Class<'a>(pub &'a [u8]);

impl ToMarkup for Class<'_> {
    fn append_to(&self, out: &mut Markup) {
        out.push_span(Text(self.0), Role::Class);
    }
}

/// What a `Class` constant holds: an internal name, or the descriptor of an array.
#[derive(Clone, Copy, Debug)]
pub struct ClassOrArray<'a>(pub &'a [u8]);

impl ToMarkup for ClassOrArray<'_> {
    fn append_to(&self, out: &mut Markup) {
        if self.0.starts_with(b"[") {
            out.push(Descriptor(self.0));
        } else {
            out.push(Class(self.0));
        }
    }
}

/// The bare name of a field or a method. The owner and the descriptor tell which member it is.
#[derive(Clone, Copy, Debug)]
pub struct MemberName<'a> {
    pub owner: &'a [u8],
    pub name: &'a [u8],
    pub descriptor: &'a [u8],
}

impl ToMarkup for MemberName<'_> {
    fn append_to(&self, out: &mut Markup) {
        let identity = [self.owner, self.descriptor].map(|bytes| Text(bytes).into());
        out.push_span(Text(self.name), Role::Member(Box::new(identity)));
    }
}

/// A field or a method in full: `a.B.count: int`, or `a.B.run(int): void`.
#[derive(Clone, Copy, Debug)]
pub struct QualifiedMember<'a> {
    /// A class, or the descriptor of an array. It is left out if it is empty.
    pub owner: &'a [u8],
    pub name: &'a [u8],
    pub descriptor: &'a [u8],
}

impl ToMarkup for QualifiedMember<'_> {
    fn append_to(&self, out: &mut Markup) {
        let Self { owner, name, descriptor } = *self;
        if !owner.is_empty() {
            out.push(ClassOrArray(owner));
            out.push(".");
        }
        out.push(MemberName { owner, name, descriptor });
        out.push(if descriptor.starts_with(b"(") { "" } else { ": " });
        out.push(Descriptor(descriptor));
    }
}

/// A descriptor as Java writes it: `int[]`, or `(int, long): void`.
#[derive(Clone, Copy, Debug)]
pub struct Descriptor<'a>(pub &'a [u8]);

impl ToMarkup for Descriptor<'_> {
    fn append_to(&self, out: &mut Markup) {
        let (mut rest, mut dimensions, mut separator) = (self.0, 0, "");
        while let Some((&letter, after)) = rest.split_first() {
            rest = after;
            match letter {
                b'[' => dimensions += 1,
                b'(' => out.push("("),
                b')' => {
                    out.push("): ");
                    separator = "";
                }
                _ => {
                    out.push(core::mem::replace(&mut separator, ", "));
                    if letter == b'L' {
                        let end = rest.iter().position(|&byte| byte == b';').unwrap_or(rest.len());
                        out.push(Class(&rest[..end]));
                        rest = rest.get(end + 1..).unwrap_or_default();
                    } else {
                        out.push(primitive(letter));
                    }
                    (0..core::mem::take(&mut dimensions)).for_each(|_| out.push("[]"));
                }
            }
        }
    }
}

/// The keyword for a letter of a descriptor.
pub(crate) fn primitive(letter: u8) -> &'static str {
    match letter {
        b'B' => "byte",
        b'C' => "char",
        b'D' => "double",
        b'F' => "float",
        b'I' => "int",
        b'J' => "long",
        b'S' => "short",
        b'Z' => "boolean",
        b'V' => "void",
        _ => "?",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nested_message_keeps_its_names() {
        let (count, field) = (2, QualifiedMember { owner: b"a/B", name: b"f", descriptor: b"[I" });
        let inner = markup!("{} is final{}", field, CommandHint("; pass --all"));
        let outer = markup!("{count} of {}: {}.", Class(b"c/D"), inner);
        assert_eq!(outer.plain(), "2 of c.D: a.B.f: int[] is final; pass --all.");
        let named = outer.pieces().filter(|piece| !matches!(piece, Piece::Text(_)));
        assert!(named.eq([
            Piece::Class("c/D"),
            Piece::Class("a/B"),
            Piece::Member { owner: "a/B", name: "f", descriptor: "[I" },
            Piece::CommandHint { words: "; pass --all", otherwise: "" },
        ]));
    }
}
