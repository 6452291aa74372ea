//! The text form: one instruction a line, an optional `N:` before it, and `//` comments.

use super::{ClassName, InitInstruction, Program};
use crate::{Error, NOWHERE, Span};

// A typing spells out every variable's type on every line, so each factor has a bound.
const MAX_INSTRUCTIONS: usize = 10_000;
const MAX_VARIABLES: usize = 64;
const MAX_NAME_LENGTH: usize = 64;

impl Program {
    pub fn parse(source: &str) -> Result<Self, Error> {
        let mut program = Self { code: Vec::new(), spans: Vec::new() };
        let mut start = 0;
        for line in source.split_inclusive(['\n', '\r']) {
            let text = line.split_once("//").map_or(line, |(code, _comment)| code);
            program.add_line(SourceSlice { text, start }.trim())?;
            start += line.len();
        }
        if program.code.is_empty() {
            return Err(Error::undecided(&NOWHERE, "a program needs at least one instruction"));
        }
        Ok(program)
    }

    fn add_line(&mut self, mut line: SourceSlice<'_>) -> Result<(), Error> {
        if line.text.is_empty() {
            return Ok(());
        }
        let address = self.code.len();
        if address == MAX_INSTRUCTIONS {
            return Err(Error::undecided(
                &line.span(),
                format!("the limit is {MAX_INSTRUCTIONS} instructions"),
            ));
        }
        if let Some((label, rest)) = line.split(|c| c == ':') {
            if label.number() != Some(address) {
                return Err(label.error(format!("expected the address {address}")));
            }
            line = rest;
        }
        self.code.push(line.instruction()?);
        self.spans.push(line.span());
        Ok(())
    }
}

/// A part of the source text, with its offset.
#[derive(Clone, Copy)]
struct SourceSlice<'a> {
    text: &'a str,
    start: usize,
}

impl SourceSlice<'_> {
    fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    fn error(self, message: impl Into<String>) -> Error {
        Error::new(&self.span(), message)
    }

    fn trim(self) -> Self {
        let blanks = self.text.len() - self.text.trim_start().len();
        Self { text: self.text.trim(), start: self.start + blanks }
    }

    fn split(self, separator: fn(char) -> bool) -> Option<(Self, Self)> {
        let (before, after) = self.text.split_once(separator)?;
        let after = Self { text: after, start: self.span().end - after.len() };
        Some((Self { text: before, ..self }.trim(), after.trim()))
    }

    fn instruction(self) -> Result<InitInstruction, Error> {
        let nothing = Self { text: "", start: self.span().end };
        let (name, operand) = self.split(char::is_whitespace).unwrap_or((self, nothing));
        let alone = |instruction| match operand.text {
            "" => Ok(instruction),
            _ => Err(operand.error(format!("`{instruction}` takes no operand"))),
        };
        match name.text {
            "inc" => alone(InitInstruction::Inc),
            "pop" => alone(InitInstruction::Pop),
            "push0" => alone(InitInstruction::Push0),
            "halt" => alone(InitInstruction::Halt),
            "load" => operand.variable().map(InitInstruction::Load),
            "store" => operand.variable().map(InitInstruction::Store),
            "if" => operand.address().map(InitInstruction::If),
            "new" => operand.class().map(InitInstruction::New),
            "init" => operand.class().map(InitInstruction::Init),
            "use" => operand.class().map(InitInstruction::Use),
            _ => {
                Err(name.error("expected inc, pop, push0, load, store, if, halt, new, init or use"))
            }
        }
    }

    fn number(self) -> Option<usize> {
        self.text.parse().ok().filter(|_| !self.text.starts_with('+'))
    }

    fn address(self) -> Result<usize, Error> {
        self.number().ok_or_else(|| self.error("expected an address"))
    }

    fn variable(self) -> Result<usize, Error> {
        let variable = self.number().ok_or_else(|| self.error("expected a variable"))?;
        if variable >= MAX_VARIABLES {
            let limit = format!(
                "the limit is {MAX_VARIABLES} variables: write a number below {MAX_VARIABLES}"
            );
            return Err(Error { is_undecided: true, ..self.error(limit) });
        }
        Ok(variable)
    }

    /// Neither `int` nor a name with `_` is allowed, so that no two types print alike.
    fn class(self) -> Result<ClassName, Error> {
        let name = self.text;
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(char::is_alphanumeric) {
            Err(self.error("expected a class: a letter, then letters and digits"))
        } else if name == "int" {
            Err(self.error("`int` is not a class"))
        } else if name.chars().count() > MAX_NAME_LENGTH {
            Err(Error::undecided(
                &self.span(),
                format!("the limit is {MAX_NAME_LENGTH} characters in a name"),
            ))
        } else {
            Ok(name.into())
        }
    }
}
