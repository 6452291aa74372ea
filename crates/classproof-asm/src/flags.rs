//! Access flags. Any word is allowed anywhere, because misplaced flags are worth testing.

use crate::statement::{Statement, parse_number};

pub(crate) const INTERFACE: u16 = 0x0200;
pub(crate) const ABSTRACT: u16 = 0x0400;

/// Reads as many flags as there are.
pub(crate) fn read(statement: &mut Statement) -> u16 {
    std::iter::from_fn(|| statement.eat_with(flag)).fold(0, |all, flag| all | flag)
}

fn flag(word: &str) -> Option<u16> {
    Some(match word {
        "public" => 0x0001,
        "private" => 0x0002,
        "protected" => 0x0004,
        "static" => 0x0008,
        "final" => 0x0010,
        "super" | "synchronized" => 0x0020,
        "volatile" | "bridge" => 0x0040,
        "transient" | "varargs" => 0x0080,
        "native" => 0x0100,
        "interface" => INTERFACE,
        "abstract" => ABSTRACT,
        "strict" => 0x0800,
        "synthetic" => 0x1000,
        "annotation" => 0x2000,
        "enum" => 0x4000,
        "module" => 0x8000,
        _ => return parse_number(word)?.try_into().ok(),
    })
}
