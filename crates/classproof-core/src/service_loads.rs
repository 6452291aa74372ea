//! The calls of `ServiceLoader` whose service is a class literal.

use alloc::vec::Vec;

use crate::bytecode::{FieldAccess, Instruction, Invoke, decodable};
use crate::classfile::{ClassFile, Location, Member, Pool, PoolIndex, Tag};

impl ClassFile {
    /// Each service that the class asks for and that its module must declare, with the place of the
    /// call.
    pub fn service_loads(&self) -> Vec<(&[u8], Location)> {
        let mut loads = Vec::new();
        let pool = self.pool();
        if mentions(pool, SERVICE_LOADER) {
            self.methods().for_each(|method| find_loads(pool, method, &mut loads));
        }
        loads
    }

    /// Whether the class may declare services for its module as it runs, with `Module.addUses`.
    pub fn may_add_uses(&self) -> bool {
        mentions(self.pool(), b"addUses")
    }
}

fn mentions(pool: Pool<'_>, text: &[u8]) -> bool {
    pool.indices_of(Tag::Utf8).any(|it| pool.utf8(it) == text)
}

const SERVICE_LOADER: &[u8] = b"java/util/ServiceLoader";

/// Follows the class literals on top of the stack through the few instructions that get a class
/// loader, and forgets them at any other.
fn find_loads<'a>(pool: Pool<'a>, method: Member<'a>, loads: &mut Vec<(&'a [u8], Location)>) {
    let Some(code) = method.code() else { return };
    let mut values: Vec<Option<&[u8]>> = Vec::new();
    for (pc, instruction) in decodable(code.bytecode) {
        match instruction {
            Instruction::Constant(index, _) => {
                values.push((pool.tag(index) == Some(Tag::Class)).then(|| pool.class_name(index)));
            }
            Instruction::PushNull()
            | Instruction::Load(..)
            | Instruction::Field(FieldAccess::GetStatic, _) => values.push(None),
            Instruction::Invoke(Invoke::Static, index) if is_getter(pool, index) => {
                values.push(None);
            }
            Instruction::Field(FieldAccess::GetField, _) => replace_top(&mut values),
            Instruction::Invoke(Invoke::Virtual, index) if is_getter(pool, index) => {
                replace_top(&mut values);
            }
            Instruction::Invoke(Invoke::Static, index) => {
                let argument =
                    depth_of_service(pool, index).and_then(|it| *values.iter().nth_back(it)?);
                loads.extend(
                    argument.map(|it| (it, Location { method: method.number(), pc: pc.0 })),
                );
                values.clear();
            }
            _ => values.clear(),
        }
    }
}

fn replace_top(values: &mut Vec<Option<&[u8]>>) {
    values.pop();
    values.push(None);
}

fn is_getter(pool: Pool<'_>, method: PoolIndex) -> bool {
    pool.tag(method) == Some(Tag::Methodref)
        && pool.utf8(pool.member(method).descriptor).starts_with(b"()L")
}

/// How many values lie above the service, if the method loads one.
fn depth_of_service(pool: Pool<'_>, method: PoolIndex) -> Option<usize> {
    let method = (pool.tag(method) == Some(Tag::Methodref)).then(|| pool.member(method))?;
    let is_load = pool.class_name(method.class) == SERVICE_LOADER
        && matches!(pool.utf8(method.name), b"load" | b"loadInstalled");
    let has_loader =
        pool.utf8(method.descriptor).starts_with(b"(Ljava/lang/Class;Ljava/lang/ClassLoader;)");
    is_load.then_some(usize::from(has_loader))
}
