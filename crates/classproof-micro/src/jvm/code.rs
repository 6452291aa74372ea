//! Instructions, and the text of a program.

use std::fmt::{self, Display};

use super::Program;
use crate::program::{FieldName, OBJECT, Signature, Type, commas};
use crate::runtime::Value;
use crate::{Error, Span, limits};

pub(crate) enum Instruction<'a> {
    Load(usize),
    Store(usize),
    LitPush(Value<'a>),
    New(&'a str),
    Getfield(FieldName<'a>),
    Putfield(FieldName<'a>),
    Checkcast(&'a str),
    /// A virtual call. The class is optional, because the µJava paper names none.
    Invoke(Option<&'a str>, Signature<'a>),
    InvokeSpecial(&'a str, Signature<'a>),
    Return,
    Pop,
    Dup,
    Swap,
    IAdd,
    ISub,
    Goto(i32),
    Ifcmpeq(i32),
}

pub(crate) struct Line<'a> {
    pub(crate) instruction: Instruction<'a>,
    /// The mnemonic as it was written, since the papers have several for some instructions.
    pub(crate) mnemonic: Option<&'a str>,
    pub(crate) span: Span,
}

pub struct Code<'a> {
    /// The instructions, of which there is at least one.
    pub(crate) lines: Vec<Line<'a>>,
    /// The limit on the stack, if the method declares one.
    pub(crate) max_stack: Option<usize>,
    /// The number of locals, including `this` and the parameters.
    pub(crate) locals: usize,
}

impl<'a> Code<'a> {
    /// Unless their number is declared, there are as many further locals as the code names.
    pub(crate) fn new(
        lines: Vec<Line<'a>>,
        parameters: usize,
        max_stack: Option<usize>,
        further_locals: Option<usize>,
    ) -> Result<Self, Error> {
        let mut locals = 1 + parameters + further_locals.unwrap_or(0);
        for (pc, Line { instruction, span, .. }) in lines.iter().enumerate() {
            if let (Instruction::Load(index) | Instruction::Store(index), None) =
                (instruction, further_locals)
            {
                locals = locals.max(index + 1);
            }
            limits::LOCALS.check(locals, span)?;
            limits::INSTRUCTIONS.check(pc + 1, span)?;
        }
        Ok(Self { lines, max_stack, locals })
    }

    /// Where control may go from `pc`, with a jump's target last. `None` is outside the method.
    pub(crate) fn successors(&self, pc: usize) -> impl Iterator<Item = Option<usize>> {
        let offsets = match self.lines[pc].instruction {
            Instruction::Return => [None, None],
            Instruction::Goto(offset) => [None, Some(offset)],
            Instruction::Ifcmpeq(offset) => [Some(1), Some(offset)],
            _ => [Some(1), None],
        };
        offsets.into_iter().flatten().map(move |offset| self.target(pc, offset))
    }

    pub(crate) fn target(&self, pc: usize, offset: i32) -> Option<usize> {
        pc.checked_add_signed(offset as isize).filter(|&target| target < self.lines.len())
    }
}

/// Writes a type as the papers do in a list, such as `Class A`.
pub(super) fn tagged(ty: Type<'_>) -> String {
    match ty {
        Type::Class(name) => format!("Class {name}"),
        _ => ty.to_string(),
    }
}

impl Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Instruction::*;
        let types = |it: &Signature<'_>| commas(it.parameters.iter().copied().map(tagged));
        let (name, operands) = match &self.instruction {
            Load(index) => ("Load", format!(" {index}")),
            Store(index) => ("Store", format!(" {index}")),
            LitPush(_) if self.mnemonic == Some("Aconst_null") => ("", String::new()),
            LitPush(value) => ("LitPush", format!(" {value}")),
            New(class) => ("New", format!(" {class}")),
            Getfield(field) => ("Getfield", format!(" {} {}", field.name, field.class)),
            Putfield(field) => ("Putfield", format!(" {} {}", field.name, field.class)),
            Checkcast(class) => ("Checkcast", format!(" {class}")),
            Invoke(None, it) => ("Invoke", format!(" {} [{}]", it.name, types(it))),
            Invoke(Some(class), it) => ("Invoke", format!(" {class} {} [{}]", it.name, types(it))),
            InvokeSpecial(class, it) => {
                ("Invoke-spcl", format!(" {class} ({}, [{}])", it.name, types(it)))
            }
            Return => ("Return", String::new()),
            Pop => ("Pop", String::new()),
            Dup => ("Dup", String::new()),
            Swap => ("Swap", String::new()),
            IAdd => ("IAdd", String::new()),
            ISub => ("ISub", String::new()),
            Goto(offset) => ("Goto", format!(" {offset}")),
            Ifcmpeq(offset) => ("Ifcmpeq", format!(" {offset}")),
        };
        write!(f, "{}{operands}", self.mnemonic.unwrap_or(name))
    }
}

/// Writes a compiled program. It declares no limits on the stack or the locals, so none is written.
impl Display for Program<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for class in &self.classes {
            match class.superclass {
                OBJECT => writeln!(f, "class {} {{", class.name)?,
                superclass => writeln!(f, "class {} extends {superclass} {{", class.name)?,
            }
            class.fields.iter().try_for_each(|it| writeln!(f, "    {} {};", it.ty, it.name))?;
            for method in &class.methods {
                writeln!(f, "    {} {} {{", method.result, method.signature)?;
                method.body.lines.iter().try_for_each(|line| writeln!(f, "        {line}"))?;
                writeln!(f, "    }}")?;
            }
            writeln!(f, "}}")?;
        }
        Ok(())
    }
}
