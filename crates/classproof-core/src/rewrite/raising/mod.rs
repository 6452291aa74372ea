//! Gives a class a later version, and mends what that version forbids outside code (JVMS 4.1 to
//! 4.7). The class must go on to do what it did, so nothing that was ignored may start to count.

mod attributes;
mod constants;
mod debug_tables;
mod flags;

use alloc::vec::Vec;

use super::changes::Changes;
use super::splice::Splice;
use crate::classfile::{CLASS_INITIALIZER, ClassFile, Flags, Member, OBJECT, attributes_at};
use crate::fault::Fault;
use crate::hierarchy::Hierarchy;
use crate::markup::{Markup, QualifiedMember, ToMarkup};
use crate::policy::{Jvm, Leniency, Release};
use crate::{markup, require};

const VERSION_OFFSET: usize = 4;

/// A class at its new version. Its code is as it was, and may not pass there yet.
#[derive(Debug)]
pub(super) struct Raised {
    pub(super) class: ClassFile,
    pub(super) changes: Changes,
    /// Whether the default `serialVersionUID` changes, and the class may rely on it.
    pub(super) changes_serial_version: bool,
}

/// Raises a class to the major version `to`, which must be later than its own.
pub(super) fn raise(
    class: &ClassFile,
    to: u16,
    hierarchy: &mut dyn Hierarchy<Error = Fault>,
) -> Result<Raised, Fault> {
    let version = class.version();
    require!(
        !version.is_preview(),
        CannotRaise,
        "it uses the preview features of Java {}",
        version.release()
    );
    if let Some(widened) = with_usual_code_headers(class) {
        return raise(&parse_again(class, widened)?, to, hierarchy);
    }
    let (splice, changes) = Default::default();
    let mut raising = Raising { class, from: version.major, to, splice, changes };
    raising.splice.set_word(VERSION_OFFSET, 0);
    raising.splice.set_word(VERSION_OFFSET + 2, to);
    raising.mend_constants()?;
    let methods = raising.drop_false_initializers();
    let changes_members = raising.mend_flags(&methods, hierarchy)?;
    raising.mend_attributes(&methods);
    methods.iter().for_each(|&method| raising.mend_code_attributes(method));

    let Raising { splice, changes, .. } = raising;
    Ok(Raised {
        class: parse_again(class, splice)?,
        changes,
        changes_serial_version: changes_members && may_have_default_serial_version(class),
    })
}

/// Raises a class to version 45.3, if it has the short `Code` headers of the versions before that.
fn with_usual_code_headers(class: &ClassFile) -> Option<Splice> {
    let mut splice = Splice::default();
    for code in class.methods().filter_map(|method| method.code()) {
        splice.replace(code.extent(), code.with_usual_header()?);
    }
    (!splice.is_empty()).then(|| {
        splice.set_word(VERSION_OFFSET, 3);
        splice
    })
}

/// Parses the class as `splice` leaves it, for the same JVM.
fn parse_again(class: &ClassFile, splice: Splice) -> Result<ClassFile, Fault> {
    let Release { feature, update } = class.release();
    let jvm = Jvm { release: feature, update, ..Jvm::ANY };
    ClassFile::parse_with(splice.apply(class.bytes()), jvm, Leniency::Repair)
        .map_err(|malformed| malformed.fault)
}

struct Raising<'c> {
    class: &'c ClassFile,
    from: u16,
    to: u16,
    splice: Splice,
    changes: Changes,
}

impl<'c> Raising<'c> {
    /// Whether the rules that start at this major version are new to the class.
    fn reaches(&self, major: u16) -> bool {
        self.from < major && major <= self.to
    }

    /// Whether a `<clinit>` has parameters that the new version forbids. The JVM never runs such a
    /// method, and neither code nor reflection can find it.
    fn is_false_initializer(&self, name: &[u8], descriptor: &[u8]) -> bool {
        self.reaches(51) && name == CLASS_INITIALIZER && descriptor != b"()V"
    }

    /// Returns the methods that stay.
    fn drop_false_initializers(&mut self) -> Vec<Member<'c>> {
        let class = self.class;
        let (dropped, kept): (Vec<_>, Vec<_>) =
            class.methods().partition(|it| self.is_false_initializer(it.name(), it.descriptor()));
        for method in dropped {
            let attributes = attributes_at(class.bytes(), attributes_offset(method));
            let end = attributes.last().map_or(attributes_offset(method) + 2, |it| it.extent.end);
            self.splice.replace(method.offset()..end, Vec::new());
            self.changes
                .add(|| markup!("drops {}, which the JVM never runs", named(class, method)));
        }
        if let Some(first) = class.methods().next() {
            self.splice.set_word(first.offset() - 2, kept.len() as u16);
        }
        kept
    }
}

/// The offset of a member's `attributes_count`.
fn attributes_offset(member: Member<'_>) -> usize {
    member.offset() + 6
}

/// A member of the class, as a message names it.
pub(super) fn named(class: &ClassFile, member: Member<'_>) -> Markup {
    QualifiedMember { owner: class.name(), name: member.name(), descriptor: member.descriptor() }
        .to_markup()
}

fn may_have_default_serial_version(class: &ClassFile) -> bool {
    let has_supertypes = class.super_name() != Some(OBJECT) || class.interface_names().len() > 0;
    has_supertypes
        && !class.flags().has(Flags::INTERFACE)
        && class.fields().all(|field| field.name() != b"serialVersionUID")
}
