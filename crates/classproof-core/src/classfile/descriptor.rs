//! The grammar of field and method descriptors (JVMS 4.3).

use super::names::Grammar;

/// One field type in a descriptor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldType<'a> {
    pub(crate) dimensions: u8,
    /// The letter of the element type: `L` for a class.
    pub(crate) letter: u8,
    /// Empty unless the letter is `L`.
    pub(crate) class_name: &'a [u8],
}

impl<'a> FieldType<'a> {
    /// Takes a field type off the front of `rest`, without checking the class name in it.
    #[inline]
    pub(crate) fn take(rest: &mut &'a [u8]) -> Option<Self> {
        let brackets = rest.iter().position(|&byte| byte != b'[')?;
        let dimensions = u8::try_from(brackets).ok()?;
        let (letter, after) = (rest[brackets], &rest[brackets + 1..]);
        let (class_name, after): (&[u8], _) = match letter {
            b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' => (&[], after),
            b'L' => {
                let end = after.iter().position(|&byte| byte == b';')?;
                (&after[..end], &after[end + 1..])
            }
            _ => return None,
        };
        *rest = after;
        Some(Self { dimensions, letter, class_name })
    }

    fn take_checked(rest: &mut &'a [u8], grammar: Grammar) -> Option<Self> {
        Self::take(rest).filter(|ty| ty.letter != b'L' || grammar.is_class_name(ty.class_name))
    }

    fn slots(self) -> usize {
        1 + usize::from(self.dimensions == 0 && matches!(self.letter, b'J' | b'D'))
    }
}

pub(super) fn is_field_descriptor(mut descriptor: &[u8], grammar: Grammar) -> bool {
    FieldType::take_checked(&mut descriptor, grammar).is_some() && descriptor.is_empty()
}

/// The slots that the parameters take, or `None` if this is no method descriptor.
pub(super) fn parameter_slots(descriptor: &[u8], grammar: Grammar) -> Option<usize> {
    let mut rest = descriptor.strip_prefix(b"(")?;
    let mut slots = 0;
    loop {
        if let Some(result) = rest.strip_prefix(b")") {
            return (result == b"V" || is_field_descriptor(result, grammar)).then_some(slots);
        }
        slots += FieldType::take_checked(&mut rest, grammar)?.slots();
    }
}
