//! Reads a certificate in place, without allocating. `docs/formats.md` describes the format.

use super::VERSION;
use crate::classfile::{Bytes, Pc, PoolIndex, Tag};
use crate::environment::{Backend, Environment, Signature};

use crate::types::Type;
use crate::violation::{CertificateError, Check};

/// An entry's kind is in the low bits of its first number.
pub(super) const LABEL: u32 = 0;
pub(super) const RESUMPTION: u32 = 1;
pub(super) const FRAME: u32 = 2;
pub(super) const KIND_BITS: u32 = 2;

/// The tags of types continue after those of [`Type::SIMPLE`].
pub(super) const CLASS: u8 = 7;
pub(super) const UNINITIALIZED: u8 = 8;
pub(super) const SECOND_HALF: u8 = 9;
pub(super) const IN_DESCRIPTOR: u8 = 10;
pub(super) const INLINE_DESCRIPTOR: u8 = 11;

/// Reads the certificate of a class. Its methods must be asked for in order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CertificateReader<'a> {
    rest: Bytes<'a>,
    /// The number of the method that follows the last one with entries.
    base: u32,
}

impl<'a> CertificateReader<'a> {
    /// An empty certificate is valid: it is that of a class whose methods need no entries.
    pub(crate) fn new(certificate: &'a [u8]) -> Result<Self, CertificateError> {
        match *certificate {
            [] => Ok(Self { rest: Bytes(&[]), base: 0 }),
            [VERSION, ref rest @ ..] => Ok(Self { rest: Bytes(rest), base: 0 }),
            [version, ..] => Err(CertificateError::Version(version)),
        }
    }

    pub(crate) fn entries_of(&mut self, method: u16) -> Result<Entries<'a>, CertificateError> {
        let mut rest = self.rest;
        if rest.is_empty()
            || self.base + rest.number().ok_or(CertificateError::Truncated)? != method.into()
        {
            return Ok(Entries::default());
        }
        let entries = rest.counted().ok_or(CertificateError::Truncated)?;
        *self = Self { rest, base: u32::from(method) + 1 };
        Ok(Entries::new(entries))
    }

    /// Requires that every entry has been asked for.
    pub(crate) fn finish(self) -> Result<(), CertificateError> {
        if self.rest.is_empty() { Ok(()) } else { Err(CertificateError::NoSuchMethod) }
    }
}

/// What a certificate says of one offset.
#[derive(Clone, Copy, Debug)]
pub(super) enum Entry<'a> {
    /// A backward jump or an exception leads here, so the checker saves its frame.
    Label,
    /// A label that may not have been reached yet. In that case its frame is the current locals
    /// with an empty stack.
    Resumption,
    Frame(Bytes<'a>),
}

/// The entries of one method, in order of offset.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entries<'a> {
    rest: Bytes<'a>,
    /// The least offset that the next entry can have.
    base: u32,
}

impl<'a> Entries<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: Bytes(bytes), base: 0 }
    }

    /// The offset of the first entry that is a frame.
    #[cfg(feature = "alloc")]
    pub(super) fn first_frame(mut self) -> Option<Pc> {
        let mut entries = core::iter::from_fn(|| self.next().ok().flatten());
        entries.find(|(_, entry)| matches!(entry, Entry::Frame(_))).map(|(pc, _)| pc)
    }

    pub(super) fn next(&mut self) -> Result<Option<(Pc, Entry<'a>)>, CertificateError> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let head = self.rest.number().ok_or(CertificateError::Truncated)?;
        let pc = Pc(self.base + (head >> KIND_BITS));
        if pc.0 > u16::MAX.into() {
            return Err(CertificateError::Offset(pc));
        }
        self.base = pc.0 + 1;
        let entry = match head % (1 << KIND_BITS) {
            LABEL => Entry::Label,
            RESUMPTION => Entry::Resumption,
            FRAME => Entry::Frame(Bytes(self.rest.counted().ok_or(CertificateError::Truncated)?)),
            _ => return Err(CertificateError::Kind),
        };
        Ok(Some((pc, entry)))
    }
}

/// A frame without its types: its lengths and its flag.
#[derive(Clone, Copy, Debug)]
pub(super) struct FrameShape {
    pub(super) locals: usize,
    pub(super) depth: usize,
    pub(super) this_uninitialized: bool,
}

/// The locals with which a method is entered, which a frame need not repeat.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    pub(super) has_this: bool,
    pub(super) signature: Signature,
}

impl Parameters {
    pub(super) fn get<B: Backend>(
        self,
        local: usize,
        this_uninitialized: bool,
        env: &Environment<'_, B>,
    ) -> Option<Type> {
        match local.checked_sub(self.has_this.into()) {
            Some(slot) => env.parameters(self.signature).get(slot).copied(),
            None if this_uninitialized => Some(Type::UNINITIALIZED_THIS),
            None => Some(env.this),
        }
    }
}

/// Decodes a frame of the certificate slot by slot: first the locals, then the stack.
#[derive(Debug)]
pub(super) struct SlotReader<'a> {
    pub(super) shape: FrameShape,
    parameters: Parameters,
    /// How many leading locals have the types of the parameters, and so are not written.
    unchanged: usize,
    taken: usize,
    rest: Bytes<'a>,
}

impl<'a> SlotReader<'a> {
    pub(super) fn new(
        mut rest: Bytes<'a>,
        parameters: Parameters,
    ) -> Result<Self, CertificateError> {
        let mut number = || rest.number().map(|it| it as usize).ok_or(CertificateError::Truncated);
        let (head, others, depth) = (number()?, number()?, number()?);
        let unchanged = head / 2;
        let shape =
            FrameShape { locals: unchanged + others, depth, this_uninitialized: head % 2 == 1 };
        Ok(Self { shape, parameters, unchanged, taken: 0, rest })
    }

    pub(super) fn next<B: Backend>(&mut self, env: &mut Environment<'_, B>) -> Check<Type> {
        let slot = self.taken;
        self.taken += 1;
        if slot < self.unchanged {
            let parameter = self.parameters.get(slot, self.shape.this_uninitialized, env);
            return Ok(parameter.ok_or(CertificateError::Size)?);
        }
        // Paths cannot meet with an unusable value on the stack.
        let is_allowed = |&ty: &Type| ty != Type::TOP || slot < self.shape.locals;
        Ok(read_type(&mut self.rest, env)?.filter(is_allowed).ok_or(CertificateError::NoType)?)
    }
}

fn read_type<B: Backend>(
    rest: &mut Bytes<'_>,
    env: &mut Environment<'_, B>,
) -> Check<Option<Type>> {
    let (tag, pool) = (rest.u8().ok_or(CertificateError::Truncated)?, env.pool);
    let mut word =
        || rest.number().and_then(|it| u16::try_from(it).ok()).ok_or(CertificateError::Truncated);
    let text = match tag {
        CLASS => {
            let index = Some(PoolIndex(word()?)).filter(|&it| pool.tag(it) == Some(Tag::Class));
            return index.map(|it| env.class_type(it)).transpose();
        }
        UNINITIALIZED => return Ok(Some(Type::uninitialized(Pc(word()?.into())))),
        SECOND_HALF => return Ok(Some(Type::HIGH)),
        IN_DESCRIPTOR => match (PoolIndex(word()?), word()?) {
            (index, at) if pool.tag(index) == Some(Tag::Utf8) => {
                pool.utf8(index).get(at.into()..).unwrap_or_default()
            }
            _ => return Ok(None),
        },
        INLINE_DESCRIPTOR => rest.counted().ok_or(CertificateError::Truncated)?,
        _ => return Ok(Type::SIMPLE.get(usize::from(tag)).copied()),
    };
    env.budget.spend_on_slots(text.len())?;
    env.parse_object_descriptor(text)
}
