//! A model of a class file that can be edited. It can hold most faults, and write them out.
//!
//! It shares nothing with the verifier, so that the two cannot have a blind spot in common.

mod code;
mod frame;
mod instruction;
pub(crate) mod pool;
mod read;
mod write;

pub(crate) use self::code::{Code, Handler};
pub(crate) use self::frame::{Frame, FrameKind, TypeInfo};
pub(crate) use self::instruction::{Instruction, opcode};
pub(crate) use self::pool::{Constant, Pool};

#[derive(Clone)]
pub(crate) struct ClassFile {
    pub(crate) minor: u16,
    pub(crate) major: u16,
    pub(crate) pool: Pool,
    pub(crate) flags: u16,
    pub(crate) this_class: u16,
    pub(crate) super_class: u16,
    pub(crate) interfaces: Vec<u16>,
    pub(crate) fields: Vec<Member>,
    pub(crate) methods: Vec<Member>,
    pub(crate) attributes: Vec<Attribute>,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) flags: u16,
    pub(crate) name: u16,
    pub(crate) descriptor: u16,
    pub(crate) attributes: Vec<Attribute>,
}

#[derive(Clone)]
pub(crate) struct Attribute {
    pub(crate) name: u16,
    pub(crate) body: Body,
    /// Zeros to write after the body or, if negative, bytes to cut off its end.
    pub(crate) growth: isize,
    /// The amount by which the written length differs from the true one.
    pub(crate) length_error: i32,
}

#[derive(Clone)]
pub(crate) enum Body {
    Bytes(Vec<u8>),
    Code(Code),
    Frames(Vec<Frame>),
}

impl ClassFile {
    pub(crate) fn name(&self) -> String {
        self.pool.class_name(self.this_class)
    }

    pub(crate) fn supertypes(&self) -> impl Iterator<Item = String> {
        self.interfaces.iter().chain([&self.super_class]).map(|&index| self.pool.class_name(index))
    }

    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.methods.iter().filter_map(Member::code).flat_map(Code::instructions)
    }

    pub(crate) fn source_file(&self) -> Option<String> {
        self.attributes.iter().find_map(|attribute| match &attribute.body {
            Body::Bytes(index) if self.pool.utf8(attribute.name) == b"SourceFile" => {
                Some(self.pool.text(u16::from_be_bytes(*index.first_chunk()?)))
            }
            _ => None,
        })
    }
}

impl Member {
    pub(crate) fn code(&self) -> Option<&Code> {
        self.attributes.iter().find_map(|attribute| match &attribute.body {
            Body::Code(code) => Some(code),
            _ => None,
        })
    }

    /// The size of the code, counted in instructions.
    pub(crate) fn code_size(&self) -> usize {
        self.code().map_or(0, |code| code.slots.len())
    }

    pub(crate) fn code_mut(&mut self) -> Option<&mut Code> {
        self.attributes.iter_mut().find_map(|attribute| match &mut attribute.body {
            Body::Code(code) => Some(code),
            _ => None,
        })
    }
}

impl Attribute {
    pub(crate) fn new(name: u16, body: Body) -> Self {
        Self { name, body, growth: 0, length_error: 0 }
    }
}

#[test]
fn a_class_is_written_as_it_was_read() {
    let text = "
        class Test
        field static f J
        attribute ConstantValue {Long 1}
        method static m (I)V
          start: iload_0, tableswitch 3 a b default end
          a: frame same, wide iinc 300 1, iload_0, lookupswitch 7 b default a
          b: frame append long [I, new Test
          frame locals top stack uninit@b, goto_w start
          end: frame chop 1, return
          catch start b end
          code_attribute LineNumberTable 1 @b 9
          code_attribute LocalVariableTable 1 @a..end x I 0";
    let bytes = classproof_asm::assemble(text).unwrap().remove(0).bytes;
    assert_eq!(ClassFile::read(&bytes).unwrap().write(), bytes);
}
