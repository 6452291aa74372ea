//! The grammar of field and method descriptors (JVMS 4.3).

use super::Padded;
use super::names::Grammar;
use super::scan::is;

/// One field type in a descriptor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldType<'a> {
    pub(crate) dimensions: u8,
    /// The letter of the element type: `L` for a class.
    pub(crate) letter: u8,
    /// The name of the element class. It is empty unless the letter is `L`.
    pub(crate) class_name: Padded<'a>,
}

impl<'a> FieldType<'a> {
    /// Takes a field type off the front of a descriptor that has passed the format checks.
    #[inline(always)]
    pub(crate) fn take(rest: &mut Padded<'a>) -> Option<Self> {
        Self::take_with(rest, |name| Some(name.find::<4>(|lanes| is(lanes.bytes, b';'))))
    }

    #[inline(always)]
    fn take_checked(rest: &mut Padded<'a>, grammar: Grammar) -> Option<Self> {
        Self::take_with(
            rest,
            #[inline(always)]
            |name| grammar.class_name_length(name).filter(|&end| name.get(end) == Some(b';')),
        )
    }

    #[inline(always)]
    fn take_with(
        rest: &mut Padded<'a>,
        name_length: impl Fn(Padded<'a>) -> Option<usize>,
    ) -> Option<Self> {
        let mut dimensions: u8 = 0;
        loop {
            let letter = rest.get(0)?;
            *rest = rest.skip(1);
            let mut class_name = rest.first(0);
            if letter == b'L' {
                let length = name_length(*rest)?;
                class_name = rest.first(length);
                *rest = rest.skip(length + 1);
            } else if letter == b'[' {
                dimensions = dimensions.checked_add(1)?;
                continue;
            } else if !matches!(letter, b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z') {
                return None;
            }
            return Some(Self { dimensions, letter, class_name });
        }
    }

    fn slots(self) -> usize {
        1 + usize::from((self.dimensions == 0) & matches!(self.letter, b'J' | b'D'))
    }
}

/// The classes that a descriptor names, by themselves or as elements of arrays.
pub fn classes_in(descriptor: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut parts = descriptor.split(|&byte| byte == b';');
    let _after_the_last_class = parts.next_back();
    parts.filter_map(|part| Some(&part[part.iter().position(|&byte| byte == b'L')? + 1..]))
}

/// The slots that a value takes, or `None` if this is no field descriptor.
#[inline(always)]
pub(crate) fn field_slots(mut descriptor: Padded<'_>, grammar: Grammar) -> Option<usize> {
    let ty = FieldType::take_checked(&mut descriptor, grammar)?;
    descriptor.get(0).is_none().then(|| ty.slots())
}

/// The slots that the parameters take, or `None` if this is no method descriptor.
#[inline(always)]
pub(crate) fn parameter_slots(descriptor: Padded<'_>, grammar: Grammar) -> Option<usize> {
    let mut rest = (descriptor.get(0)? == b'(').then(|| descriptor.skip(1))?;
    let mut slots = 0;
    while rest.get(0)? != b')' {
        slots += FieldType::take_checked(&mut rest, grammar)?.slots();
    }
    let result = rest.skip(1);
    (result.bytes() == b"V" || field_slots(result, grammar).is_some()).then_some(slots)
}
