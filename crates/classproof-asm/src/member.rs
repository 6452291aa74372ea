//! Fields and methods (JVMS 4.5 and 4.6).

use crate::bytes::Put;
use crate::code::Code;
use crate::data::{constant, items};
use crate::error::Result;
use crate::flags;
use crate::labels::Labels;
use crate::pool::{Pool, Tag};
use crate::statement::Statement;
use crate::table::Table;

pub(crate) fn read_field<'t>(
    header: &mut Statement,
    body: impl Iterator<Item = Statement<'t>>,
    pool: &mut Pool,
    out: &mut Vec<u8>,
) -> Result<()> {
    read_declaration(header, pool, out)?;
    let mut attributes = Table::default();
    for mut statement in body {
        if !statement.eat("attribute") {
            return Err(statement.expected("an attribute of the field"));
        }
        read_attribute(&mut statement, pool, &mut attributes)?;
    }
    attributes.write(out);
    Ok(())
}

pub(crate) fn read_method<'t>(
    header: &mut Statement,
    body: impl Iterator<Item = Statement<'t>>,
    pool: &mut Pool,
    out: &mut Vec<u8>,
) -> Result<()> {
    read_declaration(header, pool, out)?;
    let mut code = Code::from_limits(header)?;
    let mut attributes = Table::default();
    for mut statement in body {
        if statement.eat("attribute") {
            read_attribute(&mut statement, pool, &mut attributes)?;
        } else {
            code.get_or_insert_default().add(statement, pool)?;
        }
    }
    if let Some(code) = code {
        code.write(header, pool, attributes.new_row(header)?)?;
    }
    attributes.write(out);
    Ok(())
}

/// Reads the rest of an `attribute` statement. Outside code there are no labels.
pub(crate) fn read_attribute(
    statement: &mut Statement,
    pool: &mut Pool,
    attributes: &mut Table,
) -> Result<()> {
    let out = attributes.new_row(statement)?;
    items::read_attribute(statement, pool, &Labels::default(), out)?;
    statement.finish()
}

/// `FLAG... NAME DESCRIPTOR`
fn read_declaration(header: &mut Statement, pool: &mut Pool, out: &mut Vec<u8>) -> Result<()> {
    out.put_u2(flags::read(header));
    out.put_u2(constant::read(header, Tag::Utf8, pool)?);
    out.put_u2(constant::read(header, Tag::Utf8, pool)?);
    Ok(())
}
