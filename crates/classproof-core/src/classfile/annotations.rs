//! A lazy reader of `RuntimeVisibleAnnotations` (JVMS 4.7.16).
//!
//! HotSpot does not check this attribute, so a valid class may have anything in it. Each list ends
//! before its first item that is malformed or nested too deeply.

use super::{Bytes, ClassFile, Member, Pool, Tag};

const ATTRIBUTE: &[u8] = b"RuntimeVisibleAnnotations";
/// How many arrays and annotations may lie in each other.
const DEEPEST: u8 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Annotation<'a> {
    /// The internal name of the annotation interface.
    pub type_name: &'a [u8],
    pairs: Items<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ElementValue<'a> {
    String(&'a [u8]),
    /// The internal name of a class, or of the elements of an array class.
    Class(&'a [u8]),
    Annotation(Annotation<'a>),
    Array(ElementArray<'a>),
    /// A number, a boolean, an enum constant, or a primitive class.
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct ElementArray<'a>(Items<'a>);

impl ClassFile {
    pub fn annotations(&self) -> impl Iterator<Item = Annotation<'_>> {
        annotations(self.pool(), self.attribute(ATTRIBUTE))
    }
}

impl<'a> Member<'a> {
    pub fn annotations(self) -> impl Iterator<Item = Annotation<'a>> {
        annotations(self.pool(), self.attribute(ATTRIBUTE))
    }
}

impl<'a> Annotation<'a> {
    /// The name and the value of each element that is given. Defaults are in the annotation's class.
    pub fn elements(self) -> impl Iterator<Item = (&'a [u8], ElementValue<'a>)> {
        self.pairs.read(AnnotationCursor::pair)
    }
}

impl<'a> ElementValue<'a> {
    /// The values of an array, or else this value alone.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let (array, single) = match self {
            Self::Array(ElementArray(items)) => (Some(items.read(AnnotationCursor::value)), None),
            _ => (None, Some(self)),
        };
        array.into_iter().flatten().chain(single)
    }
}

fn annotations<'a>(
    pool: Pool<'a>,
    attribute: Option<&'a [u8]>,
) -> impl Iterator<Item = Annotation<'a>> {
    let mut start =
        AnnotationCursor { pool, bytes: Bytes(attribute.unwrap_or_default()), depth: 0 };
    let count = start.bytes.u16().unwrap_or(0);
    Items { start, count }.read(AnnotationCursor::annotation)
}

/// A list that has not been read.
#[derive(Clone, Copy, Debug)]
struct Items<'a> {
    start: AnnotationCursor<'a>,
    count: u16,
}

impl<'a> Items<'a> {
    fn read<T>(
        mut self,
        item: fn(&mut AnnotationCursor<'a>) -> Option<T>,
    ) -> impl Iterator<Item = T> {
        (0..self.count).map_while(move |_| item(&mut self.start)).fuse()
    }
}

#[derive(Clone, Copy, Debug)]
struct AnnotationCursor<'a> {
    pool: Pool<'a>,
    bytes: Bytes<'a>,
    depth: u8,
}

impl<'a> AnnotationCursor<'a> {
    fn annotation(&mut self) -> Option<Annotation<'a>> {
        Some(Annotation { type_name: class_in(self.utf8()?)?, pairs: self.skip_list(Self::pair)? })
    }

    fn pair(&mut self) -> Option<(&'a [u8], ElementValue<'a>)> {
        Some((self.utf8()?, self.value()?))
    }

    fn value(&mut self) -> Option<ElementValue<'a>> {
        match self.bytes.u8()? {
            b's' => self.utf8().map(ElementValue::String),
            b'c' => Some(class_in(self.utf8()?).map_or(ElementValue::Other, ElementValue::Class)),
            b'@' => self.annotation().map(ElementValue::Annotation),
            b'[' => self.skip_list(Self::value).map(ElementArray).map(ElementValue::Array),
            b'e' => self.bytes.take(4).map(|_| ElementValue::Other),
            tag if b"BCDFIJSZ".contains(&tag) => self.bytes.take(2).map(|_| ElementValue::Other),
            _ => None,
        }
    }

    /// A list does not state its size, so only reading its items finds its end.
    fn skip_list<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Items<'a>> {
        let count = self.bytes.u16().filter(|_| self.depth < DEEPEST)?;
        let start = Self { depth: self.depth + 1, ..*self };
        let mut end = start;
        (0..count).try_for_each(|_| item(&mut end).map(drop))?;
        self.bytes = end.bytes;
        Some(Items { start, count })
    }

    fn utf8(&mut self) -> Option<&'a [u8]> {
        let index = self.bytes.index()?;
        (self.pool.tag(index) == Some(Tag::Utf8)).then(|| self.pool.utf8(index))
    }
}

fn class_in(descriptor: &[u8]) -> Option<&[u8]> {
    let dimensions = descriptor.iter().take(255).take_while(|&&byte| byte == b'[').count();
    descriptor[dimensions..].strip_prefix(b"L")?.strip_suffix(b";")
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec::Vec;
    use alloc::{format, vec};

    use super::*;
    use crate::classfile::Constant;
    use crate::mutf8::Text;

    /// The constants 1 to 4 are `LA;`, `v`, `[[LB;` and `I`.
    fn shown(attribute: &[u8]) -> Vec<String> {
        let utf8 = |(second, first)| Constant { tag: Some(Tag::Utf8), first, second };
        let mut constants = vec![Constant::NONE];
        constants.extend([(0, 3), (3, 1), (4, 5), (9, 1)].map(utf8));
        let found = annotations(Pool::new(b"LA;v[[LB;I", &constants), Some(attribute));
        found.map(|it| show(ElementValue::Annotation(it))).collect()
    }

    fn show(value: ElementValue<'_>) -> String {
        match value {
            ElementValue::String(text) => format!("'{}'", Text(text)),
            ElementValue::Class(name) => format!("{}.class", Text(name)),
            ElementValue::Annotation(it) => {
                let pairs = it.elements().map(|(name, it)| format!("{}={}", Text(name), show(it)));
                format!("@{}({})", Text(it.type_name), pairs.collect::<String>())
            }
            ElementValue::Array(_) => value.items().map(|it| show(it) + ";").collect(),
            ElementValue::Other => "?".into(),
        }
    }

    const TWO: &[u8] = b"\0\x02\0\x01\0\0\0\x01\0\x01\0\x02[\0\x06\
        s\0\x02c\0\x03c\0\x04e\0\x01\0\x02Z\0\x09@\0\x01\0\0";

    #[test]
    fn every_kind_of_value_is_read() {
        assert_eq!(shown(TWO), ["@A()", "@A(v='v';B.class;?;?;?;@A();)"]);
    }

    #[test]
    fn the_list_ends_before_a_malformed_annotation() {
        for length in 6..TWO.len() {
            assert_eq!(shown(&TWO[..length]), ["@A()"]);
        }
        assert!(shown(b"\0\x01\0\x09\0\0").is_empty());
        assert!(shown(b"\0\x01\0\x01\0\x01\0\x02x\0\0").is_empty());
    }

    #[test]
    fn nesting_is_limited() {
        let nested =
            |depth| [b"\0\x01\0\x01\0\x01\0\x02", &*b"[\0\x01".repeat(depth), b"Z\0\0"].concat();
        assert_eq!(shown(&nested(15)).len(), 1);
        assert!(shown(&nested(100_000)).is_empty());
    }
}
