//! The `Code` attribute and the tables in it (JVMS 4.7.3, and 4.7.12 to 4.7.14).

use alloc::vec::Vec;

use super::attributes::{Attribute, Place};
use super::mutf8::Text;
use super::pool_check::{PoolChecker, Role};
use super::reader::column;
use super::{PoolIndex, Reader, Tag};
use crate::bytecode::Pc;
use crate::fault::Fault;
use crate::require;

/// A run of bytes in the class file.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    /// The bytes that `reader` has just passed.
    fn behind(reader: &Reader<'_>, length: usize) -> Self {
        Self { start: (reader.offset() - length) as u32, length: length as u32 }
    }

    fn ahead(reader: &Reader<'_>) -> Self {
        Self { start: reader.offset() as u32, length: reader.rest().len() as u32 }
    }

    fn of(self, file: &[u8]) -> &[u8] {
        &file[self.start as usize..][..self.length as usize]
    }
}

#[derive(Clone, Debug)]
pub(super) struct CodeInfo {
    max_stack: u16,
    max_locals: u16,
    bytecode: Span,
    handlers: Span,
    stack_map: Span,
    /// Nearly always at most one table, which then needs no allocation.
    variables: Span,
    more_variables: Vec<Span>,
}

impl CodeInfo {
    pub(super) fn view<'a>(&'a self, file: &'a [u8]) -> Code<'a> {
        Code {
            max_stack: self.max_stack.into(),
            max_locals: self.max_locals.into(),
            bytecode: self.bytecode.of(file),
            stack_map: self.stack_map.of(file),
            handlers: self.handlers.of(file).as_chunks().0,
            info: self,
            file,
        }
    }

    fn variable_rows<'a>(&'a self, file: &'a [u8]) -> impl Iterator<Item = &'a VariableRow> {
        let tables = core::iter::once(&self.variables).chain(&self.more_variables);
        tables.flat_map(|table| table.of(file).as_chunks().0)
    }
}

/// The body of a method.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Code<'a> {
    pub(crate) max_stack: usize,
    pub(crate) max_locals: usize,
    pub(crate) bytecode: &'a [u8],
    /// The body of `StackMapTable`, unchecked. Empty if there is none.
    pub(crate) stack_map: &'a [u8],
    handlers: &'a [[u8; 8]],
    info: &'a CodeInfo,
    file: &'a [u8],
}

impl<'a> Code<'a> {
    pub(crate) fn handlers(&self) -> impl ExactSizeIterator<Item = Handler> + use<'a> {
        self.handlers.iter().map(Handler::new)
    }

    /// Where each row of `LocalVariableTable` starts and ends.
    pub(crate) fn variable_scopes(&self) -> impl Iterator<Item = (Pc, Pc)> + use<'a> {
        self.info.variable_rows(self.file).map(scope)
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
    fn new(row: &[u8; 8]) -> Self {
        let [start, end, target] = [0, 1, 2].map(|at| Pc(column(row, at).into()));
        Self { start, end, target, catch_type: PoolIndex(column(row, 3)).non_zero() }
    }
}

/// Start, length, name, descriptor or signature, and slot.
type VariableRow = [u8; 10];

fn scope(row: &VariableRow) -> (Pc, Pc) {
    let start = u32::from(column(row, 0));
    (Pc(start), Pc(start + u32::from(column(row, 1))))
}

/// What tells one variable from another: every column but its type.
fn identity(row: &VariableRow) -> u64 {
    [0, 1, 2, 4].iter().fold(0, |key, &at| key << 16 | u64::from(column(row, at)))
}

impl<'a> PoolChecker<'a> {
    pub(super) fn code(
        &mut self,
        mut body: Reader<'a>,
        parameter_slots: usize,
    ) -> Result<CodeInfo, Fault> {
        let (max_stack, max_locals, length) = (body.u16()?, body.u16()?, body.u32()?);
        require!(matches!(length, 1..=65535), MethodBody, "{length} bytes of code, not 1 to 65535");
        require!(
            parameter_slots <= max_locals.into(),
            MethodBody,
            "the parameters take {parameter_slots} locals, but max_locals is {max_locals}"
        );
        body.bytes(length as usize)?;
        let bytecode = Span::behind(&body, length as usize);
        let rows = body.table::<8>()?;
        rows.iter().try_for_each(|row| self.handler(Handler::new(row), Pc(length)))?;
        let mut code = CodeInfo {
            max_stack,
            max_locals,
            bytecode,
            handlers: Span::behind(&body, size_of_val(rows)),
            stack_map: Span::default(),
            variables: Span::default(),
            more_variables: Vec::new(),
        };

        let mut generic_variables: Vec<&[VariableRow]> = Vec::new();
        self.attributes(&mut body, Place::Code, |this, attribute, mut body| {
            match attribute {
                Attribute::LineNumberTable => {
                    let last = body.table::<4>()?.iter().map(|row| column(row, 0)).max();
                    let last = u32::from(last.unwrap_or(0));
                    require!(last < length, DebugTable, "a line starts at {last}, past the code");
                }
                Attribute::LocalVariableTable => {
                    let rows = body.table()?;
                    rows.iter().try_for_each(|row| this.variable(row, &code, true))?;
                    let table = Span::behind(&body, size_of_val(rows));
                    match code.variables.length {
                        0 => code.variables = table,
                        _ => code.more_variables.push(table),
                    }
                }
                Attribute::LocalVariableTypeTable => {
                    let rows = body.table()?;
                    rows.iter().try_for_each(|row| this.variable(row, &code, false))?;
                    generic_variables.push(rows);
                }
                _ => {
                    code.stack_map = Span::ahead(&body);
                    return Ok(());
                }
            }
            body.finish()
        })?;
        if code.variables.length > 0 && self.version.major >= 49 {
            self.match_variables(&code, &generic_variables)?;
        }
        body.finish().map(|()| code)
    }

    fn handler(&self, handler: Handler, code_end: Pc) -> Result<(), Fault> {
        let Handler { start, end, target, catch_type } = handler;
        require!(
            start < end && end <= code_end && target < code_end,
            HandlerRange,
            "the handler at {target} for {start} to {end} does not fit {code_end} bytes of code"
        );
        catch_type.map_or(Ok(()), |index| self.pool.expect(index, Tag::Class).map(drop))
    }

    #[inline]
    fn variable(
        &mut self,
        row: &VariableRow,
        code: &CodeInfo,
        has_descriptor: bool,
    ) -> Result<(), Fault> {
        let name = Text(self.text(PoolIndex(column(row, 2)), Role::FieldName)?);
        let ty = PoolIndex(column(row, 3));
        let is_wide = if has_descriptor {
            matches!(self.text(ty, Role::FieldDescriptor)?, b"J" | b"D")
        } else {
            self.pool.expect(ty, Tag::Utf8)?;
            false
        };
        let ((start, end), code_end) = (scope(row), Pc(code.bytecode.length));
        require!(
            start < code_end && end <= code_end,
            DebugTable,
            "the scope of {name}, {start} to {end}, does not fit {code_end} bytes of code"
        );
        let (slot, max_locals) = (column(row, 4), code.max_locals);
        require!(
            slot.saturating_add(is_wide.into()) < max_locals,
            DebugTable,
            "{name} is in local {slot}, but max_locals is {max_locals}"
        );
        Ok(())
    }

    /// Requires that no variable is listed twice, and each generic one is listed as a plain one.
    fn match_variables(
        &mut self,
        code: &CodeInfo,
        generic: &[&[VariableRow]],
    ) -> Result<(), Fault> {
        let pool = self.pool;
        let name = |key: u64| Text(pool.utf8(PoolIndex((key >> 16) as u16)));
        let keys = &mut self.variable_keys;
        keys.clear();
        code.variable_rows(pool.file()).for_each(|row| keys.push((identity(row), false)));
        keys.sort_unstable_by_key(|&(key, _)| key);
        for pair in keys.windows(2) {
            let key = pair[0].0;
            require!(key != pair[1].0, DebugTable, "LocalVariableTable lists {} twice", name(key));
        }
        for key in generic.iter().copied().flatten().map(identity) {
            let found = keys.binary_search_by_key(&key, |&(key, _)| key);
            let is_first = found.is_ok_and(|at| !core::mem::replace(&mut keys[at].1, true));
            require!(
                is_first,
                DebugTable,
                "{} in LocalVariableTypeTable has no row of its own in LocalVariableTable",
                name(key)
            );
        }
        Ok(())
    }
}
