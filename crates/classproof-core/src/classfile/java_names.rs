//! Names as the Java language has them (JLS 3.8 and 6.2). The module system asks for these.

use super::names::is_identifier;

/// The keywords that are never identifiers, and the literals that look like keywords.
const RESERVED: &str = "_ abstract assert boolean break byte case catch char class const continue \
    default do double else enum extends false final finally float for goto if implements import \
    instanceof int interface long native new null package private protected public return short \
    static strictfp super switch synchronized this throw throws transient true try void volatile \
    while";

/// Whether a name in modified UTF-8 is one or more identifiers with `separator` between them.
pub fn is_java_name(name: &[u8], separator: u8) -> bool {
    let is_reserved = |word: &[u8]| RESERVED.split(' ').any(|it| it.as_bytes() == word);
    name.split(|&byte| byte == separator).all(|it| is_identifier(it, false) && !is_reserved(it))
}
