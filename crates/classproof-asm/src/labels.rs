//! Positions in a method's code.

use std::collections::HashMap;

use crate::error::Result;
use crate::statement::Statement;

#[derive(Default)]
pub(crate) struct Labels<'t>(HashMap<&'t str, i64>);

impl<'t> Labels<'t> {
    pub(crate) fn define(&mut self, name: &'t str, pc: i64, cause: &Statement) -> Result<()> {
        match self.0.insert(name, pc) {
            None => Ok(()),
            Some(_) => Err(cause.error(format!("label `{name}` is defined twice"))),
        }
    }

    /// The offset that `position` names: `12`, `label`, `label+1` or `label-1`.
    /// A bare `+1` or `-1` counts from `here`.
    pub(crate) fn resolve(&self, position: &str, here: i64, cause: &Statement) -> Result<i64> {
        let (base, distance) =
            position.split_at(position.find(['+', '-']).unwrap_or(position.len()));
        let base = match base {
            "" => Some(here),
            _ => self.0.get(base).copied().or_else(|| base.parse::<i32>().ok().map(i64::from)),
        };
        let distance = if distance.is_empty() { Some(0) } else { distance.parse::<i32>().ok() };
        match (base, distance) {
            (Some(base), Some(distance)) => Ok(base + i64::from(distance)),
            _ => Err(cause.error(format!("unknown label `{position}`"))),
        }
    }

    /// Reads a position and resolves it.
    pub(crate) fn read(&self, statement: &mut Statement, here: i64) -> Result<i64> {
        self.resolve(statement.require("a label", Some)?, here, statement)
    }
}
