//! What the constant of an occurrence stands for.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::Occurrence;
use crate::classfile::{ClassFile, Pool, PoolIndex, Tag, classes_in};
use crate::lambdas::LAMBDA_METAFACTORY;
use crate::reference::{HANDLE_USES, Reference, Use};

/// Dynamic constants can share their arguments, so that there is no end to taking them apart.
const MOST_PARTS: usize = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand<'a> {
    Reference(Reference<&'a [u8]>),
    ClassLiteral(&'a [u8]),
    String(&'a [u8]),
    /// The interface of a lambda or a method reference.
    Lambda(&'a [u8]),
}

impl<'a> Operand<'a> {
    /// The class that must load for it to resolve.
    pub fn class(self) -> Option<&'a [u8]> {
        match self {
            Self::Reference(reference) => reference.loaded_class(),
            Self::ClassLiteral(name) | Self::Lambda(name) => {
                Reference::to_class(name, Use::Class).loaded_class()
            }
            Self::String(_) => None,
        }
    }
}

impl ClassFile {
    /// What an instruction names itself. A call site and a dynamic constant have only parts.
    #[inline]
    pub fn operand(&self, occurrence: Occurrence) -> Option<Operand<'_>> {
        let Occurrence { constant, usage, is_pushed, .. } = occurrence;
        operand(self.pool(), PoolIndex(constant), usage, is_pushed)
    }

    /// The parts of a call site or a dynamic constant, its bootstrap method first.
    pub fn parts(&self, occurrence: Occurrence) -> Vec<Operand<'_>> {
        let (pool, mut parts) = (self.pool(), Vec::new());
        let (mut pending, mut seen) =
            (Vec::from([PoolIndex(occurrence.constant)]), BTreeSet::new());
        while let Some(index) = pending.pop().filter(|_| seen.len() < MOST_PARTS) {
            if !matches!(pool.tag(index), Some(Tag::Dynamic | Tag::InvokeDynamic))
                || !seen.insert(index.0)
            {
                continue;
            }
            let (handle, arguments) = self.bootstrap_method(pool.first(index));
            if pool.class_name(pool.owner(pool.method_handle(handle).1)) == LAMBDA_METAFACTORY {
                let interface = classes_in(pool.utf8(pool.member(index).descriptor)).last();
                parts.extend(interface.map(Operand::Lambda));
            }
            for part in [handle].into_iter().chain(arguments.take(MOST_PARTS)) {
                match operand(pool, part, Use::Class, true) {
                    Some(operand) if parts.len() < MOST_PARTS => parts.push(operand),
                    Some(_) => {}
                    None => pending.push(part),
                }
            }
        }
        parts
    }
}

#[inline]
fn operand(pool: Pool<'_>, index: PoolIndex, usage: Use, is_pushed: bool) -> Option<Operand<'_>> {
    let member = |index: PoolIndex, usage: Use, by_handle: bool| {
        let member = pool.member(index);
        Operand::Reference(Reference {
            class: pool.class_name(member.class),
            name: pool.utf8(member.name),
            descriptor: pool.utf8(member.descriptor),
            usage,
            of_interface: pool.tag(index) == Some(Tag::InterfaceMethodref),
            by_handle,
        })
    };
    Some(match pool.tag(index)? {
        Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref if usage.is_of_member() => {
            member(index, usage, false)
        }
        _ if usage.is_of_member() => return None,
        Tag::Class if is_pushed => Operand::ClassLiteral(pool.class_name(index)),
        Tag::Class => Operand::Reference(Reference::to_class(pool.class_name(index), usage)),
        Tag::String => Operand::String(pool.utf8(pool.first(index))),
        Tag::MethodHandle => {
            let (kind, index) = pool.method_handle(index);
            member(index, HANDLE_USES[usize::from(kind) - 1], true)
        }
        _ => return None,
    })
}
