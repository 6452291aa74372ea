//! Free-form bytes: the contents of attributes and of every escape to raw data.

use super::constant;
use crate::bytes::{Put, Width};
use crate::error::Result;
use crate::labels::Labels;
use crate::pool::{Pool, Tag};
use crate::statement::{Statement, parse_number};

/// Appends items up to the end of the statement or braces. Numbers start out `width` wide.
pub(crate) fn read(
    statement: &mut Statement,
    mut width: Width,
    pool: &mut Pool,
    labels: &Labels,
    out: &mut Vec<u8>,
) -> Result<()> {
    while !statement.at_end() {
        if let Some(next_width) = statement.eat_with(parse_width) {
            width = next_width;
        } else if let Some(number) = statement.eat_with(parse_number) {
            out.put(width, statement.fit(number, width)?);
        } else if let Some(positions) = statement.eat_with(|word| word.strip_prefix('@')) {
            put_position_or_range(positions, statement, labels, out)?;
        } else if statement.braced(|inner| read_braced(inner, pool, labels, out))?.is_none() {
            out.put_u2(constant::read(statement, Tag::Utf8, pool)?);
        }
    }
    Ok(())
}

/// Appends a whole attribute, from `NAME [length N] ITEM...`.
pub(crate) fn read_attribute(
    statement: &mut Statement,
    pool: &mut Pool,
    labels: &Labels,
    out: &mut Vec<u8>,
) -> Result<()> {
    out.put_u2(constant::read(statement, Tag::Utf8, pool)?);
    let claimed_length = statement.option("length", Width::U4)?;
    let mut contents = Vec::new();
    read(statement, Width::U2, pool, labels, &mut contents)?;
    out.put(Width::U4, claimed_length.unwrap_or(contents.len() as i64));
    out.extend_from_slice(&contents);
    Ok(())
}

fn read_braced(
    statement: &mut Statement,
    pool: &mut Pool,
    labels: &Labels,
    out: &mut Vec<u8>,
) -> Result<()> {
    if statement.eat("attribute") {
        return read_attribute(statement, pool, labels, out);
    }
    out.put_u2(constant::read_kind_and_parts(statement, pool)?);
    Ok(())
}

/// A range `from..to` becomes a start and a length, as in `LocalVariableTable`.
fn put_position_or_range(
    positions: &str,
    cause: &Statement,
    labels: &Labels,
    out: &mut Vec<u8>,
) -> Result<()> {
    let mut previous = 0;
    for position in positions.splitn(2, "..") {
        let pc = labels.resolve(position, 0, cause)?;
        out.put(Width::U2, cause.fit(pc - previous, Width::U2)?);
        previous = pc;
    }
    Ok(())
}

fn parse_width(word: &str) -> Option<Width> {
    match word {
        "u1" => Some(Width::U1),
        "u2" => Some(Width::U2),
        "u4" => Some(Width::U4),
        _ => None,
    }
}
