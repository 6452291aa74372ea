//! The µJVM: Nipkow, von Oheimb and Pusch, section 6, and Klein and Nipkow, "Verified Bytecode
//! Verifiers", sections 4 and 5.

mod code;
mod figure;
mod machine;
mod parse;
mod rules;
mod state;
mod verify;

pub(crate) use code::{Code, Instruction, Line};
pub(crate) use state::{Slot, StateType};
pub(crate) use verify::MethodType;

use crate::program::{Method, OBJECT, Signature};

pub(crate) const CONSTRUCTOR: &str = "init";
const UNDECLARED_FIELD: &str = "names a field that this class does not itself declare";

/// A program whose code may or may not be well typed.
pub type Program<'a> = crate::program::Program<'a, Code<'a>>;

pub(crate) type JvmMethod<'a> = Method<'a, Code<'a>>;

impl<'a> Program<'a> {
    /// In a program without constructors, `New` gives an object that is already initialised.
    fn has_constructors(&self) -> bool {
        self.methods().any(JvmMethod::is_constructor)
    }

    /// Finds a constructor that `class` itself declares. That of `Object` has no code, and is
    /// `None`.
    fn constructor(
        &self,
        class: &'a str,
        signature: &Signature<'a>,
    ) -> Result<Option<&JvmMethod<'a>>, String> {
        match self.method(class, signature) {
            Some(method) if method.class == class => Ok(Some(method)),
            _ if class == OBJECT && signature.parameters.is_empty() => Ok(None),
            _ => Err(format!("{class} declares no constructor {signature}")),
        }
    }

    /// Whether a constructor of `caller` may pass its object on to one of `callee`.
    fn may_delegate(&self, caller: &str, callee: &str) -> bool {
        caller == callee || self.class(caller).is_some_and(|it| it.superclass == callee)
    }
}

impl JvmMethod<'_> {
    fn is_constructor(&self) -> bool {
        self.signature.name == CONSTRUCTOR
    }
}
