//! Which of classproof's codes a message of HotSpot stands for.

use classproof_core::fault::FaultCode;
use classproof_core::inspect::Line;

use super::message::{Message, Reason};
use super::value::Value;

/// Phrases from the headlines of both of HotSpot's verifiers. The first that occurs decides.
#[rustfmt::skip] // A code to a line or two reads as the table that it is.
const PHRASES: &[(FaultCode, &[&str])] = {
    use FaultCode as C;
    &[
        (C::FinalSuperclass, &["inherit from final class"]),
        (C::FinalMethodOverridden, &["overrides final method"]),
        (C::FrameOffset, &["StackMapTable error: bad offset"]),
        (C::MalformedFrame, &["StackMapTable format error"]),
        (C::MissingFrame, &["Expecting a stackmap frame", "Expecting a stack map frame"]),
        (C::FrameMismatch, &["Inconsistent stackmap frames", "does not match stack map",
            "Stack map does not match"]),
        (C::StackMerge, &["Inconsistent stack height", "Mismatched stack types"]),
        (C::BranchTarget, &["Illegal target of jump or branch"]),
        (C::HandlerRange, &["Illegal exception table"]),
        (C::DebugTable, &["Illegal local variable table"]),
        (C::FallsOffEnd, &["falls through code end", "Falling off the end"]),
        (C::IllegalInstruction, &["Bad instruction", "Illegal instruction", "Code stops in"]),
        (C::IllegalSubroutine, &["to single jsr", "Recursive call to jsr", "from subroutine"]),
        (C::IllegalCall, &["Bad invokespecial instruction", "Illegal call to internal method",
            "nonvirtual function call", "Must call initializers"]),
        (C::IllegalOperand, &["switch", "dimension", "newarray", "operand byte",
            "Inconsistent args", "Illegal new instruction", "Expecting reference to class"]),
        (C::ConstantKind, &["constant pool", "not supported in this class file version"]),
        (C::CatchType, &["Catch type is not", "catch_type not"]),
        (C::ProtectedAccess, &["Bad access to protected"]),
        (C::WrongConstructor, &["Bad <init> method call", "Call to wrong"]),
        (C::MissingSuperCall, &["Constructor must call", "Cannot return normally"]),
        (C::ReturnType, &["return type", "a return value"]),
        (C::StackUnderflow, &["stack underflow", "Unable to pop operand"]),
        (C::StackOverflow, &["stack overflow", "Stack size too large"]),
        (C::SplitValue, &["Attempt to split"]),
        (C::LocalIndex, &["Local variable table overflow", "Illegal local variable number",
            "overflows locals"]),
        (C::LocalType, &["Bad local variable type", "Register ", " register "]),
        (C::OperandType, &["Bad type on operand stack", "Bad operand type", "Expecting to find",
            "Incompatible ", "Can only throw"]),
    ]
};

/// `lines` is the message's code, decoded.
pub(super) fn classify(message: &Message, lines: &[Line]) -> Option<FaultCode> {
    let occurs = |phrase: &&str| message.headline.contains(phrase);
    let &(code, _) = PHRASES.iter().find(|(_, phrases)| phrases.iter().any(occurs))?;
    let found = match &message.reason {
        Some(Reason::Type { found, .. }) => Some(found),
        _ => None,
    };
    let shuffles = message.instruction().is_some_and(|(_, mnemonic)| {
        ["pop", "dup", "swap"].iter().any(|family| mnemonic.starts_with(family))
    });
    // Some headlines cover faults that classproof tells apart.
    Some(match (code, found) {
        (FaultCode::MissingFrame, _) if jumps_astray(message, lines) => FaultCode::BranchTarget,
        (FaultCode::OperandType, Some(Value::SecondHalf)) if shuffles => FaultCode::SplitValue,
        (FaultCode::ReturnType, Some(Value::Uninitialized(_) | Value::UninitializedThis)) => {
            FaultCode::OperandType
        }
        _ => code,
    })
}

fn jumps_astray(message: &Message, lines: &[Line]) -> bool {
    let Some(target) = message.target() else { return false };
    // A target past the last instruction may lie in a part of the code that the log has lost.
    let is_whole = lines.last().is_some_and(|last| !last.falls_through && !is_undecodable(last));
    let is_known = is_whole || target < message.bytecode.len() as i64;
    is_known && lines.iter().all(|line| i64::from(line.pc) != target)
}

pub(super) fn is_undecodable(line: &Line) -> bool {
    line.operands.plain().contains("undecodable")
}
