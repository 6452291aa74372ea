//! The machine, which is stuck wherever no rule applies (Bertot 2.2).
//!
//! The paper's `init` substitutes an unused value for each copy of the old one. Here the copies
//! share one object, which `init` changes: no program can tell, and a step takes constant time.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::typing::bracketed;
use super::{Instruction, Program, Type};
use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The values are as they print: an integer as itself, an object as its type.
    Halted {
        steps: u64,
        variables: Vec<String>,
        stack: Vec<String>,
    },
    Stuck(Error),
    OutOfSteps(u64),
}

impl Program {
    /// Runs at most `steps` instructions, verified or not. Arriving at `halt` ends the run.
    pub fn run(&self, steps: u64) -> Outcome {
        let variables = vec![Value::Int(0); self.variable_count()];
        let mut machine = Machine { variables, stack: Vec::new() };
        let (mut line, mut taken) = (0, 0);
        while self.code[line] != Instruction::Halt {
            if taken == steps {
                return Outcome::OutOfSteps(steps);
            }
            let next = machine.step(&self.code[line], line).map_err(|why| self.error_at(line, why));
            match next.and_then(|next| self.check_edge(line, next).map(|()| next)) {
                Ok(next) => (line, taken) = (next, taken + 1),
                Err(error) => return Outcome::Stuck(error),
            }
        }
        Outcome::Halted {
            steps: taken,
            variables: machine.variables.iter().map(Value::to_string).collect(),
            stack: machine.stack.iter().rev().map(Value::to_string).collect(),
        }
    }
}

#[derive(Clone)]
enum Value {
    /// No greater than the number of steps taken, so it cannot overflow.
    Int(u64),
    Reference(Rc<RefCell<Type>>),
}

struct Machine {
    variables: Vec<Value>,
    stack: Vec<Value>,
}

impl Machine {
    /// The next address, or why there is none.
    fn step(&mut self, instruction: &Instruction, line: usize) -> Result<usize, String> {
        match instruction {
            Instruction::Inc => {
                let number = self.pop_int()?;
                self.stack.push(Value::Int(number + 1));
            }
            Instruction::Pop => drop(self.pop()?),
            Instruction::Push0 => self.stack.push(Value::Int(0)),
            Instruction::Load(variable) => self.stack.push(self.variables[*variable].clone()),
            Instruction::Store(variable) => self.variables[*variable] = self.pop()?,
            Instruction::If(target) => {
                if self.pop_int()? != 0 {
                    return Ok(*target);
                }
            }
            Instruction::Halt => return Ok(line),
            Instruction::New(class) => {
                let object = Type::Uninitialized(class.clone(), line);
                self.stack.push(Value::Reference(Rc::new(RefCell::new(object))));
            }
            Instruction::Init(class) => match self.pop()? {
                Value::Reference(object) if object.borrow().is_uninitialized(class) => {
                    object.replace(Type::Object(class.clone()));
                }
                found => return Err(format!("expected an uninitialised {class}, found {found}")),
            },
            Instruction::Use(class) => match self.pop()? {
                Value::Reference(object) if *object.borrow() == Type::Object(class.clone()) => {}
                found => return Err(format!("expected an initialised {class}, found {found}")),
            },
        }
        Ok(line + 1)
    }

    fn pop(&mut self) -> Result<Value, String> {
        self.stack.pop().ok_or_else(|| "the stack is empty".into())
    }

    fn pop_int(&mut self) -> Result<u64, String> {
        match self.pop()? {
            Value::Int(number) => Ok(number),
            found => Err(format!("expected an integer, found {found}")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => write!(f, "{number}"),
            Self::Reference(object) => write!(f, "{}", object.borrow()),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Halted { steps, variables, stack } => {
                let (variables, stack) = (bracketed(variables), bracketed(stack));
                write!(f, "halted at step {steps} with variables {variables} and stack {stack}")
            }
            Self::Stuck(error) => write!(f, "stuck: {error}"),
            Self::OutOfSteps(steps) => write!(f, "still running at step {steps}, the limit"),
        }
    }
}
