//! A `Code` attribute that can be changed and written out.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use crate::classfile::writer::Writer;
use crate::classfile::{Code, Handler, Pc, Pool, PoolIndex};
use crate::violation::{Check, Violation};

pub(super) const LINES: &[u8] = b"LineNumberTable";
pub(super) const VARIABLES: [&[u8]; 2] = [b"LocalVariableTable", b"LocalVariableTypeTable"];
const NOP: u8 = 0x00;
const ATHROW: u8 = 0xBF;

#[derive(Clone, Debug)]
pub(super) struct Body<'c> {
    pub(super) max_stack: usize,
    pub(super) max_locals: usize,
    pub(super) bytecode: Cow<'c, [u8]>,
    pub(super) handlers: Cow<'c, [[u8; 8]]>,
    pub(super) attributes: Vec<Attribute<'c>>,
}

#[derive(Clone, Debug)]
pub(super) struct Attribute<'c> {
    pub(super) index: PoolIndex,
    pub(super) name: &'c [u8],
    pub(super) content: Cow<'c, [u8]>,
}

impl<'c> Body<'c> {
    pub(super) fn of(code: &Code<'c>, pool: Pool<'c>) -> Self {
        let attribute = |(index, content): (PoolIndex, &'c [u8])| Attribute {
            index,
            name: pool.utf8(index),
            content: content.into(),
        };
        Self {
            max_stack: code.max_stack,
            max_locals: code.max_locals,
            bytecode: code.bytecode.into(),
            handlers: code.handler_rows.into(),
            attributes: code.attributes().map(attribute).collect(),
        }
    }

    /// A view of the body that the drivers can check. Its debug tables are those of `original`.
    pub(super) fn code<'s>(&'s self, original: &Code<'s>) -> Code<'s> {
        let mut code = *original;
        (code.max_stack, code.max_locals) = (self.max_stack, self.max_locals);
        (code.bytecode, code.handler_rows, code.stack_map) = (&self.bytecode, &self.handlers, &[]);
        code
    }

    /// Replaces each range of dead code with `nop`s and an `athrow`, which need no local and no
    /// successor. The ranges are cut out of the exception table, since their frames would not fit
    /// the handlers'.
    pub(super) fn blank(&mut self, dead: &[Range<Pc>]) -> Check {
        for stretch in dead {
            let bytes =
                &mut self.bytecode.to_mut()[stretch.start.as_usize()..stretch.end.as_usize()];
            bytes.fill(NOP);
            bytes[bytes.len() - 1] = ATHROW;
        }
        let mut rows = Vec::new();
        for handler in self.handlers.iter().map(Handler::new) {
            let mut start = handler.start;
            let later = &dead[dead.partition_point(|stretch| stretch.end <= start)..];
            for stretch in later
                .iter()
                .take_while(|it| it.start < handler.end)
                .chain([&(handler.end..handler.end)])
            {
                rows.extend(
                    (start < stretch.start)
                        .then(|| Handler { start, end: stretch.start, ..handler }.row()),
                );
                start = stretch.end;
            }
            require_room(rows.len())?;
        }
        if rows.len() != self.handlers.len() {
            // They refer to the rows by number.
            self.attributes.retain(|it| !it.name.ends_with(b"TypeAnnotations"));
        }
        self.handlers = rows.into();
        Ok(())
    }

    /// Replaces the attributes called `name`, or appends one if there are none. `None` only removes
    /// them.
    pub(super) fn set_attribute(&mut self, name: &[u8], attribute: Option<Attribute<'c>>) {
        let place = self.attributes.iter().position(|it| it.name == name);
        self.attributes.retain(|it| it.name != name);
        let place = place.unwrap_or(self.attributes.len());
        self.attributes.splice(place..place, attribute);
    }

    /// Encodes the `Code` attribute, starting at `attribute_length`.
    pub(super) fn write(&self) -> Check<Vec<u8>> {
        require_room(self.attributes.len())?;
        let tables: usize = self.attributes.iter().map(|it| 6 + it.content.len()).sum();
        let mut out =
            Writer(Vec::with_capacity(16 + self.bytecode.len() + 8 * self.handlers.len() + tables));
        out.measured(|out| {
            out.words(&[self.max_stack as u16, self.max_locals as u16]);
            out.measured(|out| out.bytes(&self.bytecode));
            out.table(&self.handlers);
            out.u16(self.attributes.len() as u16);
            for Attribute { index, content, .. } in &self.attributes {
                out.attribute(index.0, |out| out.bytes(content));
            }
        });
        Ok(out.0)
    }
}

impl Attribute<'_> {
    pub(super) fn rows<const WIDTH: usize>(&self) -> &[[u8; WIDTH]] {
        self.content.get(2..).unwrap_or_default().as_chunks().0
    }

    pub(super) fn set_rows<const WIDTH: usize>(&mut self, rows: &[[u8; WIDTH]]) {
        let mut table = Writer::default();
        table.table(rows);
        self.content = table.0.into();
    }
}

/// Requires that a count or a size fits sixteen bits.
pub(super) fn require_room(count: usize) -> Check {
    if count > u16::MAX.into() { Err(Violation::MethodTooLarge.into()) } else { Ok(()) }
}
