//! The machine, which is stuck wherever no rule applies (Bertot 2.2).
//!
//! The paper's `init` substitutes an unused value for each copy of the old one. Here the copies
//! share one object, which `init` changes: no program can tell, and a step takes constant time.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::typing::bracketed;
use super::{InitInstruction, InitType, Program};
use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The run reached `halt`. An integer is given as its digits, and an object as its type.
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
        let variables = vec![InitValue::Int(0); self.variable_count()];
        let mut machine = InitMachine { variables, stack: Vec::new() };
        let (mut line, mut taken) = (0, 0);
        while self.code[line] != InitInstruction::Halt {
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
            variables: machine.variables.iter().map(InitValue::to_string).collect(),
            stack: machine.stack.iter().rev().map(InitValue::to_string).collect(),
        }
    }
}

#[derive(Clone)]
enum InitValue {
    /// An integer is never greater than the number of steps taken, so it cannot overflow.
    Int(u64),
    Reference(Rc<RefCell<InitType>>),
}

struct InitMachine {
    variables: Vec<InitValue>,
    stack: Vec<InitValue>,
}

impl InitMachine {
    /// Executes one instruction. Returns the next address, or the reason why the machine is stuck.
    fn step(&mut self, instruction: &InitInstruction, line: usize) -> Result<usize, String> {
        match instruction {
            InitInstruction::Inc => {
                let number = self.pop_int()?;
                self.stack.push(InitValue::Int(number + 1));
            }
            InitInstruction::Pop => drop(self.pop()?),
            InitInstruction::Push0 => self.stack.push(InitValue::Int(0)),
            InitInstruction::Load(variable) => self.stack.push(self.variables[*variable].clone()),
            InitInstruction::Store(variable) => self.variables[*variable] = self.pop()?,
            InitInstruction::If(target) => {
                if self.pop_int()? != 0 {
                    return Ok(*target);
                }
            }
            InitInstruction::Halt => return Ok(line),
            InitInstruction::New(class) => {
                let object = InitType::Uninitialized(class.clone(), line);
                self.stack.push(InitValue::Reference(Rc::new(RefCell::new(object))));
            }
            InitInstruction::Init(class) => match self.pop()? {
                InitValue::Reference(object) if object.borrow().is_uninitialized(class) => {
                    object.replace(InitType::Object(class.clone()));
                }
                found => return Err(format!("expected an uninitialised {class}, found {found}")),
            },
            InitInstruction::Use(class) => match self.pop()? {
                InitValue::Reference(object)
                    if *object.borrow() == InitType::Object(class.clone()) => {}
                found => return Err(format!("expected an initialised {class}, found {found}")),
            },
        }
        Ok(line + 1)
    }

    fn pop(&mut self) -> Result<InitValue, String> {
        self.stack.pop().ok_or_else(|| "the stack is empty".into())
    }

    fn pop_int(&mut self) -> Result<u64, String> {
        match self.pop()? {
            InitValue::Int(number) => Ok(number),
            found => Err(format!("expected an integer, found {found}")),
        }
    }
}

impl fmt::Display for InitValue {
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
