//! Deliberate corruption of a finished class file.

use crate::bytes::Width;
use crate::data::items;
use crate::error::Result;
use crate::labels::Labels;
use crate::pool::Pool;
use crate::statement::Statement;

pub(crate) enum Damage {
    Patch { offset: usize, bytes: Vec<u8> },
    Truncate(usize),
    Trailing(Vec<u8>),
}

impl Damage {
    pub(crate) fn read(statement: &mut Statement, pool: &mut Pool) -> Result<Self> {
        if let Some(offset) = statement.option("patch", Width::U4)? {
            Ok(Self::Patch { offset: offset as usize, bytes: read_bytes(statement, pool)? })
        } else if let Some(count) = statement.option("truncate", Width::U4)? {
            Ok(Self::Truncate(count as usize))
        } else if statement.eat("trailing") {
            Ok(Self::Trailing(read_bytes(statement, pool)?))
        } else {
            Err(statement.expected("a member, an attribute or a constant"))
        }
    }

    /// Returns `None` if the bytes to change lie outside `file`.
    pub(crate) fn apply(self, file: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::Patch { offset, bytes } => {
                file.get_mut(offset..)?.get_mut(..bytes.len())?.copy_from_slice(&bytes);
            }
            Self::Truncate(count) => file.truncate(file.len().checked_sub(count)?),
            Self::Trailing(bytes) => file.extend(bytes),
        }
        Some(())
    }
}

fn read_bytes(statement: &mut Statement, pool: &mut Pool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    items::read(statement, Width::U1, pool, &Labels::default(), &mut bytes)?;
    Ok(bytes)
}
