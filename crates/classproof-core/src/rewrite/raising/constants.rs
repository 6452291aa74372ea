//! The constants that a later version refuses (JVMS 4.2 and 4.4). Every index stays as it is.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::Range;

use super::Raising;
use super::attributes::inner_class_rows;
use crate::bytecode::{Instruction, decode};
use crate::classfile::descriptor::{field_slots, parameter_slots};
use crate::classfile::writer::Writer;
use crate::classfile::{
    ClassFile, Flags, Grammar, KINDS, Member, Padded, Pc, Pool, PoolIndex, Tag, column,
};
use crate::fault::Fault;
use crate::mutf8::{Text, first_unit, push_unit};
use crate::{markup, require};

const POOL_OFFSET: usize = 10;

impl<'c> Raising<'c> {
    pub(super) fn mend_constants(&mut self) -> Result<(), Fault> {
        let pool = self.class.pool();
        let mut used = None;
        let mut is_used =
            |index| used.get_or_insert_with(|| used_constants(self.class)).contains(&index);
        let mut overlong = BTreeSet::new();
        for (index, tag, extent) in constants(pool) {
            if tag == Tag::Utf8 {
                let Cow::Owned(text) = self.new_text(pool.utf8(index)) else { continue };
                self.splice.replace(extent, utf8_constant(&text));
                self.changes.add(|| markup!("shortens the overlong UTF-8 of constant {index}"));
                overlong.insert(pool.utf8(index));
            } else if self.is_refused(index) && !is_used(index) {
                self.splice.replace(extent, utf8_constant(b""));
                let to = self.to;
                self.changes.add(|| {
                    markup!("empties constant {index}, which is unused and version {to} refuses")
                });
            }
        }
        if overlong.is_empty() {
            return Ok(());
        }
        let used = used.unwrap_or_else(|| used_constants(self.class));
        self.require_same_linkage(&overlong, &used)
    }

    /// The text of a `Utf8` constant at the new version. From 48 on, each character must have its
    /// shortest form.
    pub(super) fn new_text<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        if !self.reaches(48) || text.is_ascii() {
            return text.into();
        }
        let (mut rest, mut shortest) = (text, Vec::new());
        while let Some((unit, length)) = first_unit(rest) {
            push_unit(&mut shortest, unit);
            rest = &rest[length..];
        }
        if shortest == text { text.into() } else { shortest.into() }
    }

    /// Whether the new version refuses a constant, or one that it refers to.
    fn is_refused(&self, index: PoolIndex) -> bool {
        let pool = self.class.pool();
        let (first, second) = (pool.first(index), pool.second(index));
        match pool.tag(index) {
            Some(Tag::Class) if self.reaches(49) => match &*self.new_text(pool.utf8(first)) {
                array @ [b'[', ..] => !is_field_descriptor(array),
                name => !is_field_descriptor(&[b"L", name, b";"].concat()),
            },
            Some(Tag::NameAndType) => {
                self.is_false_initializer(pool.utf8(first), pool.utf8(second))
                    || self.reaches(49) && !is_descriptor(&self.new_text(pool.utf8(second)))
            }
            Some(Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref) => {
                self.is_refused(first) || self.is_refused(second)
            }
            _ => false,
        }
    }

    /// The JVM links by comparing bytes. So an overlong name may change only if it is that of a
    /// private member, and if no other name has those bytes already.
    fn require_same_linkage(
        &self,
        overlong: &BTreeSet<&[u8]>,
        used: &BTreeSet<PoolIndex>,
    ) -> Result<(), Fault> {
        let (class, pool) = (self.class, self.class.pool());
        let identity = |member: Member<'c>| [member.name(), member.descriptor()];
        let (private, shared): (Vec<_>, Vec<_>) =
            class.fields().chain(class.methods()).partition(|it| it.flags().has(Flags::PRIVATE));
        let private: BTreeSet<[&[u8]; 2]> = private.into_iter().map(identity).collect();
        let mut linked: Vec<&[u8]> = shared.into_iter().flat_map(identity).collect();
        linked.extend(private.iter().map(|[_, descriptor]| descriptor));
        for &index in used {
            match pool.tag(index) {
                Some(Tag::Class) => linked.push(pool.class_name(index)),
                Some(Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref) => {
                    let member = pool.member(index);
                    let names = [member.name, member.descriptor].map(|it| pool.utf8(it));
                    if pool.class_name(member.class) != class.name() || !private.contains(&names) {
                        linked.extend(names);
                    }
                }
                _ => {}
            }
        }
        let linked: BTreeSet<&[u8]> = linked.into_iter().collect();
        let private_names: BTreeSet<&[u8]> = private.iter().map(|&[name, _]| name).collect();
        for &text in overlong {
            let collides = private_names.contains(text) && linked.contains(&*self.new_text(text));
            require!(
                !linked.contains(text) && !collides,
                CannotRaise,
                "\"{}\" is in overlong UTF-8, and the JVM would take its shortest form for another name",
                Text(text)
            );
        }
        Ok(())
    }
}

/// Whether this is a field descriptor from version 49 on.
pub(super) fn is_field_descriptor(text: &[u8]) -> bool {
    field_slots(Padded::new(text, text.len()), Grammar::Unqualified).is_some()
}

fn is_descriptor(text: &[u8]) -> bool {
    is_field_descriptor(text)
        || parameter_slots(Padded::new(text, text.len()), Grammar::Unqualified).is_some()
}

fn utf8_constant(text: &[u8]) -> Vec<u8> {
    let mut constant = Writer(alloc::vec![Tag::Utf8 as u8]);
    constant.u16(text.len() as u16);
    constant.bytes(text);
    constant.0
}

/// Each constant, with its range in the file.
fn constants(pool: Pool<'_>) -> impl Iterator<Item = (PoolIndex, Tag, Range<usize>)> {
    let mut end = POOL_OFFSET;
    (1..pool.count() as u16).map(PoolIndex).filter_map(move |index| {
        let &(tag, size, _) = KINDS.iter().find(|it| Some(it.0) == pool.tag(index))?;
        let start = end;
        end += usize::from(size) + if tag == Tag::Utf8 { pool.utf8(index).len() } else { 0 };
        Some((index, tag, start..end))
    })
}

/// The classes, references and `NameAndType`s that the declarations and the code use. The class
/// must be older than version 51, which brought method handles.
fn used_constants(class: &ClassFile) -> BTreeSet<PoolIndex> {
    let words = |bytes: &[u8]| -> Vec<PoolIndex> {
        bytes.as_chunks().0.iter().map(|&word| PoolIndex(u16::from_be_bytes(word))).collect()
    };
    let mut used: BTreeSet<PoolIndex> = class.supertype_constants().collect();
    used.insert(class.this_class());
    used.extend(
        inner_class_rows(class)
            .iter()
            .flat_map(|row| [0, 1].map(|at| column(row, at)))
            .map(PoolIndex),
    );
    if class.version().major >= 49 {
        used.extend(words(class.attribute(b"EnclosingMethod").unwrap_or_default()));
    }
    for method in class.methods() {
        let exceptions = method.attribute(b"Exceptions").unwrap_or_default();
        used.extend(words(exceptions).into_iter().skip(1));
        let Some(code) = method.code() else { continue };
        used.extend(code.handlers().filter_map(|handler| handler.catch_type));
        let mut pc = Pc(0);
        while pc.as_usize() < code.bytecode.len()
            && let Ok((instruction, next)) = decode(code.bytecode, pc)
        {
            used.extend(constant_of(instruction));
            pc = next;
        }
    }
    let pool = class.pool();
    let is_reference = |&&index: &&PoolIndex| {
        matches!(pool.tag(index), Some(Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref))
    };
    let parts = used.iter().filter(is_reference).flat_map(|&it| [pool.first(it), pool.second(it)]);
    used.extend(parts.collect::<Vec<_>>());
    used
}

fn constant_of(instruction: Instruction) -> Option<PoolIndex> {
    use Instruction as I;
    match instruction {
        I::Constant(index, _)
        | I::Field(_, index)
        | I::Invoke(_, index)
        | I::New(_, index)
        | I::NewReferenceArray(index)
        | I::NewMultiArray(index, _)
        | I::CheckCast(index)
        | I::InstanceOf(index) => Some(index),
        _ => None,
    }
}
