//! The `Code` attribute: a method's instructions, handlers, frames and nested attributes.

use crate::bytes::{Put, Width};
use crate::data::{constant, items};
use crate::error::Result;
use crate::frame::Frames;
use crate::instruction::Encoder;
use crate::labels::Labels;
use crate::pool::{Pool, Tag};
use crate::statement::Statement;
use crate::table::Table;

/// The default for `max_stack` and `max_locals`, which suits any test that is not about them.
const DEFAULT_LIMIT: i64 = 16;

/// Statements that may name labels that are still to come.
#[derive(Clone, Copy)]
enum Deferred {
    Catch,
    Frame,
    Attribute,
}

impl Deferred {
    fn from_keyword(word: &str) -> Option<Self> {
        match word {
            "catch" => Some(Self::Catch),
            "frame" => Some(Self::Frame),
            "code_attribute" => Some(Self::Attribute),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Code<'t> {
    max_stack: Option<i64>,
    max_locals: Option<i64>,
    encoder: Encoder<'t>,
    labels: Labels<'t>,
    /// The deferred statements, each with its offset in the code.
    deferred: Vec<(Deferred, i64, Statement<'t>)>,
}

impl<'t> Code<'t> {
    /// Reads `[stack N] [locals N]`. Giving either asks for code, even of no bytes.
    pub(crate) fn from_limits(header: &mut Statement) -> Result<Option<Self>> {
        let max_stack = header.option("stack", Width::U2)?;
        let max_locals = header.option("locals", Width::U2)?;
        Ok(max_stack.or(max_locals).map(|_| Self { max_stack, max_locals, ..Self::default() }))
    }

    pub(crate) fn add(&mut self, mut statement: Statement<'t>, pool: &mut Pool) -> Result<()> {
        let pc = self.encoder.pc();
        while let Some(label) = statement.eat_with(|word| word.strip_suffix(':')) {
            self.labels.define(label, pc, &statement)?;
        }
        if let Some(kind) = statement.eat_with(Deferred::from_keyword) {
            self.deferred.push((kind, pc, statement));
            return Ok(());
        }
        for _ in 0..statement.option("repeat", Width::U2)?.unwrap_or(1) {
            self.emit(statement, pool)?;
        }
        Ok(())
    }

    fn emit(&mut self, mut statement: Statement<'t>, pool: &mut Pool) -> Result<()> {
        if statement.eat("raw") {
            items::read(&mut statement, Width::U1, pool, &self.labels, &mut self.encoder.bytes)?;
        } else if !statement.at_end() {
            self.encoder.instruction(&mut statement, pool)?;
        }
        statement.finish()
    }

    /// Appends the whole attribute.
    pub(crate) fn write(
        self,
        method: &Statement,
        pool: &mut Pool,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let labels = &self.labels;
        let (mut handlers, mut attributes) = (Table::default(), Table::default());
        let mut frames = Frames::default();
        for (kind, here, mut statement) in self.deferred {
            let statement = &mut statement;
            match kind {
                Deferred::Catch => {
                    read_handler(statement, here, pool, labels, handlers.new_row(statement)?)?;
                }
                Deferred::Frame => frames.read(statement, here, pool, labels)?,
                Deferred::Attribute => {
                    items::read_attribute(statement, pool, labels, attributes.new_row(statement)?)?;
                }
            }
            statement.finish()?;
        }
        if frames.table.len() > 0 {
            let name = pool.utf8(b"StackMapTable", method)?;
            frames.table.write_as_attribute(name, attributes.new_row(method)?);
        }

        let mut contents = Vec::new();
        contents.put(Width::U2, self.max_stack.unwrap_or(DEFAULT_LIMIT));
        contents.put(Width::U2, self.max_locals.unwrap_or(DEFAULT_LIMIT));
        contents.put_sized(&self.encoder.finish(labels)?);
        handlers.write(&mut contents);
        attributes.write(&mut contents);
        out.put_u2(pool.utf8(b"Code", method)?);
        out.put_sized(&contents);
        Ok(())
    }
}

/// `FROM TO HANDLER [CLASS]`
fn read_handler(
    statement: &mut Statement,
    here: i64,
    pool: &mut Pool,
    labels: &Labels,
    out: &mut Vec<u8>,
) -> Result<()> {
    for _ in 0..3 {
        let pc = labels.read(statement, here)?;
        out.put(Width::U2, statement.fit(pc, Width::U2)?);
    }
    out.put_u2(if statement.at_end() { 0 } else { constant::read(statement, Tag::Class, pool)? });
    Ok(())
}
