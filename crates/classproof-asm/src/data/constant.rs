//! The syntax of constants. Each function reads one and returns its pool index.

use super::items;
use crate::bytes::{Put, Width};
use crate::error::Result;
use crate::labels::Labels;
use crate::pool::{Pool, Tag};
use crate::statement::{Statement, parse_number};
use crate::table::Table;

/// The kinds of method handle, numbered from 1, and what each usually refers to.
const REFERENCE_KINDS: [(&str, Tag); 9] = [
    ("getField", Tag::Fieldref),
    ("getStatic", Tag::Fieldref),
    ("putField", Tag::Fieldref),
    ("putStatic", Tag::Fieldref),
    ("invokeVirtual", Tag::Methodref),
    ("invokeStatic", Tag::Methodref),
    ("invokeSpecial", Tag::Methodref),
    ("newInvokeSpecial", Tag::Methodref),
    ("invokeInterface", Tag::InterfaceMethodref),
];

/// Reads the parts of a constant of the `usual` kind, or else `#INDEX` or `{KIND ...}`.
pub(crate) fn read(statement: &mut Statement, usual: Tag, pool: &mut Pool) -> Result<u16> {
    match read_explicit(statement, pool)? {
        Some(index) => Ok(index),
        None => read_parts(statement, usual, pool),
    }
}

/// Reads a constant whose kind shows in how it is written: `1`, `1.5` or `"text"`.
pub(crate) fn read_literal(
    statement: &mut Statement,
    two_slots: bool,
    pool: &mut Pool,
) -> Result<u16> {
    let usual = match (statement.peek_word().map(|word| parse_number(word).is_some()), two_slots) {
        (None, _) => Tag::String,
        (Some(true), false) => Tag::Integer,
        (Some(true), true) => Tag::Long,
        (Some(false), false) => Tag::Float,
        (Some(false), true) => Tag::Double,
    };
    read(statement, usual, pool)
}

fn read_explicit(statement: &mut Statement, pool: &mut Pool) -> Result<Option<u16>> {
    match statement.eat_with(|word| word.strip_prefix('#')?.parse().ok()) {
        Some(index) => Ok(Some(index)),
        None => statement.braced(|inner| read_kind_and_parts(inner, pool)),
    }
}

pub(crate) fn read_kind_and_parts(statement: &mut Statement, pool: &mut Pool) -> Result<u16> {
    if statement.eat("Raw") {
        let mut entry = vec![statement.number(Width::U1)? as u8];
        items::read(statement, Width::U2, pool, &Labels::default(), &mut entry)?;
        return pool.intern(entry, statement);
    }
    let tag = statement.require("a kind of constant", Tag::from_name)?;
    read_parts(statement, tag, pool)
}

fn read_parts(statement: &mut Statement, tag: Tag, pool: &mut Pool) -> Result<u16> {
    let parts: &[u16] = match tag {
        Tag::Utf8 => return pool.utf8(&statement.text()?, statement),
        Tag::MethodHandle => return read_method_handle(statement, pool),
        Tag::Integer => &halves(statement.number(Width::U4)? as u32),
        Tag::Float => &halves(statement.require("a float", parse_float::<f32>)?.to_bits()),
        Tag::Long => &quarters(statement.require("a number", parse_number)? as u64),
        Tag::Double => &quarters(statement.require("a double", parse_float::<f64>)?.to_bits()),
        Tag::Class | Tag::String | Tag::MethodType | Tag::Module | Tag::Package => {
            &[read(statement, Tag::Utf8, pool)?]
        }
        Tag::NameAndType => &[read(statement, Tag::Utf8, pool)?, read(statement, Tag::Utf8, pool)?],
        Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref => {
            &[read(statement, Tag::Class, pool)?, read(statement, Tag::NameAndType, pool)?]
        }
        Tag::Dynamic | Tag::InvokeDynamic => {
            let name_and_type = read(statement, Tag::NameAndType, pool)?;
            &[read_bootstrap_method(statement, pool)?, name_and_type]
        }
    };
    pool.compound(tag, parts, statement)
}

fn read_method_handle(statement: &mut Statement, pool: &mut Pool) -> Result<u16> {
    let (kind, usual) = statement.require("a reference kind", |word| {
        (1..)
            .zip(REFERENCE_KINDS)
            .find_map(|(kind, (name, tag))| (name == word).then_some((kind, tag)))
    })?;
    let mut entry = vec![Tag::MethodHandle as u8, kind];
    entry.put_u2(read(statement, usual, pool)?);
    pool.intern(entry, statement)
}

/// Reads a handle and its arguments, or a bare index into `BootstrapMethods`.
fn read_bootstrap_method(statement: &mut Statement, pool: &mut Pool) -> Result<u16> {
    if let Some(index) = statement.eat_with(|word| word.parse().ok()) {
        return Ok(index);
    }
    let handle = read(statement, Tag::MethodHandle, pool)?;
    let mut arguments = Table::default();
    while !statement.at_end() {
        let argument = read_literal(statement, false, pool)?;
        arguments.new_row(statement)?.put_u2(argument);
    }
    pool.add_bootstrap_method(handle, &arguments, statement)
}

fn parse_float<T: std::str::FromStr>(word: &str) -> Option<T> {
    word.parse().ok()
}

fn halves(bits: u32) -> [u16; 2] {
    [16, 0].map(|shift| (bits >> shift) as u16)
}

fn quarters(bits: u64) -> [u16; 4] {
    [48, 32, 16, 0].map(|shift| (bits >> shift) as u16)
}
