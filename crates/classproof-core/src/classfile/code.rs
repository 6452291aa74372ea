//! The `Code` attribute and the tables in it (JVMS 4.7.3, and 4.7.12 to 4.7.14).

use alloc::vec::Vec;
use core::ops::Range;

use super::attributes::{AttributeKind, Place};
use super::pool_check::{FormatChecker, Utf8Role};
use super::{Handler, Pc, Pool, PoolIndex, Reader, Tag, attributes_at, column};
use crate::fault::Fault;
use crate::mutf8::Text;
use crate::policy::Leniency;
use crate::require;

/// A run of bytes in the class file.
#[derive(Clone, Copy, Debug, Default)]
struct ByteRange {
    start: u32,
    length: u32,
}

impl ByteRange {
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

#[derive(Clone, Debug, Default)]
pub(super) struct CodeInfo {
    max_stack: u16,
    max_locals: u16,
    /// The least `max_locals` that the parameters and the debug tables need.
    least_locals: u16,
    /// Whether the attribute passed the checks only because of [`Leniency::Repair`].
    is_malformed: bool,
    has_short_header: bool,
    bytecode: ByteRange,
    handlers: ByteRange,
    stack_map: ByteRange,
    /// The first `LocalVariableTable`. There is seldom another, so this saves an allocation.
    variables: ByteRange,
    more_variables: Vec<ByteRange>,
}

impl CodeInfo {
    pub(super) fn view<'a>(&'a self, file: &'a [u8]) -> Code<'a> {
        Code {
            max_stack: self.max_stack.into(),
            max_locals: self.max_locals.into(),
            bytecode: self.bytecode.of(file),
            stack_map: self.stack_map.of(file),
            handler_rows: self.handlers.of(file).as_chunks().0,
            info: self,
            file,
        }
    }

    fn variable_tables<'a>(&'a self, file: &'a [u8]) -> impl Iterator<Item = &'a [VariableRow]> {
        let tables = core::iter::once(&self.variables).chain(&self.more_variables);
        tables.map(|table| table.of(file).as_chunks().0)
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
    pub(crate) handler_rows: &'a [[u8; 8]],
    info: &'a CodeInfo,
    file: &'a [u8],
}

impl<'a> Code<'a> {
    /// The name and the content of each attribute of the code.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (PoolIndex, &'a [u8])> + use<'a> {
        attributes_at(self.file, self.attributes_offset()).map(|it| (it.name, it.content))
    }

    pub(crate) fn attribute(&self, pool: Pool<'a>, name: &[u8]) -> Option<&'a [u8]> {
        pool.attribute(self.attributes_offset(), name)
    }

    fn attributes_offset(&self) -> usize {
        (self.info.handlers.start + self.info.handlers.length) as usize
    }

    /// The range of the `Code` attribute in the file, starting at `attribute_length`.
    pub(crate) fn extent(&self) -> Range<usize> {
        let header = if self.info.has_short_header { 4 } else { 8 };
        let start = self.info.bytecode.start as usize - header - 4;
        let length = self.file[start..].first_chunk().map_or(0, |&it| u32::from_be_bytes(it));
        start..start + 4 + length as usize
    }

    /// Gives a new attribute, from `attribute_length` on, the kind of header that this one has.
    /// Returns `None` if its maxima do not fit that.
    pub(crate) fn with_same_header(&self, mut attribute: Vec<u8>) -> Option<Vec<u8>> {
        if self.info.has_short_header {
            let &[0, max_stack, 0, max_locals, 0, 0, high, low] = attribute.get(4..12)? else {
                return None;
            };
            let length = (attribute.len() as u32 - 8).to_be_bytes();
            attribute.splice(..12, length.into_iter().chain([max_stack, max_locals, high, low]));
        }
        Some(attribute)
    }

    /// The attribute with the usual header, from `attribute_length` on, if it has the short one.
    pub(crate) fn with_usual_header(&self) -> Option<Vec<u8>> {
        let attribute = self.info.has_short_header.then(|| &self.file[self.extent()])?;
        let (&[.., max_stack, max_locals, high, low], rest) = attribute.split_first_chunk::<8>()?;
        let length = (attribute.len() as u32).to_be_bytes();
        Some([&length[..], &[0, max_stack, 0, max_locals, 0, 0, high, low], rest].concat())
    }

    pub(crate) fn least_locals(&self) -> usize {
        self.info.least_locals.into()
    }

    pub(crate) fn is_malformed(&self) -> bool {
        self.info.is_malformed
    }

    pub(crate) fn handlers(&self) -> impl ExactSizeIterator<Item = Handler> + use<'a> {
        self.handler_rows.iter().map(Handler::new)
    }

    /// Calls `visit` with the start and the end of each row of `LocalVariableTable`.
    #[inline]
    pub(crate) fn try_for_each_scope<E>(
        &self,
        mut visit: impl FnMut(Pc, Pc) -> Result<(), E>,
    ) -> Result<(), E> {
        self.info.variable_tables(self.file).try_for_each(|rows| {
            rows.iter().map(variable_scope).try_for_each(|(start, end)| visit(start, end))
        })
    }
}

/// A row of a local variable table: start, length, name, descriptor or signature, and slot.
pub(crate) type VariableRow = [u8; 10];

/// The start and the end of a variable's scope.
pub(crate) fn variable_scope(row: &VariableRow) -> (Pc, Pc) {
    let start = u32::from(column(row, 0));
    (Pc(start), Pc(start + u32::from(column(row, 1))))
}

/// What tells one variable from another: every column but its type.
pub(crate) fn variable_identity(row: &VariableRow) -> u64 {
    let &[a, b, c, d, e, f, _, _, g, h] = row;
    u64::from_be_bytes([a, b, c, d, e, f, g, h])
}

impl<'a> FormatChecker<'a> {
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        body: Reader<'a>,
        parameter_slots: usize,
        code: &mut CodeInfo,
    ) -> Result<(), Fault> {
        code.has_short_header = self.policy.short_code_header;
        self.read_code(body, parameter_slots, code).map_err(|fault| match code.has_short_header {
            true => {
                fault.within(format_args!("read with the short header that it has before 45.3"))
            }
            false => fault,
        })
    }

    #[inline(always)]
    fn read_code(
        &mut self,
        mut body: Reader<'a>,
        parameter_slots: usize,
        code: &mut CodeInfo,
    ) -> Result<(), Fault> {
        let head: [u8; 8] = if code.has_short_header {
            let [max_stack, max_locals, high, low] = body.array()?;
            [0, max_stack, 0, max_locals, 0, 0, high, low]
        } else {
            body.array()?
        };
        let (max_stack, max_locals) = (column(&head, 0), column(&head, 1));
        let length = u32::from(column(&head, 2)) << 16 | u32::from(column(&head, 3));
        require!(matches!(length, 1..=65535), MethodBody, "{length} bytes of code, not 1 to 65535");
        require!(
            parameter_slots <= self.allowed_locals(max_locals),
            MethodBody,
            "the parameters take {parameter_slots} locals, but max_locals is {max_locals}"
        );
        (code.max_stack, code.max_locals) = (max_stack, max_locals);
        code.least_locals = parameter_slots as u16;
        body.bytes(length as usize)?;
        code.bytecode = ByteRange::behind(&body, length as usize);
        let rows = body.table::<8>()?;
        rows.iter().try_for_each(|row| self.handler(Handler::new(row), Pc(length)))?;
        code.handlers = ByteRange::behind(&body, size_of_val(rows));

        let mut variables = Variables::default();
        self.attributes(&mut body, Place::Code, |this, attribute, mut body| {
            match attribute {
                AttributeKind::LineNumberTable => {
                    for start in body.table::<4>()?.iter().map(|row| u32::from(column(row, 0))) {
                        require!(
                            start < length,
                            DebugTable,
                            "a line starts at {start}, past the code"
                        );
                    }
                }
                AttributeKind::LocalVariableTable => {
                    let rows = body.table()?;
                    this.variables(rows, code, Some(&mut variables))?;
                    let table = ByteRange::behind(&body, size_of_val(rows));
                    match code.variables.length {
                        0 => code.variables = table,
                        _ => code.more_variables.push(table),
                    }
                }
                AttributeKind::LocalVariableTypeTable => {
                    let rows = body.table()?;
                    this.variables(rows, code, None)?;
                    this.generic_variables.extend(rows.iter().map(variable_identity));
                }
                _ => {
                    code.is_malformed |= code.stack_map.start != 0;
                    code.stack_map = ByteRange::ahead(&body);
                    return Ok(());
                }
            }
            body.finish()
        })?;
        code.is_malformed |= code.least_locals > max_locals;
        code.max_locals = max_locals.max(code.least_locals);
        if variables.may_repeat || !self.generic_variables.is_empty() {
            self.match_variables(code)?;
        }
        body.finish()
    }

    #[inline(always)]
    fn allowed_locals(&self, max_locals: u16) -> usize {
        if self.policy.leniency == Leniency::Repair { u16::MAX } else { max_locals }.into()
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

    /// Checks the rows of a local variable table. `plain` is `Some` for `LocalVariableTable`, whose
    /// types are descriptors.
    #[inline(always)]
    fn variables(
        &mut self,
        rows: &[VariableRow],
        code: &mut CodeInfo,
        mut plain: Option<&mut Variables>,
    ) -> Result<(), Fault> {
        let (code_end, max_locals) = (Pc(code.bytecode.length), code.max_locals);
        for row in rows {
            let (name, ty, slot) =
                (PoolIndex(column(row, 2)), PoolIndex(column(row, 3)), column(row, 4));
            self.require(name, Utf8Role::FieldName)?;
            let slots = if let Some(variables) = &mut plain {
                variables.note(slot.wrapping_add(column(row, 0)));
                self.require(ty, Utf8Role::FieldDescriptor)?;
                self.slots(ty)
            } else {
                self.pool.expect(ty, Tag::Utf8).map(|_| 1)?
            };
            let (start, end) = variable_scope(row);
            require!(
                start < code_end && end <= code_end,
                DebugTable,
                "the scope of {}, {start} to {end}, does not fit {code_end} bytes of code",
                Text(self.pool.utf8(name))
            );
            require!(
                usize::from(slot) + usize::from(slots) <= self.allowed_locals(max_locals),
                DebugTable,
                "{} is in local {slot}, but max_locals is {max_locals}",
                Text(self.pool.utf8(name))
            );
            code.least_locals = code.least_locals.max(slot + slots);
        }
        Ok(())
    }

    /// Requires that no variable is listed twice, and each generic one is listed as a plain one.
    #[inline(never)]
    fn match_variables(&mut self, code: &CodeInfo) -> Result<(), Fault> {
        let (pool, plain, generic) =
            (self.pool, &mut self.plain_variables, &mut self.generic_variables);
        let name = |key: u64| Text(pool.utf8(PoolIndex((key >> 16) as u16)));
        plain.clear();
        for rows in code.variable_tables(pool.file()) {
            plain.extend(rows.iter().map(variable_identity));
        }
        if !plain.is_empty() && self.version.major >= 49 {
            for keys in [&mut *plain, &mut *generic] {
                keys.sort_unstable();
                for pair in keys.windows(2) {
                    require!(
                        pair[0] != pair[1],
                        DebugTable,
                        "the local variable {} is listed twice",
                        name(pair[0])
                    );
                }
            }
            let mut rest = plain.iter();
            for &key in generic.iter() {
                require!(
                    rest.any(|&it| it == key),
                    DebugTable,
                    "{} is in LocalVariableTypeTable but not in LocalVariableTable",
                    name(key)
                );
            }
        }
        generic.clear();
        Ok(())
    }
}

/// A quick filter that usually shows that no variable of a method is listed twice.
#[derive(Debug, Default)]
struct Variables {
    seen: u64,
    may_repeat: bool,
}

impl Variables {
    fn note(&mut self, digest: u16) {
        let bit = 1 << (digest % 64);
        self.may_repeat |= self.seen & bit != 0;
        self.seen |= bit;
    }
}
