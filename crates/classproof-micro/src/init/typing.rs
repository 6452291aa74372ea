//! Types, and the table that gives them to each line.

use std::fmt;

use super::{ClassName, InitInstruction};
use crate::program::commas;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InitType {
    Int,
    Object(ClassName),
    /// The paper's σ_i: made by the `new` at this address, and not yet initialised.
    Uninitialized(ClassName, usize),
}

impl InitType {
    pub(super) fn is_uninitialized(&self, class: &ClassName) -> bool {
        matches!(self, Self::Uninitialized(made, _) if made == class)
    }
}

/// The types at one line: the paper's F_i and S_i. The top of the stack comes first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InitFrame {
    pub variables: Vec<InitType>,
    pub stack: Vec<InitType>,
}

#[derive(Clone, Debug)]
pub struct Typing {
    /// Each instruction, with its frame if control can reach it.
    pub lines: Vec<(InitInstruction, Option<InitFrame>)>,
}

pub(super) fn bracketed(items: impl IntoIterator<Item: fmt::Display>) -> String {
    format!("[{}]", commas(items))
}

impl fmt::Display for InitType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => write!(f, "int"),
            Self::Object(class) => write!(f, "{class}"),
            Self::Uninitialized(class, line) => write!(f, "{class}_{line}"),
        }
    }
}

impl fmt::Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = vec![["i", "P[i]", "F_i", "S_i"].map(String::from)];
        for (line, (instruction, frame)) in self.lines.iter().enumerate() {
            let (variables, stack) = match frame {
                Some(frame) => (bracketed(&frame.variables), bracketed(&frame.stack)),
                None => ("-".into(), "unreachable".into()),
            };
            rows.push([line.to_string(), instruction.to_string(), variables, stack]);
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let [first, second, third] = [0, 1, 2].map(|column| width(column).unwrap_or(0));
        for [line, instruction, variables, stack] in &rows {
            writeln!(f, "{line:>first$}  {instruction:second$}  {variables:third$}  {stack}")?;
        }
        Ok(())
    }
}
