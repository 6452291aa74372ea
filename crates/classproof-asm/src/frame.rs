//! Stack map frames (JVMS 4.7.4), exactly as written: none is ever computed.

use crate::bytes::{Put, Width};
use crate::data::constant;
use crate::error::Result;
use crate::labels::Labels;
use crate::pool::{Pool, Tag};
use crate::statement::Statement;
use crate::table::Table;

const MAX_SHORT_DELTA: u16 = 63;
const SAME_LOCALS_1_STACK_ITEM: u8 = 64;
const SAME_LOCALS_1_STACK_ITEM_EXTENDED: u8 = 247;
/// Chop frames count down from here, and append frames up.
const SAME_FRAME_EXTENDED: u8 = 251;
const FULL_FRAME: u8 = 255;

/// The verification types that have no operand, in order of tag.
const SIMPLE_TYPES: [&str; 7] = ["top", "int", "float", "double", "long", "null", "uninit_this"];
const OBJECT: u8 = 7;
const UNINITIALIZED: u8 = 8;

#[derive(Default)]
pub(crate) struct Frames {
    pub(crate) table: Table,
    /// The offset that a delta of zero would name.
    next_pc: i64,
}

impl Frames {
    /// Reads what follows `frame` in a statement that stands at `here`.
    pub(crate) fn read(
        &mut self,
        statement: &mut Statement,
        here: i64,
        pool: &mut Pool,
        labels: &Labels,
    ) -> Result<()> {
        let pc = if statement.eat("at") { labels.read(statement, here)? } else { here };
        let delta = u16::try_from(pc - self.next_pc)
            .map_err(|_| statement.error("frames must be at increasing offsets"))?;
        self.next_pc = pc + 1;
        let out = self.table.new_row(statement)?;
        let mut types = TypeReader { here, pool, labels };

        if statement.eat("same") {
            let extended = statement.eat("extended") || delta > MAX_SHORT_DELTA;
            let has_stack = statement.eat("stack");
            match (extended, has_stack) {
                (false, false) => out.push(delta as u8),
                (false, true) => out.push(SAME_LOCALS_1_STACK_ITEM + delta as u8),
                (true, false) => put_header(SAME_FRAME_EXTENDED, delta, out),
                (true, true) => put_header(SAME_LOCALS_1_STACK_ITEM_EXTENDED, delta, out),
            }
            if has_stack {
                types.one(statement, out)?;
            }
        } else if statement.eat("chop") {
            let count = statement.number(Width::U1)?;
            put_header(SAME_FRAME_EXTENDED - one_to_three(count, statement)?, delta, out);
        } else if statement.eat("append") {
            let locals = types.list(statement)?;
            let count = one_to_three(locals.len().into(), statement)?;
            put_header(SAME_FRAME_EXTENDED + count, delta, out);
            out.extend_from_slice(locals.rows());
        } else {
            put_header(FULL_FRAME, delta, out);
            for part in ["locals", "stack"] {
                let list =
                    if statement.eat(part) { types.list(statement)? } else { Table::default() };
                list.write(out);
            }
        }
        Ok(())
    }
}

fn put_header(frame_type: u8, delta: u16, out: &mut Vec<u8>) {
    out.push(frame_type);
    out.put_u2(delta);
}

fn one_to_three(count: i64, cause: &Statement) -> Result<u8> {
    match count {
        1..=3 => Ok(count as u8),
        _ => Err(cause.error("`chop` and `append` take one to three locals")),
    }
}

struct TypeReader<'a> {
    here: i64,
    pool: &'a mut Pool,
    labels: &'a Labels<'a>,
}

impl TypeReader<'_> {
    fn list(&mut self, statement: &mut Statement) -> Result<Table> {
        let mut types = Table::default();
        while !statement.at_end() && statement.peek_word() != Some("stack") {
            self.one(statement, types.new_row(statement)?)?;
        }
        Ok(types)
    }

    fn one(&mut self, statement: &mut Statement, out: &mut Vec<u8>) -> Result<()> {
        if let Some(tag) =
            statement.eat_with(|word| SIMPLE_TYPES.iter().position(|&name| name == word))
        {
            out.push(tag as u8);
        } else if let Some(position) = statement.eat_with(|word| word.strip_prefix("uninit@")) {
            let pc = self.labels.resolve(position, self.here, statement)?;
            out.push(UNINITIALIZED);
            out.put(Width::U2, statement.fit(pc, Width::U2)?);
        } else {
            out.push(OBJECT);
            out.put_u2(constant::read(statement, Tag::Class, self.pool)?);
        }
        Ok(())
    }
}
