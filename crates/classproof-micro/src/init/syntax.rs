//! Programs and their instructions.

use std::fmt;
use std::sync::Arc;

use crate::{Error, Span};

pub type ClassName = Arc<str>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InitInstruction {
    Inc,
    Pop,
    Push0,
    Load(usize),
    Store(usize),
    If(usize),
    Halt,
    New(ClassName),
    Init(ClassName),
    Use(ClassName),
}

/// A program has at least one instruction. Addresses, which the paper calls lines, count from 0.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) code: Vec<InitInstruction>,
    pub(super) spans: Vec<Span>,
}

impl Program {
    pub fn instructions(&self) -> &[InitInstruction] {
        &self.code
    }

    pub(super) fn variable_count(&self) -> usize {
        let needed = self.code.iter().map(|instruction| match instruction {
            InitInstruction::Load(variable) | InitInstruction::Store(variable) => variable + 1,
            _ => 0,
        });
        needed.max().unwrap_or(0)
    }

    pub(super) fn error_at(&self, line: usize, message: impl Into<String>) -> Error {
        Error::new(&self.spans[line], message)
    }

    pub(super) fn check_edge(&self, from: usize, to: usize) -> Result<(), Error> {
        if to < self.code.len() {
            return Ok(());
        }
        Err(self.error_at(from, format!("control passes to {to}, where there is no instruction")))
    }
}

impl fmt::Display for InitInstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inc => write!(f, "inc"),
            Self::Pop => write!(f, "pop"),
            Self::Push0 => write!(f, "push0"),
            Self::Load(variable) => write!(f, "load {variable}"),
            Self::Store(variable) => write!(f, "store {variable}"),
            Self::If(target) => write!(f, "if {target}"),
            Self::Halt => write!(f, "halt"),
            Self::New(class) => write!(f, "new {class}"),
            Self::Init(class) => write!(f, "init {class}"),
            Self::Use(class) => write!(f, "use {class}"),
        }
    }
}
