//! The attributes of code: the tables of local variables, and frames that nothing has read.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::constants::is_field_descriptor;
use super::{Raising, named};
use crate::bytecode::decode;
use crate::classfile::{
    Code, Member, Pc, PoolIndex, Tag, VariableRow, column, variable_identity, variable_scope,
};
use crate::dataflow::BitSet;
use crate::markup;
use crate::mutf8::Text;
use crate::rewrite::body::{Attribute, Body, VARIABLES};

impl<'c> Raising<'c> {
    pub(super) fn mend_code_attributes(&mut self, method: Member<'c>) {
        // Nothing about these attributes changes after the version of the type checker.
        let Some(code) = method.code().filter(|_| self.from <= 50) else { return };
        let (class, mut body) = (self.class, Body::of(&code, self.class.pool()));
        // Nothing that runs sees the generic types of variables, so well-formed ones may stay.
        body.attributes.retain(|it| {
            let is_dropped = self.is_newly_read(it.name)
                && (it.name != VARIABLES[1] || !has_whole_variable_rows(it));
            if is_dropped {
                self.note_dropped(it.name, || named(class, method));
            }
            !is_dropped
        });

        let (mut listed, mut generic) = (BTreeSet::new(), BTreeSet::new());
        let starts = (self.to >= 50).then(|| instruction_starts(&code));
        let (checks_types, is_strict) = (self.reaches(49), self.to >= 49);
        self.keep_rows(&mut body, VARIABLES[0], method, |this, row| {
            let (start, end) = variable_scope(row);
            let descriptor = this.new_text(class.pool().utf8(PoolIndex(column(row, 3))));
            starts
                .as_ref()
                .is_none_or(|it| [start, end].iter().all(|pc| it.contains(pc.as_usize())))
                && (!checks_types || is_field_descriptor(&descriptor))
                && (listed.insert(variable_identity(row)) || !is_strict)
        });
        // Without a plain table, a generic one that has been checked is matched against nothing.
        if checks_types || is_strict && !listed.is_empty() {
            self.keep_rows(&mut body, VARIABLES[1], method, |_, row| {
                class.pool().tag(PoolIndex(column(row, 3))) == Some(Tag::Utf8)
                    && listed.contains(&variable_identity(row))
                    && generic.insert(variable_identity(row))
            });
        }
        if let Ok(attribute) = body.write()
            && attribute.len() != code.extent().len()
        {
            self.splice.replace(code.extent(), attribute);
        }
    }

    fn keep_rows(
        &mut self,
        body: &mut Body<'_>,
        name: &[u8],
        method: Member<'_>,
        mut is_allowed: impl FnMut(&Self, &VariableRow) -> bool,
    ) {
        let mut dropped = 0;
        for table in body.attributes.iter_mut().filter(|it| it.name == name) {
            let rows: Vec<VariableRow> =
                table.rows().iter().copied().filter(|row| is_allowed(self, row)).collect();
            dropped += table.rows::<10>().len() - rows.len();
            table.set_rows(&rows);
        }
        if dropped > 0 {
            let (class, name, to) = (self.class, Text(name), self.to);
            self.changes.add(|| {
                let method = named(class, method);
                markup!("drops the rows that version {to} refuses from the {name} of {}", method)
            });
        }
    }
}

fn has_whole_variable_rows(table: &Attribute<'_>) -> bool {
    let count = table.content.first_chunk().map(|&count| usize::from(u16::from_be_bytes(count)));
    count.is_some_and(|count| table.content.len() == 2 + count * size_of::<VariableRow>())
}

/// The offset of each instruction, and the end of the code. Type checking requires that scopes
/// start and end there, and inference does not.
fn instruction_starts(code: &Code<'_>) -> BitSet {
    let next = |&pc: &Pc| {
        let is_inside = pc.as_usize() < code.bytecode.len();
        Some(is_inside.then(|| decode(code.bytecode, pc))?.ok()?.1)
    };
    let mut starts = BitSet::default();
    core::iter::successors(Some(Pc(0)), next).for_each(|pc| _ = starts.insert(pc.as_usize()));
    starts
}
