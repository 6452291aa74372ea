//! Giving a class a later version, less what that version forbids outside code (JVMS 4.1 to 4.7).

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::splice::Splice;
use crate::classfile::writer::Writer;
use crate::classfile::{CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Flags, Member, Version};
use crate::fault::Fault;
use crate::prose::Declared;
use crate::reference::Interest;
use crate::require;

const VERSION_OFFSET: usize = 4;

pub(super) fn raise(class: &ClassFile, to: Version, splice: &mut Splice) -> Result<(), Fault> {
    splice.set_word(VERSION_OFFSET, to.minor);
    splice.set_word(VERSION_OFFSET + 2, to.major);
    splice.set_word(class.flags_offset(), class_flags(class.flags()).0);
    let in_interface = class.flags().has(Flags::INTERFACE);
    let checks_final_writes = class.version().major < 53 && to.major >= 53;
    let written_late = if checks_final_writes { written_late(class)? } else { BTreeSet::new() };
    for field in class.fields() {
        let mut flags = field.flags().without(Flags::ENUM.when(in_interface));
        if flags.has(Flags::FINAL) && written_late.contains(&[field.name(), field.descriptor()]) {
            require!(
                !in_interface,
                FinalFieldWrite,
                "{} is written outside <clinit>, which version 53 forbids, and must stay final",
                Declared {
                    owner: class.name(),
                    name: field.name(),
                    descriptor: field.descriptor()
                }
            );
            flags = flags.without(Flags::FINAL);
        }
        splice.set_word(field.offset(), flags.0);
    }
    for method in class.methods() {
        splice.set_word(method.offset(), method_flags(class, method, to).0);
    }
    mend_inner_classes(class, splice);
    Ok(())
}

fn class_flags(flags: Flags) -> Flags {
    let flags = flags.without(Flags::MODULE);
    if flags.has(Flags::INTERFACE) {
        flags.without(Flags::SUPER | Flags::ENUM) | Flags::ABSTRACT
    } else {
        flags.without(Flags::ANNOTATION)
    }
}

fn method_flags(class: &ClassFile, method: Member<'_>, to: Version) -> Flags {
    let flags = method.flags();
    match method.name() {
        CLASS_INITIALIZER => {
            // The parser has kept only the flag that counts.
            let written =
                class.bytes()[method.offset()..].first_chunk().copied().unwrap_or_default();
            Flags(u16::from_be_bytes(written)) | Flags::STATIC
        }
        CONSTRUCTOR => flags.without(Flags::BRIDGE),
        _ if flags.has(Flags::ABSTRACT) => {
            let in_interface = class.flags().has(Flags::INTERFACE);
            let hidden = (Flags::PRIVATE | Flags::PROTECTED).when(in_interface);
            flags.without(Flags::SYNCHRONIZED | Flags::STRICT.when(to.major < 61) | hidden)
        }
        _ => flags,
    }
}

/// The class's own fields that it writes outside their initializers, by name and descriptor.
fn written_late(class: &ClassFile) -> Result<BTreeSet<[&[u8]; 2]>, Fault> {
    let mut fields = BTreeSet::new();
    class.for_each_reference(|reference, method, _| {
        if !reference.usage.writes() || reference.by_handle || reference.class != class.name() {
            return Interest::Settled;
        } else if method.name() != reference.usage.initializer() {
            fields.insert([reference.name, reference.descriptor]);
        }
        Interest::Remains
    })?;
    Ok(fields)
}

/// Before version 49, it may repeat a row, and have bytes to spare.
fn mend_inner_classes(class: &ClassFile, splice: &mut Splice) {
    let Some(body) = class.inner_classes_extent() else { return };
    let Some((count, rows)) = class.bytes()[body.clone()].split_first_chunk() else { return };
    let (rows, mut seen) = (rows.as_chunks::<8>().0, BTreeSet::new());
    let mend = |&[a, b, c, d, e, f, high, low]: &[u8; 8]| {
        let [high, low] = class_flags(Flags(u16::from_be_bytes([high, low]))).0.to_be_bytes();
        [a, b, c, d, e, f, high, low]
    };
    let rows = rows.iter().take(u16::from_be_bytes(*count).into()).map(mend);
    let rows: Vec<[u8; 8]> = rows.filter(|&row| seen.insert(row)).collect();
    let mut table = Writer::default();
    table.measured(|out| out.table(&rows));
    splice.replace(body.start - 4..body.end, table.0);
}
