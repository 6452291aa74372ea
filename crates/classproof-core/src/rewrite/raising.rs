//! Raises a class to a later version, and removes what that version forbids outside code (JVMS 4.1
//! to 4.7).

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::splice::Splice;
use crate::classfile::writer::Writer;
use crate::classfile::{
    CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Flags, Member, OBJECT, Version, first_read_at,
};
use crate::fault::Fault;
use crate::markup::QualifiedMember;
use crate::reference::Interest;
use crate::require;

const VERSION_OFFSET: usize = 4;

/// The attributes that decide what may extend or access a class.
const BINDING_ATTRIBUTES: [&[u8]; 5] =
    [b"BootstrapMethods", b"NestHost", b"NestMembers", b"Record", b"PermittedSubclasses"];

/// Raises the version, and returns whether that changes a default `serialVersionUID` that the class
/// may rely on.
pub(super) fn raise(class: &ClassFile, to: Version, splice: &mut Splice) -> Result<bool, Fault> {
    splice.set_word(VERSION_OFFSET, to.minor);
    splice.set_word(VERSION_OFFSET + 2, to.major);
    splice.set_word(class.flags_offset(), class_flags(class.flags()).0);
    let in_interface = class.flags().has(Flags::INTERFACE);
    let checks_final_writes = class.version().major < 53 && to.major >= 53;
    let written_late = if checks_final_writes { written_late(class)? } else { BTreeSet::new() };
    let mut changes_members = false;
    for field in class.fields() {
        let mut flags = field.flags().without(Flags::ENUM.when(in_interface));
        if flags.has(Flags::FINAL) && written_late.contains(&[field.name(), field.descriptor()]) {
            require!(
                !in_interface,
                FinalFieldWrite,
                "{} is written outside <clinit>, which version 53 forbids, and must stay final",
                QualifiedMember {
                    owner: class.name(),
                    name: field.name(),
                    descriptor: field.descriptor()
                }
            );
            flags = flags.without(Flags::FINAL);
        }
        changes_members |= flags != field.flags();
        splice.set_word(field.offset(), flags.0);
    }
    for method in class.methods() {
        let flags = method_flags(class, method, to);
        changes_members |= method.flags().has(Flags::ABSTRACT) && flags != method.flags();
        splice.set_word(method.offset(), flags.0);
    }
    repair_inner_classes(class, splice);
    drop_unread_attributes(class, to, splice);
    let may_be_serializable =
        !in_interface && (class.super_name() != Some(OBJECT) || class.interface_names().len() > 0);
    let has_version = class.fields().any(|field| field.name() == b"serialVersionUID");
    Ok(changes_members && may_be_serializable && !has_version)
}

/// Drops the binding attributes that the JVM ignored at the old version, so that they do not take
/// effect at the new one.
fn drop_unread_attributes(class: &ClassFile, to: Version, splice: &mut Splice) {
    let newly_read = class.version().major + 1..=to.major;
    let mut kept = 0;
    for (name, extent) in class.attributes() {
        if BINDING_ATTRIBUTES.contains(&name)
            && first_read_at(name).is_some_and(|it| newly_read.contains(&it))
        {
            splice.replace(extent, Vec::new());
        } else {
            kept += 1;
        }
    }
    splice.set_word(class.attributes_offset(), kept);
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

/// Rewrites `InnerClasses` without repeated rows and spare bytes, which are allowed only before
/// version 49.
fn repair_inner_classes(class: &ClassFile, splice: &mut Splice) {
    let Some(body) = class.inner_classes_extent() else { return };
    let Some((count, rows)) = class.bytes()[body.clone()].split_first_chunk() else { return };
    let (rows, mut seen) = (rows.as_chunks::<8>().0, BTreeSet::new());
    let repair = |&[a, b, c, d, e, f, high, low]: &[u8; 8]| {
        let [high, low] = class_flags(Flags(u16::from_be_bytes([high, low]))).0.to_be_bytes();
        [a, b, c, d, e, f, high, low]
    };
    let rows = rows.iter().take(u16::from_be_bytes(*count).into()).map(repair);
    let rows: Vec<[u8; 8]> = rows.filter(|&row| seen.insert(row)).collect();
    let mut table = Writer::default();
    table.measured(|out| out.table(&rows));
    splice.replace(body.start - 4..body.end, table.0);
}
