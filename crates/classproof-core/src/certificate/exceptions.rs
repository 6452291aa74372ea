//! A checked exception that is thrown and not caught must be declared (Rose, 4.4). No JVM checks
//! that.

use super::checker::Observer;
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Bytes, Member, MethodBody, Pc};
use crate::rules::{Rules, exception_of};
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Violation};

pub(super) struct CheckedExceptions<'a> {
    body: MethodBody<'a>,
    /// The content of `Exceptions`.
    declared: Bytes<'a>,
}

impl<'a> CheckedExceptions<'a> {
    pub(super) fn new(method: Member<'a>, body: MethodBody<'a>) -> Self {
        Self { body, declared: Bytes(method.attribute(b"Exceptions").unwrap_or_default()) }
    }
}

impl Observer<Heap> for CheckedExceptions<'_> {
    fn before(&mut self, pc: Pc, is_reached: &mut bool, rules: &mut Rules<'_, '_, Heap>) -> Check {
        let throws =
            *is_reached && matches!(decode(self.body.bytecode, pc), Ok((Instruction::Throw(), _)));
        let thrown =
            rules.frame.view().stack.last().copied().filter(|it| throws && it.name().is_some());
        let (Some(thrown), env) = (thrown, &mut *rules.env) else { return Ok(()) };
        let [checked, unchecked] = [&b"java/lang/Exception"[..], b"java/lang/RuntimeException"];
        let [checked, unchecked] = [env.type_named(checked)?, env.type_named(unchecked)?];
        if thrown != checked && !env.is_known_assignable(thrown, checked)?
            || env.is_assignable(thrown, unchecked)?
        {
            return Ok(());
        }
        env.budget.spend(self.body.handler_rows.len() + self.declared.0.len())?;
        for handler in self.body.handlers().filter(|it| it.covers(pc)) {
            let caught: Type = exception_of(handler, env)?;
            if env.is_assignable(thrown, caught)? {
                return Ok(());
            }
        }
        let mut declared = self.declared;
        for index in (0..declared.u16().unwrap_or(0)).map_while(|_| declared.index()) {
            let declared = env.class_type(index)?;
            if env.is_assignable(thrown, declared)? {
                return Ok(());
            }
        }
        Err(Violation::UndeclaredException(thrown).into())
    }
}
