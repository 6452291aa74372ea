//! Sentences in which the names of classes and members are marked.
//!
//! A report decides how each name is spelled: with or without its package, or as it was before it
//! was obfuscated. The marks are Unicode noncharacters, which [`Text`] never lets through, so no
//! class file can forge one.

use core::fmt;

use crate::classfile::mutf8::Text;

const CLASS: char = '\u{FDD0}';
const MEMBER: char = '\u{FDD1}';
const PART: char = '\u{FDD2}';
const END: char = '\u{FDD3}';

pub(crate) fn is_mark(c: char) -> bool {
    (CLASS..=END).contains(&c)
}

/// A class, by its internal name.
#[derive(Clone, Copy, Debug)]
pub struct Class<'a>(pub &'a [u8]);

impl fmt::Display for Class<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{CLASS}{}{END}", Text(self.0))
    }
}

/// What a `Class` constant holds: an internal name, or the descriptor of an array.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassOrArray<'a>(pub(crate) &'a [u8]);

impl fmt::Display for ClassOrArray<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.starts_with(b"[") { Descriptor(self.0).fmt(f) } else { Class(self.0).fmt(f) }
    }
}

/// The name of a field or a method. The rest tells which one it is.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    pub owner: &'a [u8],
    pub name: &'a [u8],
    pub descriptor: &'a [u8],
}

impl fmt::Display for Member<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [owner, name, descriptor] = [self.owner, self.name, self.descriptor].map(Text);
        write!(f, "{MEMBER}{owner}{PART}{name}{PART}{descriptor}{END}")
    }
}

/// A field or a method in full: `a.B.count: int`, or `a.B.run(int): void`.
#[derive(Clone, Copy, Debug)]
pub struct Declared<'a> {
    /// A class, or the descriptor of an array.
    pub owner: &'a [u8],
    pub name: &'a [u8],
    pub descriptor: &'a [u8],
}

impl fmt::Display for Declared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { owner, name, descriptor } = *self;
        if !owner.is_empty() {
            write!(f, "{}.", ClassOrArray(owner))?;
        }
        let colon = if descriptor.starts_with(b"(") { "" } else { ": " };
        write!(f, "{}{colon}{}", Member { owner, name, descriptor }, Descriptor(descriptor))
    }
}

/// A descriptor in Java's spelling: `int[]`, or `(int, long): void`.
#[derive(Clone, Copy, Debug)]
pub struct Descriptor<'a>(pub &'a [u8]);

impl fmt::Display for Descriptor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rest, mut dimensions, mut separator) = (self.0, 0, "");
        while let Some((&letter, after)) = rest.split_first() {
            rest = after;
            match letter {
                b'[' => dimensions += 1,
                b'(' => f.write_str("(")?,
                b')' => separator = f.write_str("): ").map(|()| "")?,
                _ => {
                    f.write_str(core::mem::replace(&mut separator, ", "))?;
                    if letter == b'L' {
                        let end = rest.iter().position(|&byte| byte == b';').unwrap_or(rest.len());
                        Class(&rest[..end]).fmt(f)?;
                        rest = rest.get(end + 1..).unwrap_or_default();
                    } else {
                        f.write_str(primitive(letter))?;
                    }
                    (0..core::mem::take(&mut dimensions)).try_for_each(|_| f.write_str("[]"))?;
                }
            }
        }
        Ok(())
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a str),
    Class(&'a str),
    Member { owner: &'a str, name: &'a str, descriptor: &'a str },
}

/// Takes marked text apart.
pub fn pieces(prose: &str) -> impl Iterator<Item = Piece<'_>> {
    prose.split(END).flat_map(|stretch| {
        let (text, name) = match (stretch.split_once(CLASS), stretch.split_once(MEMBER)) {
            (Some((text, class)), _) => (text, Some(Piece::Class(class))),
            (_, Some((text, member))) => {
                let mut parts = member.split(PART);
                let [owner, name, descriptor] = [(); 3].map(|()| parts.next().unwrap_or_default());
                (text, Some(Piece::Member { owner, name, descriptor }))
            }
            _ => (stretch, None),
        };
        core::iter::once(Piece::Text(text)).chain(name)
    })
}
