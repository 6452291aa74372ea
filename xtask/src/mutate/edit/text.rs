//! Names and descriptors, both well formed and not.

use fastrand::Rng;

use super::pick;
use crate::random::RngExt;

/// Class names that cover final, sealed, inaccessible, unexported and absent classes, interfaces
/// and arrays.
pub(super) const CLASSES: &[&str] = &[
    "java/lang/Object",
    "java/lang/Object",
    "java/lang/String",
    "java/lang/Throwable",
    "java/lang/Exception",
    "java/lang/Number",
    "java/lang/Integer",
    "java/lang/Enum",
    "java/lang/Record",
    "java/lang/Thread",
    "java/lang/ClassLoader",
    "java/lang/AbstractStringBuilder",
    "java/lang/Cloneable",
    "java/lang/Runnable",
    "java/lang/Comparable",
    "java/lang/constant/ConstantDesc",
    "java/lang/invoke/MethodHandle",
    "java/io/Serializable",
    "java/io/FilterInputStream",
    "java/util/AbstractList",
    "java/util/ArrayList",
    "java/util/List",
    "sun/nio/ch/Interruptible",
    "absent/Absent",
    "[I",
    "[B",
    "[Z",
    "[[J",
    "[Ljava/lang/Object;",
    "[Ljava/lang/String;",
    "[Ljava/lang/Runnable;",
    "[Labsent/Absent;",
];

/// Members of `Object` and of the classes above that are special, final or protected.
pub(super) const MEMBERS: &[(&str, &str)] = &[
    ("<init>", "()V"),
    ("<init>", "(Ljava/lang/String;)V"),
    ("<clinit>", "()V"),
    ("clone", "()Ljava/lang/Object;"),
    ("finalize", "()V"),
    ("notify", "()V"),
    ("getClass", "()Ljava/lang/Class;"),
    ("toString", "()Ljava/lang/String;"),
    ("ordinal", "()I"),
    ("modCount", "I"),
    ("in", "Ljava/io/InputStream;"),
];

const ODD_PIECES: &[&[u8]] = &[
    b"/",
    b"//",
    b".",
    b";",
    b"[",
    b"<",
    b">",
    b"(",
    b")",
    b"L",
    b"V",
    b"-",
    b"$",
    b"1",
    b" ",
    b"\0",
    b"\x7f",
    b"\x80",
    b"\xff",
    b"\xc0\x80",
    b"\xc1\x81",
    b"\xc0\xaf",
    b"\xc3",
    b"\xc3\xa9",
    b"\xc3\x97",
    b"\xe0\x81\x81",
    b"\xe2\x82\xac",
    b"\xed\xa0\x80",
    b"\xed\xa0\x81\xed\xb0\x80",
    b"\xf0\x9f\x98\x80",
];

/// Changes, adds or removes one type of a descriptor, which usually stays well formed.
pub(super) fn other_descriptor(rng: &mut Rng, old: &[u8]) -> Vec<u8> {
    let mut pieces = descriptor_pieces(old);
    let types = (0..pieces.len()).filter(|&at| !matches!(pieces[at], b"(" | b")"));
    let Some(at) = pick::any(rng, types).filter(|_| !rng.one_in(8)) else {
        return misspelt(rng, old);
    };
    let new = field_type(rng);
    let parameters_end = pieces.iter().position(|&piece| piece == b")");
    match (rng.u8(..6), parameters_end) {
        (0, Some(end)) => pieces.insert(at.min(end), new.as_bytes()),
        (1, Some(end)) if at < end => drop(pieces.remove(at)),
        (2, _) => pieces.insert(at, b"["),
        _ => pieces[at] = new.as_bytes(),
    }
    pieces.concat()
}

fn descriptor_pieces(mut descriptor: &[u8]) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while let Some(element) = descriptor.iter().position(|&byte| byte != b'[') {
        let semicolon = descriptor.iter().position(|&byte| byte == b';');
        let last = semicolon.filter(|_| descriptor[element] == b'L').unwrap_or(element);
        pieces.extend(descriptor.split_off(..=last));
    }
    pieces
}

fn field_type(rng: &mut Rng) -> String {
    match (rng.u8(..20), rng.pick(CLASSES)) {
        (0, _) => format!("{}I", "[".repeat(rng.usize(254..=256))),
        (1, _) => "J".repeat(rng.usize(126..=128)),
        (2..10, _) => char::from(rng.pick(b"BCDFIJSZV")).to_string(),
        (_, array) if array.starts_with('[') => array.to_owned(),
        (_, class) => format!("L{class};"),
    }
}

pub(super) fn misspelt(rng: &mut Rng, old: &[u8]) -> Vec<u8> {
    let anywhere = rng.usize(..=old.len());
    let (front, back) = old.split_at(rng.pick(&[0, old.len(), anywhere, anywhere]));
    let (piece, shorter) = (rng.pick(ODD_PIECES), back.get(1..).unwrap_or_default());
    match rng.u8(..8) {
        0 => front.to_vec(),
        1 => [front, shorter].concat(),
        2..4 => [front, piece, shorter].concat(),
        _ => [front, piece, back].concat(),
    }
}

pub(super) fn other_name(rng: &mut Rng, old: &[u8]) -> Vec<u8> {
    if rng.bool() { rng.pick(MEMBERS).0.into() } else { misspelt(rng, old) }
}
