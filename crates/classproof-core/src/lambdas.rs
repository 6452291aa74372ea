//! The methods of the classes that `LambdaMetafactory` makes as the code runs.

use alloc::vec::Vec;

use crate::bytecode::{Instruction, Invoke, decodable};
use crate::classfile::{ClassFile, Location, PoolIndex, Tag};

pub(crate) const LAMBDA_METAFACTORY: &[u8] = b"java/lang/invoke/LambdaMetafactory";

/// A method with which a lambda or a method reference implements its interface.
#[derive(Clone, Copy, Debug)]
pub struct LambdaMethod<'a> {
    pub interface: &'a [u8],
    pub name: &'a [u8],
    pub descriptor: &'a [u8],
    /// The place of the call site.
    pub location: Location,
}

impl ClassFile {
    /// The method of each lambda in the code, without its bridges.
    pub fn lambda_methods(&self) -> Vec<LambdaMethod<'_>> {
        let mut lambdas = Vec::new();
        if self.pool().indices_of(Tag::InvokeDynamic).next().is_none() {
            return lambdas;
        }
        for (method, code) in self.methods().filter_map(|it| Some((it.number(), it.code()?))) {
            for (pc, instruction) in decodable(code.bytecode) {
                if let Instruction::Invoke(Invoke::Dynamic { .. }, index) = instruction {
                    lambdas.extend(self.lambda_method(index, Location { method, pc: pc.0 }));
                }
            }
        }
        lambdas
    }

    fn lambda_method(&self, call_site: PoolIndex, location: Location) -> Option<LambdaMethod<'_>> {
        let pool = self.pool();
        let site =
            (pool.tag(call_site) == Some(Tag::InvokeDynamic)).then(|| pool.member(call_site))?;
        let (handle, mut arguments) = self.bootstrap_method(pool.first(call_site));
        let is_lambda =
            pool.class_name(pool.owner(pool.method_handle(handle).1)) == LAMBDA_METAFACTORY;
        let method_type =
            arguments.next().filter(|&it| is_lambda && pool.tag(it) == Some(Tag::MethodType))?;
        let result = pool.utf8(site.descriptor).splitn(2, |&byte| byte == b')').last()?;
        Some(LambdaMethod {
            interface: result.strip_prefix(b"L")?.strip_suffix(b";")?,
            name: pool.utf8(site.name),
            descriptor: pool.utf8(pool.first(method_type)),
            location,
        })
    }
}
