//! From µJVM instructions to the JVM's, which the method type tells apart.
//!
//! Compiled code only ever pops or returns `Unit`, so it needs no place on the JVM's stack.

use classproof_core::dataflow::Node;

use super::assembler::{Assembler, opcode::*};
use super::{NameAndType, PUBLIC, descriptor};
use crate::jvm::{Instruction, JvmMethod, MethodType, Program, Slot};
use crate::program::Type;
use crate::runtime::Value;

const COMPILED: &str = "compiled code is reachable and well typed";

pub(super) fn method<'a>(
    program: &Program<'a>,
    method: &JvmMethod<'a>,
    types: &MethodType<'a>,
    mut out: Assembler<'_>,
) -> Option<Vec<u8>> {
    let (code, mut offsets, mut jumps, mut height) = (&method.body, Vec::new(), Vec::new(), 0);
    for (pc, line) in code.lines.iter().enumerate() {
        let state = types.state(Node(pc)).expect(COMPILED);
        let top = state.stack.0.last().copied().unwrap_or(Slot::Err);
        let is_unit = top == Slot::Init(Type::Void);
        let either = |slot, on_int, on_reference| match slot {
            Slot::Init(Type::Int | Type::Boolean) => on_int,
            _ => on_reference,
        };
        let target = |offset| code.target(pc, offset).expect(COMPILED);
        height = height.max(state.stack.0.len());
        offsets.push(out.offset()?);
        match line.instruction {
            Instruction::Load(index) => {
                out.code.bytes(&[either(state.locals.0[index], ILOAD, ALOAD), index as u8]);
            }
            Instruction::Store(index) => {
                out.code.bytes(&[either(top, ISTORE, ASTORE), index as u8]);
            }
            Instruction::LitPush(Value::Unit) => {}
            Instruction::LitPush(Value::Int(value)) => out.integer(value)?,
            Instruction::LitPush(Value::Boolean(value)) => out.integer(value.into())?,
            Instruction::LitPush(_) => out.code.bytes(&[ACONST_NULL]),
            Instruction::New(class) => out.instantiate(class)?,
            Instruction::Getfield(field) | Instruction::Putfield(field) => {
                let is_read = matches!(line.instruction, Instruction::Getfield(_));
                let ty = descriptor(program.declared_type(field).expect(COMPILED));
                out.on_member(
                    if is_read { GETFIELD } else { PUTFIELD },
                    field.class,
                    field.name,
                    &ty,
                )?;
            }
            Instruction::Checkcast(class) => out.on_class(CHECKCAST, class)?,
            Instruction::Invoke(class, ref signature) => {
                let callee = class.and_then(|class| program.method(class, signature));
                invoke(program, callee.expect(COMPILED), &mut out)?;
            }
            Instruction::InvokeSpecial(..) => unreachable!("µJava has no constructors"),
            Instruction::Return if is_unit => out.code.bytes(&[RETURN]),
            Instruction::Return => out.code.bytes(&[either(top, IRETURN, ARETURN)]),
            Instruction::Pop if is_unit => {}
            Instruction::Pop => out.code.bytes(&[POP]),
            Instruction::Dup => out.code.bytes(&[DUP]),
            Instruction::Swap => out.code.bytes(&[SWAP]),
            Instruction::IAdd => out.code.bytes(&[IADD]),
            Instruction::ISub => out.code.bytes(&[ISUB]),
            Instruction::Goto(offset) => jumps.push((out.jump(GOTO)?, target(offset))),
            Instruction::Ifcmpeq(offset) => {
                jumps.push((out.jump(either(top, IF_ICMPEQ, IF_ACMPEQ))?, target(offset)));
            }
        }
    }
    jumps.into_iter().try_for_each(|(jump, target)| out.patch_jump(jump, offsets[target]))?;
    let name_and_type = NameAndType::of(program, method);
    // One more, for the copy of a new object that its constructor takes.
    out.finish(
        PUBLIC,
        &name_and_type.name,
        &name_and_type.descriptor,
        [height as u16 + 1, code.locals as u16],
    )
}

pub(super) fn invoke<'a>(
    program: &Program<'a>,
    callee: &JvmMethod<'a>,
    out: &mut Assembler<'_>,
) -> Option<()> {
    let name_and_type = NameAndType::of(program, callee);
    out.on_member(INVOKEVIRTUAL, callee.class, &name_and_type.name, &name_and_type.descriptor)?;
    match callee.result {
        Type::Class(narrower) if callee.result != name_and_type.result => {
            out.on_class(CHECKCAST, narrower)
        }
        _ => Some(()),
    }
}
