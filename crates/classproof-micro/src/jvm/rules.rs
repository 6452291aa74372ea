//! When an instruction applies to a state type, and its effect (Klein and Nipkow, figures 3, 4, 7
//! and 8).

use super::figure::Notation;
use super::{Instruction, JvmMethod, Program, Slot, StateType, UNDECLARED_FIELD};
use crate::program::{FieldName, Signature, Type};
use crate::{Error, limits};

/// The application of one instruction to the state type before it.
pub(super) struct Step<'p, 'a> {
    pub(super) program: &'p Program<'a>,
    pub(super) method: &'p JvmMethod<'a>,
    pub(super) notation: Notation,
    pub(super) pc: usize,
    pub(super) state: StateType<'a>,
}

impl<'a> Step<'_, 'a> {
    /// Returns the state type after the instruction, or `None` if it can only throw.
    pub(super) fn take(mut self) -> Result<Option<StateType<'a>>, Error> {
        use Instruction::*;
        let (code, pc) = (&self.method.body, self.pc);
        match &code.lines[pc].instruction {
            Load(index) => match *self.local(*index)? {
                Slot::Err => return Err(self.fault(format!("finds local {index} unusable"))),
                slot => self.push(slot)?,
            },
            Store(index) => *self.local(*index)? = self.pop()?,
            LitPush(value) => self.push(Slot::Init(value.ty()))?,
            New(class) => self.allocate(class)?,
            Getfield(field) => {
                let ty = self.field(*field)?;
                self.pop_assignable(Type::Class(field.class))?;
                self.push(Slot::Init(ty))?;
            }
            Putfield(field) => {
                self.pop_assignable(self.field(*field)?)?;
                self.pop_assignable(Type::Class(field.class))?;
            }
            Checkcast(class) => {
                self.pop_reference()?;
                self.push(Slot::Init(self.class(class)?))?;
            }
            Invoke(class, signature) => {
                self.pop_arguments(signature)?;
                let class = match class {
                    Some(class) => self.pop_assignable(self.class(class)?).map(|()| *class)?,
                    None => match self.pop_reference()? {
                        Type::Class(class) => class,
                        _ => return Ok(None),
                    },
                };
                let absent = || self.fault(format!("finds no method {signature} in {class}"));
                let callee = self.program.method(class, signature).ok_or_else(absent)?;
                self.push(Slot::Init(callee.result))?;
            }
            InvokeSpecial(class, signature) => self.construct(class, signature)?,
            Return if !self.method.is_constructor() => self.pop_assignable(self.method.result)?,
            Return if self.state.has_delegated => {}
            Return => return Err(self.fault("comes before the superclass's constructor")),
            Pop => _ = self.pop()?,
            Dup => {
                let top = self.pop()?;
                self.push(top).and_then(|()| self.push(top))?;
            }
            Swap => {
                let (top, under) = (self.pop()?, self.pop()?);
                self.state.stack.0.extend([top, under]);
            }
            IAdd | ISub => {
                self.pop_assignable(Type::Int).and_then(|()| self.pop_assignable(Type::Int))?;
                self.push(Slot::Init(Type::Int))?;
            }
            Goto(_) => {}
            Ifcmpeq(_) => match (self.pop()?, self.pop()?) {
                (Slot::Init(a), Slot::Init(b)) if a.is_reference() && b.is_reference() => {}
                (top, under) if top == under => {}
                (top, under) => return Err(self.mismatch(&self.notation.slot(top), under)),
            },
        }
        Ok(Some(self.state))
    }

    fn allocate(&mut self, class: &'a str) -> Result<(), Error> {
        let (ready, fresh) = (Slot::Init(self.class(class)?), Slot::UnInit(class, self.pc));
        if self.notation != Notation::Initialisation {
            return self.push(ready);
        }
        if self.state.stack.0.contains(&fresh) {
            return Err(self.fault("finds its last object still uninitialised on the stack"));
        }
        self.replace(fresh, Slot::Err);
        self.push(fresh)
    }

    fn construct(&mut self, class: &'a str, signature: &Signature<'a>) -> Result<(), Error> {
        self.program
            .constructor(class, signature)
            .map_err(|it| self.fault(format!("fails: {it}")))?;
        self.pop_arguments(signature)?;
        let object = self.pop()?;
        let own = match object {
            Slot::UnInit(own, _) if own == class => own,
            Slot::PartInit(own)
                if self.program.may_delegate(own, class) && !self.state.has_delegated =>
            {
                self.state.has_delegated = true;
                own
            }
            _ => return Err(self.mismatch("an object that awaits this constructor", object)),
        };
        self.replace(object, Slot::Init(Type::Class(own)));
        Ok(())
    }

    fn replace(&mut self, old: Slot<'a>, new: Slot<'a>) {
        let slots = self.state.stack.0.iter_mut().chain(&mut self.state.locals.0);
        slots.filter(|slot| **slot == old).for_each(|slot| *slot = new);
    }

    fn class(&self, name: &'a str) -> Result<Type<'a>, Error> {
        self.program.check_type(Type::Class(name), &self.method.body.lines[self.pc].span)
    }

    fn field(&self, field: FieldName<'a>) -> Result<Type<'a>, Error> {
        self.program.declared_type(field).ok_or_else(|| self.fault(UNDECLARED_FIELD))
    }

    fn local(&mut self, index: usize) -> Result<&mut Slot<'a>, Error> {
        if index >= self.method.body.locals {
            return Err(self.fault("names a local that the method does not have"));
        }
        Ok(&mut self.state.locals.0[index])
    }

    fn push(&mut self, slot: Slot<'a>) -> Result<(), Error> {
        let (code, height) = (&self.method.body, self.state.stack.0.len());
        if code.max_stack == Some(height) {
            return Err(self.fault(format!("overflows a stack of {height}")));
        }
        self.state.stack.0.push(slot);
        limits::STACK.check(height + 1, &code.lines[self.pc].span)
    }

    fn pop(&mut self) -> Result<Slot<'a>, Error> {
        self.state.stack.0.pop().ok_or_else(|| self.fault("finds too little on the stack"))
    }

    fn pop_assignable(&mut self, wanted: Type<'a>) -> Result<(), Error> {
        match self.pop()? {
            Slot::Init(found) if self.program.widens(found, wanted) => Ok(()),
            found => Err(self.mismatch(&self.notation.slot(Slot::Init(wanted)), found)),
        }
    }

    fn pop_reference(&mut self) -> Result<Type<'a>, Error> {
        match self.pop()? {
            Slot::Init(found) if found.is_reference() => Ok(found),
            found => Err(self.mismatch("an initialised reference", found)),
        }
    }

    fn pop_arguments(&mut self, signature: &Signature<'a>) -> Result<(), Error> {
        signature.parameters.iter().rev().try_for_each(|&ty| self.pop_assignable(ty))
    }

    fn mismatch(&self, wanted: &str, found: Slot<'a>) -> Error {
        self.fault(format!("needs {wanted}, but finds {}", self.notation.slot(found)))
    }

    fn fault(&self, message: impl AsRef<str>) -> Error {
        self.method.fault(self.pc, message.as_ref())
    }
}
