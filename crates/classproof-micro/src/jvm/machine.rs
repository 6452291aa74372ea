//! A defensive machine: it checks every operand as it runs, and takes nothing from the verifier.

use super::{CONSTRUCTOR, Instruction, JvmMethod, Program, UNDECLARED_FIELD};
use crate::program::{FieldName, MAIN, OBJECT, Signature, Type};
use crate::runtime::{Budget, Exception, Heap, Stop, Value};
use crate::{Span, limits};

/// How far an object is initialised.
#[derive(Clone, Copy, PartialEq, Eq)]
enum InitStatus<'a> {
    Fresh,
    InConstructorOf(&'a str),
    Ready,
}

struct Frame<'p, 'a> {
    method: &'p JvmMethod<'a>,
    this: Value<'a>,
    pc: usize,
    stack: Vec<Value<'a>>,
    locals: Vec<Option<Value<'a>>>,
}

struct DefensiveMachine<'p, 'a> {
    program: &'p Program<'a>,
    has_constructors: bool,
    heap: Heap<'a>,
    /// The status of each object, indexed by its address.
    init_statuses: Vec<InitStatus<'a>>,
    frame: Frame<'p, 'a>,
    callers: Vec<Frame<'p, 'a>>,
}

impl Program<'_> {
    /// The value of `main()` on a new `Main`, as it is printed. Its `init()` runs first, if any.
    pub fn run(&self, mut budget: Budget) -> Result<String, Stop> {
        let (main, mut heap) = (self.main()?, Heap::default());
        let this = heap.allocate(MAIN);
        let mut machine = DefensiveMachine {
            program: self,
            has_constructors: self.has_constructors(),
            heap,
            init_statuses: vec![InitStatus::Ready],
            frame: Frame::new(main, this, Vec::new()),
            callers: Vec::new(),
        };
        let signature = Signature { name: CONSTRUCTOR, parameters: Vec::new() };
        if let Ok(Some(constructor)) = self.constructor(MAIN, &signature) {
            machine.init_statuses[0] = InitStatus::InConstructorOf(MAIN);
            machine.enter(constructor, this, Vec::new());
        }
        loop {
            let span = machine.span();
            budget.step(span)?;
            if let Some(result) = machine.step()? {
                return Ok(result.to_string());
            }
            budget.check_depth(machine.callers.len() + 1, span)?;
        }
    }
}

impl<'p, 'a> Frame<'p, 'a> {
    fn new(method: &'p JvmMethod<'a>, this: Value<'a>, arguments: Vec<Value<'a>>) -> Self {
        let mut locals: Vec<_> = [this].into_iter().chain(arguments).map(Some).collect();
        locals.resize(method.body.locals, None);
        Self { method, this, pc: 0, stack: Vec::new(), locals }
    }
}

impl<'p, 'a> DefensiveMachine<'p, 'a> {
    /// Executes one instruction. Returns the result of the run if that was the last one.
    fn step(&mut self) -> Result<Option<Value<'a>>, Stop> {
        use Instruction::*;
        let (method, span, mut offset) = (self.frame.method, self.span(), 1);
        match &method.body.lines[self.frame.pc].instruction {
            Load(index) => {
                let value = *self.local(*index)?;
                self.push(value.ok_or_else(|| self.stuck("reads a local that has no value yet"))?)?;
            }
            Store(index) => *self.local(*index)? = Some(self.pop()?),
            LitPush(value) => self.push(*value)?,
            New(class) => {
                self.program.check_type(Type::Class(class), span)?;
                self.init_statuses.push(if self.has_constructors {
                    InitStatus::Fresh
                } else {
                    InitStatus::Ready
                });
                let object = self.heap.allocate(class);
                self.push(object)?;
            }
            Getfield(field) => {
                let (ty, object) =
                    (self.field(*field)?, self.pop_assignable(Type::Class(field.class))?);
                self.push(self.heap.get(object.dereference(span)?.0, *field, ty))?;
            }
            Putfield(field) => {
                let value = self.pop_assignable(self.field(*field)?)?;
                let (address, _) =
                    self.pop_assignable(Type::Class(field.class))?.dereference(span)?;
                self.heap.put(address, *field, value);
            }
            Checkcast(class) => {
                let class = self.program.check_type(Type::Class(class), span)?;
                let value = self.pop_assignable(Type::Class(OBJECT))?;
                if !self.program.widens(value.ty(), class) {
                    return Err(Stop::Thrown(Exception::ClassCast, span.clone()));
                }
                self.push(value)?;
            }
            Invoke(class, signature) => {
                let arguments = self.pop_arguments(signature)?;
                let object = self.pop_assignable(Type::Class(class.unwrap_or(OBJECT)))?;
                let callee = self.program.method(object.dereference(span)?.1, signature);
                let absent = || self.stuck(&format!("finds no such method in {object}"));
                self.enter(callee.ok_or_else(absent)?, object, arguments);
                return Ok(None);
            }
            InvokeSpecial(class, signature) => {
                if self.construct(class, signature)? {
                    return Ok(None);
                }
            }
            Return => return self.leave(),
            Pop => _ = self.pop()?,
            Dup => {
                let top = self.pop()?;
                self.push(top).and_then(|()| self.push(top))?;
            }
            Swap => {
                let (top, under) = (self.pop()?, self.pop()?);
                self.frame.stack.extend([top, under]);
            }
            IAdd => self.calculate(i32::wrapping_add)?,
            ISub => self.calculate(i32::wrapping_sub)?,
            Goto(jump) => offset = *jump,
            Ifcmpeq(jump) => {
                let (b, a) = (self.pop()?, self.pop()?);
                if a.ty() != b.ty() && !(a.ty().is_reference() && b.ty().is_reference()) {
                    return Err(self.stuck(&format!("cannot compare {a} with {b}")));
                }
                offset = if a == b { *jump } else { 1 };
            }
        }
        self.advance(offset).map(|()| None)
    }

    fn advance(&mut self, offset: i32) -> Result<(), Stop> {
        let target = self.frame.method.body.target(self.frame.pc, offset);
        self.frame.pc = target.ok_or_else(|| self.stuck("leads out of the method"))?;
        Ok(())
    }

    fn calculate(&mut self, operation: fn(i32, i32) -> i32) -> Result<(), Stop> {
        match (self.pop()?, self.pop()?) {
            (Value::Int(b), Value::Int(a)) => self.push(Value::Int(operation(a, b))),
            (b, a) => Err(self.stuck(&format!("needs two integers, but finds {a} and {b}"))),
        }
    }

    fn enter(&mut self, method: &'p JvmMethod<'a>, this: Value<'a>, arguments: Vec<Value<'a>>) {
        self.callers.push(std::mem::replace(&mut self.frame, Frame::new(method, this, arguments)));
    }

    /// Calls a constructor, and returns whether it has code to run.
    fn construct(&mut self, class: &'a str, signature: &Signature<'a>) -> Result<bool, Stop> {
        let callee = self.program.constructor(class, signature);
        let callee = callee.map_err(|reason| self.stuck(&format!("fails: {reason}")))?;
        let (arguments, object) = (self.pop_arguments(signature)?, self.pop()?);
        let (address, own) = object.dereference(self.span())?;
        let is_awaited = match self.init_statuses[address] {
            InitStatus::Fresh => own == class,
            InitStatus::InConstructorOf(caller) => self.program.may_delegate(caller, class),
            InitStatus::Ready => false,
        };
        if !is_awaited {
            return Err(self.stuck(&format!("finds {object}, which awaits no such constructor")));
        }
        self.init_statuses[address] =
            callee.map_or(InitStatus::Ready, |_| InitStatus::InConstructorOf(class));
        Ok(callee.map(|callee| self.enter(callee, object, arguments)).is_some())
    }

    fn leave(&mut self) -> Result<Option<Value<'a>>, Stop> {
        let Frame { method, this, .. } = self.frame;
        let result =
            (!method.is_constructor()).then(|| self.pop_assignable(method.result)).transpose()?;
        if !self.is_ready(this) {
            return Err(self.stuck("comes before the superclass's constructor"));
        }
        let Some(caller) = self.callers.pop() else { return Ok(result) };
        self.frame = caller;
        result.map(|result| self.push(result)).transpose()?;
        // No instruction has called the constructor of the first object.
        let starts_main = result.is_none() && self.callers.is_empty() && this == self.frame.this;
        self.advance(if starts_main { 0 } else { 1 }).map(|()| None)
    }

    fn is_ready(&self, value: Value<'a>) -> bool {
        !matches!(value, Value::Object { address, .. } if self.init_statuses[address] != InitStatus::Ready)
    }

    fn field(&self, field: FieldName<'a>) -> Result<Type<'a>, Stop> {
        self.program.declared_type(field).ok_or_else(|| self.stuck(UNDECLARED_FIELD))
    }

    fn local(&mut self, index: usize) -> Result<&mut Option<Value<'a>>, Stop> {
        if index >= self.frame.locals.len() {
            return Err(self.stuck("names a local that the method does not have"));
        }
        Ok(&mut self.frame.locals[index])
    }

    fn push(&mut self, value: Value<'a>) -> Result<(), Stop> {
        if self.frame.method.body.max_stack == Some(self.frame.stack.len()) {
            return Err(self.stuck("overflows the stack"));
        }
        self.frame.stack.push(value);
        Ok(limits::STACK.check(self.frame.stack.len(), self.span())?)
    }

    fn pop(&mut self) -> Result<Value<'a>, Stop> {
        self.frame.stack.pop().ok_or_else(|| self.stuck("finds too little on the stack"))
    }

    fn pop_assignable(&mut self, wanted: Type<'a>) -> Result<Value<'a>, Stop> {
        match self.pop()? {
            value if !self.program.widens(value.ty(), wanted) => {
                Err(self.stuck(&format!("needs {wanted}, but finds {value}")))
            }
            value if !self.is_ready(value) => {
                Err(self.stuck(&format!("finds {value} uninitialised")))
            }
            value => Ok(value),
        }
    }

    fn pop_arguments(&mut self, signature: &Signature<'a>) -> Result<Vec<Value<'a>>, Stop> {
        let popped = signature.parameters.iter().rev().map(|&ty| self.pop_assignable(ty));
        Ok(popped.collect::<Result<Vec<_>, _>>()?.into_iter().rev().collect())
    }

    fn span(&self) -> &'p Span {
        &self.frame.method.body.lines[self.frame.pc].span
    }

    fn stuck(&self, message: &str) -> Stop {
        Stop::stuck(self.span(), self.frame.method.fault(self.frame.pc, message))
    }
}
