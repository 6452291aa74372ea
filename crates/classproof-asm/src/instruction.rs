//! Encodes instructions, and fills in their branches once every label is known.

use crate::bytes::{Put, Width};
use crate::data::constant;
use crate::error::Result;
use crate::labels::Labels;
use crate::opcode::{self, Operands};
use crate::pool::{Pool, Tag};
use crate::statement::{Statement, parse_number};

/// The operands of `newarray`, numbered from 4.
const ELEMENT_TYPES: [&str; 8] =
    ["boolean", "char", "float", "double", "byte", "short", "int", "long"];

/// A branch offset that is filled in once all labels are known.
struct Branch<'t> {
    target: &'t str,
    instruction: i64,
    gap: usize,
    width: Width,
    cause: Statement<'t>,
}

#[derive(Default)]
pub(crate) struct Encoder<'t> {
    pub(crate) bytes: Vec<u8>,
    /// Where the instruction being written starts.
    instruction: i64,
    branches: Vec<Branch<'t>>,
}

impl<'t> Encoder<'t> {
    pub(crate) fn pc(&self) -> i64 {
        self.bytes.len() as i64
    }

    pub(crate) fn instruction(
        &mut self,
        statement: &mut Statement<'t>,
        pool: &mut Pool,
    ) -> Result<()> {
        self.instruction = self.pc();
        match self.opcode(statement)? {
            Operands::None => {}
            Operands::Number(width) => self.number(statement, width)?,
            Operands::LocalAndIncrement => {
                self.number(statement, Width::U1)?;
                self.number(statement, Width::U1)?;
            }
            Operands::Widened => {
                self.opcode(statement)?;
                while !statement.at_end() {
                    self.number(statement, Width::U2)?;
                }
            }
            Operands::Literal { index: width, two_slots } => {
                let index = constant::read_literal(statement, two_slots, pool)?;
                self.bytes.put(width, statement.fit(index.into(), width)?);
            }
            Operands::Constant(usual) => self.bytes.put_u2(constant::read(statement, usual, pool)?),
            Operands::Branch(width) => {
                self.branch(statement.require("a label", Some)?, width, statement);
            }
            Operands::TableSwitch => self.table_switch(statement)?,
            Operands::LookupSwitch => self.lookup_switch(statement)?,
            Operands::InterfaceCall => self.interface_call(statement, pool)?,
            Operands::DynamicCall => {
                self.bytes.put_u2(constant::read(statement, Tag::InvokeDynamic, pool)?);
                self.bytes.put_u2(0);
            }
            Operands::ElementType => {
                self.bytes.push(statement.require("a primitive type", element_type)?);
            }
            Operands::ClassAndDimensions => {
                self.bytes.put_u2(constant::read(statement, Tag::Class, pool)?);
                self.number(statement, Width::U1)?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, labels: &Labels) -> Result<Vec<u8>> {
        for Branch { target, instruction, gap, width, cause } in self.branches {
            let offset = labels.resolve(target, instruction, &cause)? - instruction;
            if !width.holds_signed(offset) {
                return Err(cause.error(format!("`{target}` is too far away")));
            }
            width.store(offset, &mut self.bytes[gap..]);
        }
        Ok(self.bytes)
    }

    fn opcode(&mut self, statement: &mut Statement) -> Result<Operands> {
        let (opcode, operands) = statement.require("an instruction", opcode::lookup)?;
        self.bytes.push(opcode);
        Ok(operands)
    }

    fn number(&mut self, statement: &mut Statement, width: Width) -> Result<()> {
        self.bytes.put(width, statement.number(width)?);
        Ok(())
    }

    fn branch(&mut self, target: &'t str, width: Width, cause: &Statement<'t>) {
        let (instruction, gap) = (self.instruction, self.bytes.len());
        self.branches.push(Branch { target, instruction, gap, width, cause: *cause });
        self.bytes.put(width, 0);
    }

    /// `LOW TARGET... default TARGET`
    fn table_switch(&mut self, statement: &mut Statement<'t>) -> Result<()> {
        let low = statement.number(Width::U4)?;
        let mut targets = Vec::new();
        while !statement.eat("default") {
            targets.push(statement.require("a label or `default`", Some)?);
        }
        self.padding_and_default(statement)?;
        self.bytes.put(Width::U4, low);
        self.bytes.put(Width::U4, low + targets.len() as i64 - 1);
        for target in targets {
            self.branch(target, Width::U4, statement);
        }
        Ok(())
    }

    /// `KEY TARGET ... default TARGET`. The pairs are not sorted.
    fn lookup_switch(&mut self, statement: &mut Statement<'t>) -> Result<()> {
        let mut pairs = Vec::new();
        while !statement.eat("default") {
            pairs.push((statement.number(Width::U4)?, statement.require("a label", Some)?));
        }
        self.padding_and_default(statement)?;
        self.bytes.put(Width::U4, pairs.len() as i64);
        for (key, target) in pairs {
            self.bytes.put(Width::U4, key);
            self.branch(target, Width::U4, statement);
        }
        Ok(())
    }

    fn padding_and_default(&mut self, statement: &mut Statement<'t>) -> Result<()> {
        let default = statement.require("a label", Some)?;
        let padding = statement.option("padding", Width::U1)?.unwrap_or(0);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), padding as u8);
        self.branch(default, Width::U4, statement);
        Ok(())
    }

    fn interface_call(&mut self, statement: &mut Statement, pool: &mut Pool) -> Result<()> {
        let mut operands = *statement;
        self.bytes.put_u2(constant::read(statement, Tag::InterfaceMethodref, pool)?);
        let count = match statement.option("count", Width::U1)? {
            Some(count) => count,
            None => {
                let descriptor = std::iter::from_fn(|| operands.text().ok()).last();
                1 + argument_slots(&descriptor.unwrap_or_default())
            }
        };
        self.bytes.put(Width::U1, statement.fit(count, Width::U1)?);
        self.bytes.push(0);
        Ok(())
    }
}

fn element_type(word: &str) -> Option<u8> {
    let named = (4..).zip(ELEMENT_TYPES).find(|&(_, name)| name == word);
    named.map(|(code, _)| code).or_else(|| parse_number(word)?.try_into().ok())
}

/// The slots that a method's arguments fill; a best guess if the descriptor is malformed.
fn argument_slots(descriptor: &[u8]) -> i64 {
    let mut rest = descriptor.iter().skip_while(|&&byte| byte != b'(').skip(1);
    let mut slots = 0;
    while let Some(&first) = rest.next().filter(|&&byte| byte != b')') {
        slots += if matches!(first, b'J' | b'D') { 2 } else { 1 };
        let element = if first == b'[' { rest.find(|&&byte| byte != b'[') } else { Some(&first) };
        if element == Some(&b'L') {
            rest.find(|&&byte| byte == b';');
        }
    }
    slots
}
