//! Edits of attributes.

use fastrand::Rng;

use self::Item::{Count, Index, Small};
use super::pick;
use crate::class_file::pool::{CLASS, INTEGER, METHOD_HANDLE, NAME_AND_TYPE, STRING, UTF8};
use crate::class_file::{Attribute, Body, ClassFile, Pool};
use crate::random::RngExt;

#[derive(Clone, Copy, Debug)]
enum Owner {
    Class,
    Field,
    Method,
    Code,
}

/// Two bytes of a plausible attribute.
#[derive(Clone, Copy)]
enum Item {
    Count(u16),
    Index(u8),
    Small,
}

/// The attributes that a JVM knows, each with its usual owner and a plausible body.
const KNOWN: &[(&str, Owner, &[Item])] = &[
    ("ConstantValue", Owner::Field, &[Index(INTEGER)]),
    ("ConstantValue", Owner::Field, &[Index(STRING)]),
    ("Code", Owner::Method, &[Small, Small, Count(0), Count(2), Count(0xb1), Count(0), Count(0)]),
    ("Exceptions", Owner::Method, &[Count(1), Index(CLASS)]),
    ("MethodParameters", Owner::Method, &[Small]),
    ("AnnotationDefault", Owner::Method, &[Small]),
    ("RuntimeVisibleParameterAnnotations", Owner::Method, &[Small]),
    ("RuntimeInvisibleParameterAnnotations", Owner::Method, &[Small]),
    ("RuntimeVisibleAnnotations", Owner::Method, &[Count(1), Index(UTF8), Small]),
    ("RuntimeInvisibleAnnotations", Owner::Field, &[Count(1), Index(UTF8), Small]),
    ("RuntimeVisibleTypeAnnotations", Owner::Class, &[Small]),
    ("RuntimeInvisibleTypeAnnotations", Owner::Class, &[Small]),
    ("StackMapTable", Owner::Code, &[Count(0)]),
    ("LineNumberTable", Owner::Code, &[Count(1), Small, Small]),
    ("LocalVariableTable", Owner::Code, VARIABLE),
    ("LocalVariableTypeTable", Owner::Code, VARIABLE),
    ("Synthetic", Owner::Field, &[]),
    ("Deprecated", Owner::Method, &[]),
    ("Signature", Owner::Class, &[Index(UTF8)]),
    ("SourceFile", Owner::Class, &[Index(UTF8)]),
    ("SourceDebugExtension", Owner::Class, &[Small]),
    ("InnerClasses", Owner::Class, &[Count(1), Index(CLASS), Index(CLASS), Index(UTF8), Small]),
    ("EnclosingMethod", Owner::Class, &[Index(CLASS), Index(NAME_AND_TYPE)]),
    ("BootstrapMethods", Owner::Class, &[Count(1), Index(METHOD_HANDLE), Count(0)]),
    ("NestHost", Owner::Class, &[Index(CLASS)]),
    ("NestMembers", Owner::Class, &[Count(1), Index(CLASS)]),
    ("PermittedSubclasses", Owner::Class, &[Count(1), Index(CLASS)]),
    ("Record", Owner::Class, &[Count(1), Index(UTF8), Index(UTF8), Count(0)]),
    ("Module", Owner::Class, &[Small]),
];

const VARIABLE: &[Item] = &[Count(1), Small, Small, Index(UTF8), Index(UTF8), Small];

pub(super) fn rearrange(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let (attributes, pool) = list_of(any_owner(rng), class, rng)?;
    let index = pick::index(rng, attributes)?;
    let (name, amount) = (pool.text(attributes[index].name), rng.pick(&[-8, -2, -1, 1, 2, 8]));
    let attribute = &mut attributes[index];
    let done = match rng.u8(..8) {
        0 => {
            attributes.remove(index);
            "dropped".to_owned()
        }
        1..3 => {
            attributes.extend_from_within(index..=index);
            "repeated".to_owned()
        }
        3 => {
            let moved = attributes.remove(index);
            let owner = any_owner(rng);
            let Some((attributes, _)) = list_of(owner, class, rng) else {
                return Some(format!("{name} dropped"));
            };
            attributes.insert(rng.usize(..=attributes.len()), moved);
            format!("moved to a {owner:?}")
        }
        4 => {
            attribute.growth = amount as isize;
            format!("resized by {amount}")
        }
        5 => {
            attribute.length_error = amount;
            format!("has its length wrong by {amount}")
        }
        _ => {
            attribute.name = match rng.one_in(5) {
                true => pick::constant(rng, pool, attribute.name),
                false => pool.add_utf8(rng.pick(KNOWN).0),
            };
            format!("renamed {}", pool.text(attribute.name))
        }
    };
    Some(format!("{name} {done}"))
}

pub(super) fn contents(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let (attributes, pool) = list_of(any_owner(rng), class, rng)?;
    let Attribute { name, body: Body::Bytes(bytes), .. } = rng.choice(attributes)? else {
        return None;
    };
    let (words, _) = bytes.as_chunks_mut::<2>();
    let at = pick::index(rng, words)?;
    let (name, old) = (pool.text(*name), u16::from_be_bytes(words[at]));
    let new = match rng.u8(..8) {
        0 => return repeat_row(bytes, rng).map(|row| format!("{name} repeats row {row}")),
        1 => old ^ 1 << rng.u8(..16),
        2..5 => pick::number(rng, old),
        _ => pick::constant(rng, pool, old),
    };
    words[at] = new.to_be_bytes();
    Some(format!("{name} word {at}, {old} to {new}"))
}

/// Repeats a row, assuming that the body is a count followed by rows of equal length.
fn repeat_row(body: &mut Vec<u8>, rng: &mut Rng) -> Option<usize> {
    let (count, rows) = body.split_first_chunk_mut()?;
    let old_count = u16::from_be_bytes(*count);
    let row = rng.choice(0..usize::from(old_count))?;
    let length = rows.len() / usize::from(old_count);
    *count = old_count.wrapping_add(1).to_be_bytes();
    body.extend_from_within(2 + row * length..2 + (row + 1) * length);
    Some(row)
}

pub(super) fn add(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let (name, usual_owner, items) = rng.pick(KNOWN);
    let owner = if rng.one_in(3) { any_owner(rng) } else { usual_owner };
    let (attributes, pool) = list_of(owner, class, rng)?;
    let word = |item: &Item| match *item {
        Count(count) => count,
        Index(tag) => pick::constant_of(rng, pool, tag),
        Small => rng.u16(..3),
    };
    let words: Vec<_> = items.iter().map(word).collect();
    let body = Body::Bytes(words.iter().flat_map(|word| word.to_be_bytes()).collect());
    attributes.insert(rng.usize(..=attributes.len()), Attribute::new(pool.add_utf8(name), body));
    Some(format!("{name} {words:?} on a {owner:?}"))
}

fn any_owner(rng: &mut Rng) -> Owner {
    rng.pick(&[Owner::Class, Owner::Field, Owner::Method, Owner::Code])
}

fn list_of<'a>(
    owner: Owner,
    class: &'a mut ClassFile,
    rng: &mut Rng,
) -> Option<(&'a mut Vec<Attribute>, &'a mut Pool)> {
    let attributes = match owner {
        Owner::Class => &mut class.attributes,
        Owner::Field => &mut rng.choice(&mut class.fields)?.attributes,
        Owner::Method => &mut rng.choice(&mut class.methods)?.attributes,
        Owner::Code => &mut rng.choice(&mut class.methods)?.code_mut()?.attributes,
    };
    Some((attributes, &mut class.pool))
}
