//! What the evaluator and the machine share: values, the heap, and the ways in which a run ends.

use std::collections::HashMap;
use std::fmt::{self, Display};

use crate::program::{FieldName, Type};
use crate::{Error, Span};

/// The prefixes of a printed exception and a printed object. Compiled class files use them too.
pub(crate) const THROWN: &str = "exception ";
pub(crate) const AN_OBJECT: &str = "object ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value<'a> {
    Unit,
    Boolean(bool),
    Int(i32),
    Null,
    /// An object never changes its class, so the reference can carry it.
    Object {
        address: usize,
        class: &'a str,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    NullPointer,
    ClassCast,
}

/// Why a run has no value.
#[derive(Debug)]
pub enum Stop {
    Thrown(Exception, Span),
    /// The run is stuck, or has reached a limit.
    Error(Error),
}

/// The limits that a run must still keep within.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub steps: u64,
    /// The greatest allowed depth of calls.
    pub depth: usize,
}

#[derive(Default)]
pub(crate) struct Heap<'a> {
    objects: usize,
    /// The fields that have been assigned. All others have their default value.
    fields: HashMap<(usize, FieldName<'a>), Value<'a>>,
}

impl<'a> Value<'a> {
    pub(crate) fn default_of(ty: Type<'_>) -> Self {
        match ty {
            Type::Void => Self::Unit,
            Type::Boolean => Self::Boolean(false),
            Type::Int => Self::Int(0),
            Type::Null | Type::Class(_) => Self::Null,
        }
    }

    pub(crate) fn ty(self) -> Type<'a> {
        match self {
            Self::Unit => Type::Void,
            Self::Boolean(_) => Type::Boolean,
            Self::Int(_) => Type::Int,
            Self::Null => Type::Null,
            Self::Object { class, .. } => Type::Class(class),
        }
    }

    /// The address and the class of the object.
    pub(crate) fn dereference(self, span: &Span) -> Result<(usize, &'a str), Stop> {
        match self {
            Self::Object { address, class } => Ok((address, class)),
            Self::Null => Err(Stop::Thrown(Exception::NullPointer, span.clone())),
            _ => Err(Stop::stuck(span, format!("{self} is no reference"))),
        }
    }
}

impl<'a> Heap<'a> {
    /// Makes an object at the next address, counting from 0.
    pub(crate) fn allocate(&mut self, class: &'a str) -> Value<'a> {
        self.objects += 1;
        Value::Object { address: self.objects - 1, class }
    }

    pub(crate) fn get(&self, address: usize, field: FieldName<'a>, ty: Type<'a>) -> Value<'a> {
        self.fields.get(&(address, field)).copied().unwrap_or(Value::default_of(ty))
    }

    pub(crate) fn put(&mut self, address: usize, field: FieldName<'a>, value: Value<'a>) {
        self.fields.insert((address, field), value);
    }
}

impl Budget {
    pub(crate) fn step(&mut self, span: &Span) -> Result<(), Error> {
        self.steps = self.steps.checked_sub(1).ok_or_else(|| Self::exhausted(span))?;
        Ok(())
    }

    pub fn exhausted(span: &Span) -> Error {
        Error::undecided(span, "the run has used up its steps; --steps allows more")
    }

    pub(crate) fn check_depth(&self, depth: usize, span: &Span) -> Result<(), Error> {
        if depth <= self.depth {
            return Ok(());
        }
        let message = format!("calls are more than {} deep; --depth allows more", self.depth);
        Err(Error::undecided(span, message))
    }
}

impl Stop {
    pub fn stuck(span: &Span, reason: impl Display) -> Self {
        Self::Error(Error::new(span, format!("the run is stuck: {reason}")))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("Unit"),
            Self::Boolean(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Null => f.write_str("null"),
            Self::Object { class, .. } => write!(f, "{AN_OBJECT}{class}"),
        }
    }
}

impl Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{THROWN}{self:?}")
    }
}
