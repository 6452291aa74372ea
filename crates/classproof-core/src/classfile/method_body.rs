//! A method with its code, as far as the rules need it.

use super::{Pc, PoolIndex, column};

/// A method whose format has been checked: its parameters fit `max_locals`, and its handlers lie in
/// its code and catch `Class` constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MethodBody<'a> {
    /// The method's index among the methods of its class.
    pub(crate) number: u16,
    pub(crate) descriptor: PoolIndex,
    pub(crate) is_static: bool,
    pub(crate) is_constructor: bool,
    pub(crate) max_stack: usize,
    pub(crate) max_locals: usize,
    pub(crate) bytecode: &'a [u8],
    pub(crate) handler_rows: &'a [[u8; 8]],
}

impl<'a> MethodBody<'a> {
    pub(crate) fn handlers(&self) -> impl ExactSizeIterator<Item = Handler> + use<'a> {
        self.handler_rows.iter().map(Handler::new)
    }

    /// The slots of one whole frame.
    pub(crate) fn frame_size(&self) -> usize {
        self.max_locals + self.max_stack
    }
}

/// A row of the exception table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handler {
    pub(crate) start: Pc,
    pub(crate) end: Pc,
    pub(crate) target: Pc,
    pub(crate) catch_type: Option<PoolIndex>,
}

impl Handler {
    pub(crate) fn covers(self, pc: Pc) -> bool {
        (self.start..self.end).contains(&pc)
    }

    pub(crate) fn row(self) -> [u8; 8] {
        let columns =
            [self.start.0, self.end.0, self.target.0, self.catch_type.map_or(0, |it| it.0.into())];
        columns.iter().fold(0u64, |row, &column| row << 16 | u64::from(column)).to_be_bytes()
    }

    pub(crate) fn new(row: &[u8; 8]) -> Self {
        let [start, end, target] = [0, 1, 2].map(|at| Pc(column(row, at).into()));
        Self { start, end, target, catch_type: PoolIndex(column(row, 3)).non_zero() }
    }
}
