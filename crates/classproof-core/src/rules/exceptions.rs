//! The rows of the exception table (JVMS 4.10.1.6).

use crate::classfile::{Handler, Pc};
use crate::environment::{Backend, Environment};
use crate::types::Type;
use crate::violation::{Check, Violation};

/// The type of the exception that a handler starts with on its stack.
pub(crate) fn exception_of<B: Backend>(
    handler: Handler,
    env: &mut Environment<'_, B>,
) -> Check<Type> {
    if handler.target == Pc(0) && !env.policy.handler_at_entry {
        return Err(Violation::HandlerAtEntry.into());
    }
    handler.catch_type.map_or(Ok(Type::THROWABLE), |at| env.class_type(at))
}

pub(crate) fn check_catch_type<B: Backend>(
    handler: Handler,
    exception: Type,
    env: &mut Environment<'_, B>,
) -> Check {
    env.location.pc = handler.target.0;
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
