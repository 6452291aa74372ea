//! The rows of the exception table (JVMS 4.10.1.6).

use super::{Check, Violation};
use crate::bytecode::Pc;
use crate::classfile::Handler;
use crate::environment::{Environment, Setting};
use crate::types::Type;

/// What a handler has on its stack.
pub(crate) fn exception_of<S: Setting>(
    handler: Handler,
    env: &mut Environment<'_, S>,
) -> Check<Type> {
    if handler.target == Pc(0) && !env.policy.handler_at_entry {
        return Err(Violation::HandlerAtEntry.into());
    }
    handler.catch_type.map_or(Ok(Type::THROWABLE), |at| env.class_type(at))
}

pub(crate) fn check_catch_type<S: Setting>(
    handler: Handler,
    exception: Type,
    env: &mut Environment<'_, S>,
) -> Check {
    env.point.pc = handler.target.0;
    if let Some(element) =
        exception.name().filter(|_| exception.is_array() && env.policy.loads_caught_array_element)
    {
        env.load(element)?;
    }
    if env.is_assignable(exception, Type::THROWABLE)? {
        Ok(())
    } else {
        Err(Violation::CatchType(exception, handler.target).into())
    }
}
