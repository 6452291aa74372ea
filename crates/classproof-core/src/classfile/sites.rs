//! Turns locations into the names and source lines that a fault reports.

use super::{ClassFile, Location, Member, Pc, SourceLines};
use crate::fault::Site;

/// Finds the [`Site`] of locations in one class. It is fastest if they come method by method.
#[derive(Debug)]
pub struct Sites<'a> {
    class: &'a ClassFile,
    lines: Option<(u16, SourceLines)>,
}

impl<'a> Sites<'a> {
    pub fn new(class: &'a ClassFile) -> Self {
        Self { class, lines: None }
    }

    pub fn at(&mut self, location: Location) -> Site {
        let pool = self.class.pool();
        let method = Member::new(pool, &self.class.layout.methods[usize::from(location.method)]);
        if self.lines.as_ref().is_none_or(|(known, _)| *known != location.method) {
            self.lines = method.code().map(|code| (location.method, SourceLines::of(&code, pool)));
        }
        let [method, descriptor] = method.identity();
        Site {
            method,
            descriptor,
            pc: Some(location.pc),
            line: self.lines.as_ref().and_then(|(_, lines)| lines.line_at(Pc(location.pc))),
        }
    }
}
