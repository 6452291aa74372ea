//! The tables of `tableswitch` and `lookupswitch`.

use super::DecodeError;
use crate::classfile::Pc;

const TABLESWITCH: u8 = 0xAA;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch<'a> {
    pc: Pc,
    pub(crate) padding: &'a [u8],
    default: i32,
    /// The branch offsets. If `has_keys` is set, each comes after its key.
    cases: &'a [[u8; 4]],
    has_keys: bool,
    /// The key of the first case of a `tableswitch`.
    low: i32,
    /// The offset of the next instruction.
    pub(crate) end: Pc,
}

impl<'a> Switch<'a> {
    /// Reads the switch whose opcode is at `pc`.
    pub(crate) fn at(code: &'a [u8], pc: Pc) -> Result<Self, DecodeError> {
        let after_opcode = pc.as_usize() + 1;
        let start = after_opcode.next_multiple_of(4);
        let words = code.get(start..).ok_or(DecodeError::Truncated)?.as_chunks().0;
        let number = |word: &[u8; 4]| i64::from(i32::from_be_bytes(*word));
        let has_keys = code[pc.as_usize()] != TABLESWITCH;
        let (default, count, rest) = match (has_keys, words) {
            (true, [default, pairs, rest @ ..]) if number(pairs) >= 0 => {
                (default, 2 * number(pairs), rest)
            }
            (false, [default, low, high, rest @ ..]) if number(low) <= number(high) => {
                (default, number(high) - number(low) + 1, rest)
            }
            (true, [_, _, ..]) | (false, [_, _, _, ..]) => return Err(DecodeError::SwitchSize),
            _ => return Err(DecodeError::Truncated),
        };
        let cases = usize::try_from(count).ok().and_then(|count| rest.get(..count));
        let cases = cases.ok_or(DecodeError::Truncated)?;
        let end = start + 4 * (words.len() - rest.len() + cases.len());
        Ok(Self {
            pc,
            padding: &code[after_opcode..start],
            default: i32::from_be_bytes(*default),
            cases,
            has_keys,
            low: i32::from_be_bytes(words[1]),
            end: Pc(end as u32),
        })
    }

    /// The offset after a `tableswitch` whose `low` is above its `high`, by the usual formula for
    /// its length. Returns `None` for a `lookupswitch`, or if that length is not positive.
    pub(crate) fn end_of_inverted(code: &[u8], pc: Pc) -> Option<Pc> {
        let start = (pc.as_usize() + 1).next_multiple_of(4);
        let &[_, low, high] = code.get(start..)?.as_chunks().0.first_chunk()?;
        let [low, high] = [low, high].map(|word| i64::from(i32::from_be_bytes(word)));
        let end = u32::try_from(start as i64 + 4 * (3 + high - low + 1)).ok()?;
        (code[pc.as_usize()] == TABLESWITCH && end > pc.0).then_some(Pc(end))
    }

    pub(crate) fn has_no_cases(self) -> bool {
        self.cases.is_empty()
    }

    pub(crate) fn keys_ascend(self) -> bool {
        !self.has_keys || self.keys().is_sorted_by(|a, b| a < b)
    }

    pub(crate) fn keys(self) -> impl Iterator<Item = i32> {
        let cases = self.numbers().step_by(1 + usize::from(self.has_keys)).zip(0..);
        cases.map(move |(key, number)| if self.has_keys { key } else { self.low + number })
    }

    /// The default target, then the target of each case.
    pub(crate) fn targets(self) -> impl Iterator<Item = Pc> {
        let key = usize::from(self.has_keys);
        let cases = self.numbers().skip(key).step_by(key + 1);
        core::iter::once(self.default).chain(cases).map(move |distance| self.pc.offset(distance))
    }

    /// The positions of [`Self::targets`] among the four-byte words that follow the padding.
    pub(crate) fn target_words(self) -> impl Iterator<Item = usize> {
        core::iter::once(0).chain((3..).step_by(1 + usize::from(self.has_keys)))
    }

    fn numbers(self) -> impl Iterator<Item = i32> {
        self.cases.iter().map(|word| i32::from_be_bytes(*word))
    }
}
