//! Instructions as text. The code need not be valid.

use alloc::format;
use alloc::vec::Vec;

use super::Line;
use crate::bytecode::{Instruction, Local, Switch, decode, element_letter, mnemonic_at};
use crate::classfile::{Pc, Pool, PoolIndex, Tag};
use crate::markup;
use crate::markup::{ClassOrArray, Descriptor, Markup, ToMarkup};
use crate::mutf8::Text;
use crate::violation::Check;

/// The instructions in `code`, up to the first that cannot be decoded. Constants show as indices.
pub fn disassemble(code: &[u8]) -> Vec<Line> {
    lines(code, None)
}

pub(super) fn lines(code: &[u8], pool: Option<Pool<'_>>) -> Vec<Line> {
    let (mut lines, mut pc) = (Vec::new(), Pc(0));
    while let Some(opcode) = code.get(pc.as_usize()) {
        let mnemonic = mnemonic_at(code, pc).unwrap_or("illegal");
        let mut line = Line { pc: pc.0, mnemonic, ..Line::default() };
        let Ok((instruction, next)) = decode(code, pc) else {
            lines.push(Line { operands: markup!("(opcode {opcode:#04x}, undecodable)"), ..line });
            break;
        };
        line.operands = operands(instruction, &code[pc.as_usize()..next.as_usize()], code, pool);
        line.falls_through =
            instruction.falls_through() || matches!(instruction, Instruction::Jsr(_));
        let _decodes = instruction.try_for_each_target(code, |target| -> Check {
            line.targets.push(target.0);
            Ok(())
        });
        lines.push(line);
        pc = next;
    }
    lines
}

fn operands(instruction: Instruction, bytes: &[u8], code: &[u8], pool: Option<Pool<'_>>) -> Markup {
    use Instruction as I;
    let constant = |index: PoolIndex| {
        let text = pool.and_then(|pool| constant(pool, index));
        text.filter(|text| text.size() <= LONGEST_CONSTANT).unwrap_or_else(|| index.to_markup())
    };
    let increment = |Local(local): Local, by: i16| markup!("{local} {by:+}");
    match (instruction, bytes) {
        (I::Push(_), &[_, byte]) => byte.cast_signed().to_markup(),
        (I::Push(_), &[_, high, low]) => i16::from_be_bytes([high, low]).to_markup(),
        (I::Increment(local), &[_, _, by]) => increment(local, by.cast_signed().into()),
        (I::Increment(local), &[.., high, low]) => {
            increment(local, i16::from_be_bytes([high, low]))
        }
        (I::Load(_, local) | I::Store(_, local) | I::Ret(local), [_, _, ..]) => local.0.to_markup(),
        (I::If(_, target) | I::Goto(target) | I::Jsr(target), _) => target.to_markup(),
        (I::Switch(at), _) => Switch::at(code, at).map(cases).unwrap_or_default(),
        (I::NewPrimitiveArray(code), _) => element_letter(code)
            .map_or_else(|| code.to_markup(), |letter| markup::primitive(letter).into()),
        (I::NewMultiArray(index, dimensions), _) => markup!("{} {dimensions}", constant(index)),
        (
            I::Constant(index, _) | I::Field(_, index) | I::Invoke(_, index) | I::New(_, index),
            _,
        )
        | (I::NewReferenceArray(index) | I::CheckCast(index) | I::InstanceOf(index), _) => {
            constant(index)
        }
        _ => Markup::default(),
    }
}

fn cases(switch: Switch<'_>) -> Markup {
    let mut targets = switch.targets();
    let default = targets.next().map(|target| markup!("default: {target}"));
    let cases = switch.keys().zip(targets).map(|(key, target)| markup!("{key}: {target}"));
    Markup::join(cases.chain(default), ", ")
}

/// The name in a `Class` constant, which may be an array type.
pub(super) fn class(pool: Pool<'_>, index: PoolIndex) -> Markup {
    ClassOrArray(pool.class_name(index)).to_markup()
}

// Thousands of instructions can use the same long constant.
const LONGEST_STRING: usize = 60;
const LONGEST_CONSTANT: usize = 4096;

fn constant(pool: Pool<'_>, index: PoolIndex) -> Option<Markup> {
    let member = |owner: &[u8]| {
        let member = pool.member(index);
        let (name, descriptor) = (pool.utf8(member.name), pool.utf8(member.descriptor));
        markup::QualifiedMember { owner, name, descriptor }.to_markup()
    };
    Some(match pool.tag(index)? {
        Tag::Class => class(pool, index),
        Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref => {
            member(pool.class_name(pool.owner(index)))
        }
        Tag::Dynamic | Tag::InvokeDynamic => member(b""),
        Tag::String => {
            let text = pool.text_of(index);
            let more = if text.len() > LONGEST_STRING { "…" } else { "" };
            markup!("\"{}{more}\"", Text(&text[..text.len().min(LONGEST_STRING)]))
        }
        Tag::MethodType => Descriptor(pool.text_of(index)).to_markup(),
        Tag::Integer => (pool.bits(index) as u32).cast_signed().to_markup(),
        Tag::Float => format!("{:?}f", f32::from_bits(pool.bits(index) as u32)).into(),
        Tag::Long => markup!("{}L", pool.bits(index).cast_signed()),
        Tag::Double => format!("{:?}", f64::from_bits(pool.bits(index))).into(),
        tag => markup!("{index} ({tag:?})"),
    })
}
