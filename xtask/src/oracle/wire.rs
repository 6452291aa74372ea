//! The protocol spoken with `java/oracle/Oracle.java`.
//!
//! A request is a tag byte and a list of fields; its reply is a list of fields. A list is a count
//! and then the fields, a field is a length and then the bytes. Numbers are big-endian `u32`s and
//! text is UTF-8.

use std::io::{self, Read};

use anyhow::{Result, anyhow};

use super::Class;

pub(super) enum Request<'a> {
    /// Adds a jar or directory to the class path. The reply is empty, or says what is wrong.
    Append(&'a str),
    /// The reply is a name and a source for each class on the class path.
    List,
    /// Links the first of these classes in a fresh loader. The reply is a label, a message,
    /// whether a supertype failed to link (`true` or `false`) and the bytes that the loader has read.
    LinkCase(&'a [Class<'a>]),
    /// Links a class on the class path. The reply is that of `LinkCase`.
    LinkName(&'a str),
}

pub(super) type Reply = Vec<String>;

impl Request<'_> {
    pub(super) fn encode(&self) -> Vec<u8> {
        let (tag, fields) = match self {
            Self::Append(path) => (b'A', vec![path.as_bytes()]),
            Self::List => (b'L', vec![]),
            Self::LinkCase(case) => {
                (b'C', case.iter().flat_map(|class| [class.name.as_bytes(), class.bytes]).collect())
            }
            Self::LinkName(name) => (b'N', vec![name.as_bytes()]),
        };
        let mut encoded = vec![tag];
        encoded.extend((fields.len() as u32).to_be_bytes());
        for field in fields {
            encoded.extend((field.len() as u32).to_be_bytes());
            encoded.extend(field);
        }
        encoded
    }
}

pub(super) fn read_reply(input: &mut impl Read) -> io::Result<Reply> {
    (0..read_number(input)?).map(|_| read_text(input)).collect()
}

pub(super) fn exactly<const N: usize>(reply: Reply) -> Result<[String; N]> {
    reply.try_into().map_err(|reply| anyhow!("expected {N} fields from the JVM, got {reply:?}"))
}

fn read_number(input: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes)?;
    Ok(u32::from_be_bytes(bytes))
}

fn read_text(input: &mut impl Read) -> io::Result<String> {
    let mut bytes = vec![0; read_number(input)? as usize];
    input.read_exact(&mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}
