//! Method types, in the notations of the papers' figures.

use std::io::{self, Write};

use classproof_core::dataflow::Node;

use super::code::tagged;
use super::verify::MethodType;
use super::{Instruction, JvmMethod, Line, Program, Slot, StateType};
use crate::program::{Type, commas};

/// Which paper's machine a program is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// Nipkow, von Oheimb and Pusch, 6.2.3.
    MicroJava,
    /// Klein and Nipkow, figure 1.
    Plain,
    /// Klein and Nipkow, figure 6, which goes with the rules for constructors.
    Initialisation,
}

impl Notation {
    pub(super) fn of(program: &Program<'_>) -> Self {
        let is_only_in_micro_java = |line: &Line<'_>| {
            matches!(line.instruction, Instruction::Invoke(None, _))
                || matches!(line.mnemonic, Some("Bipush" | "Aconst_null"))
        };
        if program.has_constructors() {
            Self::Initialisation
        } else if program.methods().flat_map(|it| &it.body.lines).any(is_only_in_micro_java) {
            Self::MicroJava
        } else {
            Self::Plain
        }
    }

    pub(super) fn slot(self, slot: Slot<'_>) -> String {
        let capitalised = |ty| match ty {
            Type::Void => "Void".into(),
            Type::Boolean => "Boolean".into(),
            Type::Int => "Int".into(),
            _ => tagged(ty),
        };
        match (self, slot) {
            (Self::MicroJava, Slot::Init(ty)) => tagged(ty),
            (Self::Plain, Slot::Init(ty)) => capitalised(ty),
            (_, Slot::Init(ty @ Type::Class(_))) => format!("Init ({})", tagged(ty)),
            (_, Slot::Init(ty)) => format!("Init {}", capitalised(ty)),
            (_, Slot::UnInit(class, pc)) => format!("UnInit {class} {pc}"),
            (_, Slot::PartInit(class)) => format!("PartInit {class}"),
            (_, Slot::Err) => "Err".into(),
        }
    }

    /// Formats a state type as the cells of a table row. The top of the stack comes first.
    pub(super) fn cells(
        self,
        method: &JvmMethod<'_>,
        state: Option<&StateType<'_>>,
    ) -> Vec<String> {
        let Some(state) = state else { return vec!["None".into()] };
        let local = |&slot| match (self, slot) {
            (Self::MicroJava, Slot::Err) => "None".into(),
            (Self::MicroJava, _) => format!("Some({})", self.slot(slot)),
            _ => self.slot(slot),
        };
        let stack = commas(state.stack.0.iter().rev().map(|&slot| self.slot(slot)));
        let locals = commas(state.locals.0.iter().map(local));
        match self {
            Self::MicroJava => vec![format!("[{stack}]"), format!("[{locals}]")],
            Self::Plain => vec![format!("Some ([{stack}],"), format!("[{locals}])")],
            Self::Initialisation => {
                let flag = if state.has_delegated { "True" } else { "False" };
                let flag = method.is_constructor().then(|| flag.into());
                [format!("([{stack}], [{locals}])")].into_iter().chain(flag).collect()
            }
        }
    }

    pub(super) fn write_table(
        self,
        method: &JvmMethod<'_>,
        types: &MethodType<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let heads: &[&str] = match self {
            Self::MicroJava | Self::Plain => &["instruction", "stack", "local variables"],
            _ if method.is_constructor() => &["pc", "instruction", "state-type", "bool"],
            _ => &["pc", "instruction", "state-type"],
        };
        let row = |(pc, line): (usize, &Line<'_>)| -> Vec<String> {
            let address = (self == Self::Initialisation).then(|| pc.to_string());
            let cells = self.cells(method, types.state(Node(pc)));
            address.into_iter().chain([line.to_string()]).chain(cells).collect()
        };
        // The rows are made twice, since a long method's would fill the memory.
        let rows = || {
            let heads = heads.iter().map(ToString::to_string).collect();
            [heads].into_iter().chain(method.body.lines.iter().enumerate().map(row))
        };
        let mut widths = vec![0; heads.len()];
        for row in rows() {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().clamp(*width, WIDEST_COLUMN);
            }
        }
        rows().try_for_each(|row| {
            let padded = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
            writeln!(out, "{}", padded.collect::<String>().trim_end())
        })
    }
}

/// A longer cell sticks out, so that it does not widen every row.
const WIDEST_COLUMN: usize = 100;
