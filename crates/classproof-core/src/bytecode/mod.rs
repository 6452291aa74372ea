//! Instructions as the rules see them: some two hundred opcodes in about thirty forms.

mod decode;
mod instruction;
#[cfg(feature = "alloc")]
mod mnemonic;
mod switch;

pub(crate) use decode::{DecodeError, decode, internal_length, visit};
#[cfg(feature = "alloc")]
pub(crate) use decode::{decodable, decodable_from, notable};
pub(crate) use instruction::{
    Condition, Element, FieldAccess, Instruction, InstructionBuilder, Invoke, Kind, Local, Visitor,
    element_letter,
};
#[cfg(feature = "alloc")]
pub(crate) use mnemonic::mnemonic_at;
pub(crate) use switch::Switch;
