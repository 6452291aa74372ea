//! Reading a class file. Every function returns `None` for malformed input.

use super::code::Slot;
use super::{Attribute, Body, ClassFile, Code, Constant, Frame, Handler, Instruction, Member};
use super::{Pool, pool};

pub(super) struct Reader<'a> {
    pub(super) rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub(super) fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..length)
    }

    pub(super) fn u8(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    pub(super) fn u16(&mut self) -> Option<u16> {
        self.bytes(2)?.try_into().ok().map(u16::from_be_bytes)
    }

    pub(super) fn i32(&mut self) -> Option<i32> {
        self.bytes(4)?.try_into().ok().map(i32::from_be_bytes)
    }

    /// Reads a two-byte count, and then that many items.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..self.u16()?).map(|_| item(self)).collect()
    }

    /// Reads a four-byte length, and returns a reader of that many bytes.
    fn section(&mut self) -> Option<Self> {
        let length = self.i32()?.try_into().ok()?;
        Some(Self { rest: self.bytes(length)? })
    }
}

impl ClassFile {
    pub(crate) fn read(bytes: &[u8]) -> Option<Self> {
        Self::read_with(bytes, |_| {})
    }

    /// Reads a class whose frames may be malformed. Their attribute loses its name and is not
    /// parsed.
    pub(crate) fn read_without_frames(bytes: &[u8]) -> Option<Self> {
        Self::read_with(bytes, |constant| {
            if constant.bytes == b"StackMapTable" {
                constant.bytes.clear();
            }
        })
    }

    fn read_with(bytes: &[u8], adjust: impl Fn(&mut Constant)) -> Option<Self> {
        let input = &mut Reader { rest: bytes.strip_prefix(&Self::MAGIC)? };
        let (minor, major, mut pool) = (input.u16()?, input.u16()?, constants(input)?);
        pool.0.iter_mut().for_each(adjust);
        Some(Self {
            minor,
            major,
            flags: input.u16()?,
            this_class: input.u16()?,
            super_class: input.u16()?,
            interfaces: input.list(Reader::u16)?,
            fields: input.list(|input| member(input, &pool))?,
            methods: input.list(|input| member(input, &pool))?,
            attributes: input.list(|input| attribute(input, &pool))?,
            pool,
        })
    }
}

fn constants(input: &mut Reader<'_>) -> Option<Pool> {
    let (count, mut constants) = (input.u16()?, Pool(vec![Constant::default()]));
    while constants.0.len() < count.into() {
        let tag = input.u8()?;
        let (length, indices) =
            if tag == pool::UTF8 { (input.u16()?.into(), 0) } else { pool::layout(tag)? };
        let bytes = input.bytes(length)?.to_vec();
        let indices = (0..indices).map(|_| input.u16()).collect::<Option<_>>()?;
        constants.push(Constant { tag, bytes, indices });
    }
    Some(constants)
}

fn member(input: &mut Reader<'_>, pool: &Pool) -> Option<Member> {
    Some(Member {
        flags: input.u16()?,
        name: input.u16()?,
        descriptor: input.u16()?,
        attributes: input.list(|input| attribute(input, pool))?,
    })
}

fn attribute(input: &mut Reader<'_>, pool: &Pool) -> Option<Attribute> {
    let (name, input) = (input.u16()?, &mut input.section()?);
    let body = match pool.utf8(name) {
        b"Code" => Body::Code(code(input, pool)?),
        b"StackMapTable" => Body::Frames(Frame::read_all(input)?),
        _ => Body::Bytes(input.rest.to_vec()),
    };
    Some(Attribute::new(name, body))
}

fn code(input: &mut Reader<'_>, pool: &Pool) -> Option<Code> {
    let (max_stack, max_locals, mut bytecode) = (input.u16()?, input.u16()?, input.section()?);
    let end = bytecode.rest.len() as i32;
    let mut slots = Vec::new();
    while slots.is_empty() || !bytecode.rest.is_empty() {
        let position = end - bytecode.rest.len() as i32;
        let instructions = vec![Instruction::read(&mut bytecode, position)?];
        slots.push(Slot { position, instructions });
    }
    let handlers = input.list(|input| {
        let [start, end, target] = [input.u16()?, input.u16()?, input.u16()?].map(i32::from);
        Some(Handler { start, end, target, catch_type: input.u16()? })
    })?;
    let attributes = input.list(|input| attribute(input, pool))?;
    Some(Code { max_stack, max_locals, slots, end, handlers, attributes })
}
