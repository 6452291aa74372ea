//! The eight kinds of constraint, and those that each instruction makes (Bertot 4.1).

use std::fmt;

use super::{ClassName, InitInstruction, InitType};

/// The operands are in the paper's order: `i` is the instruction's line and `j` a successor.
#[derive(Clone, Debug)]
pub(super) enum Constraint {
    AllVars { i: usize, j: usize },
    Stack { i: usize, j: usize },
    Top { i: usize, expected: InitType },
    Pop { i: usize, j: usize },
    Push { i: usize, j: usize, variable: usize },
    PushType { i: usize, j: usize, pushed: InitType },
    Store { i: usize, variable: usize, j: usize },
    Init { i: usize, j: usize, class: ClassName },
}

impl InitInstruction {
    pub(super) fn successors(&self, line: usize) -> Vec<usize> {
        match *self {
            Self::Halt => vec![],
            Self::If(target) => vec![line + 1, target],
            _ => vec![line + 1],
        }
    }

    pub(super) fn constraints(&self, i: usize) -> Vec<Constraint> {
        use Constraint::{AllVars, Init, Pop, Push, PushType, Stack, Store, Top};
        let j = i + 1;
        let top = |expected| Top { i, expected };
        let push = |pushed| vec![AllVars { i, j }, PushType { i, j, pushed }];
        match self.clone() {
            Self::Inc => vec![top(InitType::Int), AllVars { i, j }, Stack { i, j }],
            Self::Pop => vec![AllVars { i, j }, Pop { i, j }],
            Self::Push0 => push(InitType::Int),
            Self::Load(variable) => vec![AllVars { i, j }, Push { i, j, variable }],
            Self::Store(variable) => vec![Store { i, variable, j }],
            Self::If(target) => vec![
                top(InitType::Int),
                AllVars { i, j },
                Pop { i, j },
                AllVars { i, j: target },
                Pop { i, j: target },
            ],
            Self::Halt => vec![],
            Self::New(class) => push(InitType::Uninitialized(class, i)),
            Self::Init(class) => vec![Init { i, j, class }],
            Self::Use(class) => vec![top(InitType::Object(class)), AllVars { i, j }, Pop { i, j }],
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AllVars { i, j } => write!(f, "tc_all_vars {i} {j}"),
            Self::Stack { i, j } => write!(f, "tc_stack {i} {j}"),
            Self::Top { i, expected } => write!(f, "tc_top {i} {expected}"),
            Self::Pop { i, j } => write!(f, "tc_pop {i} {j}"),
            Self::Push { i, j, variable } => write!(f, "tc_push {i} {j} {variable}"),
            Self::PushType { i, j, pushed } => write!(f, "tc_push_type {i} {j} {pushed}"),
            Self::Store { i, variable, j } => write!(f, "tc_store {i} {variable} {j}"),
            Self::Init { i, j, class } => write!(f, "tc_init {i} {j} {class}"),
        }
    }
}
