//! The attributes of a class and of its members (JVMS 4.7).

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::{Raising, attributes_offset, named};
use crate::classfile::writer::Writer;
use crate::classfile::{ClassFile, Flags, Member, Reader, attributes_at, column, first_read_at};
use crate::markup;
use crate::markup::Markup;
use crate::mutf8::Text;

/// A row of `InnerClasses`: the class, its outer class, its simple name and its flags.
type InnerClassRow = [u8; 8];

impl<'c> Raising<'c> {
    pub(super) fn mend_attributes(&mut self, methods: &[Member<'c>]) {
        let class = self.class;
        for member in class.fields().chain(methods.iter().copied()) {
            self.drop_newly_read(attributes_offset(member), || named(class, member));
        }
        self.drop_newly_read(class.attributes_offset(), || "the class".into());
        self.mend_inner_classes();
    }

    /// Whether the JVM passes over an attribute at the old version, and reads it at the new one.
    pub(super) fn is_newly_read(&self, name: &[u8]) -> bool {
        let new_name = self.new_text(name);
        first_read_at(&new_name)
            .is_some_and(|since| self.reaches(since) || *new_name != *name && since <= self.to)
    }

    /// Drops the attributes that would start to count, of those whose number is at `offset`. They
    /// would be checked, shown by reflection, or decide what may extend or access the class.
    fn drop_newly_read(&mut self, offset: usize, owner: impl Fn() -> Markup) {
        let (mut kept, mut invisible) = (0, BTreeSet::new());
        for attribute in attributes_at(self.class.bytes(), offset) {
            let name = self.class.pool().utf8(attribute.name);
            // These are for tools, and the JVM only refuses a second one.
            let is_harmless = name.starts_with(b"RuntimeInvisible") && name.is_ascii();
            if !self.is_newly_read(name) || is_harmless && invisible.insert(name) {
                kept += 1;
            } else {
                self.splice.replace(attribute.extent, Vec::new());
                self.note_dropped(name, &owner);
            }
        }
        self.splice.set_word(offset, kept);
    }

    pub(super) fn note_dropped(&mut self, attribute: &[u8], owner: impl Fn() -> Markup) {
        let (name, from) = (Text(attribute), self.from);
        self.changes.add(|| markup!("drops {name} from {}: version {from} ignores it", owner()));
    }

    /// Before version 49, the length of `InnerClasses` need not fit its rows, and rows may repeat.
    fn mend_inner_classes(&mut self) {
        let Some(body) = self.class.inner_classes_extent() else { return };
        let old_rows = inner_class_rows(self.class);
        let mend = |&(mut row): &InnerClassRow| {
            let flags = self.class_flags(Flags(column(&row, 3)));
            row[6..].copy_from_slice(&flags.0.to_be_bytes());
            row
        };
        let mut rows: Vec<InnerClassRow> = old_rows.iter().map(mend).collect();
        if rows != old_rows {
            self.changes.add(|| "mends the flags in InnerClasses".into());
        }
        let fits_badly = self.reaches(49) && body.len() != 2 + size_of_val(old_rows);
        if fits_badly {
            self.changes.add(|| "corrects the length of InnerClasses".into());
        }
        if self.reaches(49) && set_repeats_apart(&mut rows) {
            self.changes.add(|| "makes the repeated rows of InnerClasses differ".into());
        }
        if fits_badly || rows != old_rows {
            let mut table = Writer::default();
            table.measured(|out| out.table(&rows));
            self.splice.replace(body.start - 4..body.end, table.0);
        }
    }
}

/// Has the second of two equal rows differ in `ACC_SYNTHETIC`, drops further ones, and returns
/// whether there were any. Dropping the second would change reflection: Java 11 goes by the first
/// row of a class, but Java 17 ignores the whole table if a class has two.
fn set_repeats_apart(rows: &mut Vec<InnerClassRow>) -> bool {
    /// The bit of that flag in the high byte of the flags.
    const SYNTHETIC: u8 = 0x10;
    let (mut seen, mut has_repeats) = (BTreeSet::new(), false);
    let mut is_new = |row: &InnerClassRow| {
        seen.insert(([0, 1, 2].map(|at| column(row, at)), row[6] & SYNTHETIC))
    };
    rows.retain_mut(|row| {
        is_new(row) || {
            has_repeats = true;
            row[6] ^= SYNTHETIC;
            is_new(row)
        }
    });
    has_repeats
}

/// The rows as the JVM reads them, which before version 49 may be past the end of the attribute.
pub(super) fn inner_class_rows(class: &ClassFile) -> &[InnerClassRow] {
    let start = class.inner_classes_extent().map_or(class.bytes().len(), |body| body.start);
    Reader::new(&class.bytes()[start..]).table().unwrap_or_default()
}
