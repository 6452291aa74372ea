//! The static methods with which `java Main` prints and exits as `micro run` does.

use super::assembler::{Assembler, opcode::*};
use super::{PUBLIC, descriptor, translate};
use crate::jvm::{JvmMethod, Program};
use crate::program::{MAIN, OBJECT, Type};
use crate::runtime::{AN_OBJECT, Exception, THROWN, Value};

const FLAGS: u16 = PUBLIC | STATIC;
const STATIC: u16 = 0x08;
const STRING: &str = "java/lang/String";
const GIVES_STRING: &str = "()Ljava/lang/String;";
const OUTCOME: &str = "outcome-micro";

/// Writes the method that runs `new Main().main()` and returns the line to print.
pub(super) fn outcome<'a>(
    program: &Program<'a>,
    main: &JvmMethod<'a>,
    mut out: Assembler<'_>,
) -> Option<Vec<u8>> {
    out.instantiate(MAIN)?;
    translate::invoke(program, main, &mut out)?;
    let end = out.offset()?;
    match main.result {
        Type::Void => out.string(&Value::Unit.to_string())?,
        Type::Int | Type::Boolean => {
            let ty = format!("({})L{STRING};", descriptor(main.result));
            out.on_member(INVOKESTATIC, STRING, "valueOf", &ty)?;
        }
        Type::Null | Type::Class(_) => describe_reference(&mut out)?,
    }
    out.code.bytes(&[ARETURN]);
    for exception in [Exception::NullPointer, Exception::ClassCast] {
        out.catch(end, &format!("java/lang/{exception:?}Exception"))?;
        out.string(&exception.to_string())?;
        out.code.bytes(&[ARETURN]);
    }
    out.finish(FLAGS, OUTCOME, GIVES_STRING, [2, 0])
}

fn describe_reference(out: &mut Assembler<'_>) -> Option<()> {
    out.code.bytes(&[DUP]);
    let unless_null = out.jump(IFNONNULL)?;
    out.string(&Value::Null.to_string())?;
    out.code.bytes(&[ARETURN]);
    out.patch_jump(unless_null, out.offset()?)?;
    out.on_member(INVOKEVIRTUAL, OBJECT, "getClass", "()Ljava/lang/Class;")?;
    out.on_member(INVOKEVIRTUAL, "java/lang/Class", "getSimpleName", GIVES_STRING)?;
    out.string(AN_OBJECT)?;
    out.code.bytes(&[SWAP]);
    out.on_member(INVOKEVIRTUAL, STRING, "concat", &format!("(L{STRING};)L{STRING};"))
}

pub(super) fn main(mut out: Assembler<'_>) -> Option<Vec<u8>> {
    out.on_member(INVOKESTATIC, MAIN, OUTCOME, GIVES_STRING)?;
    out.code.bytes(&[DUP]);
    out.on_member(GETSTATIC, "java/lang/System", "out", "Ljava/io/PrintStream;")?;
    out.code.bytes(&[SWAP]);
    out.on_member(INVOKEVIRTUAL, "java/io/PrintStream", "println", &format!("(L{STRING};)V"))?;
    // The boolean is the exit status.
    out.string(THROWN)?;
    out.on_member(INVOKEVIRTUAL, STRING, "startsWith", &format!("(L{STRING};)Z"))?;
    out.on_member(INVOKESTATIC, "java/lang/System", "exit", "(I)V")?;
    out.code.bytes(&[RETURN]);
    out.finish(FLAGS, "main", &format!("([L{STRING};)V"), [3, 1])
}
