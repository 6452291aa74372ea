//! Writing a class file, faults and all.

use super::code::Layout;
use super::{Attribute, Body, ClassFile, Code, Frame, Pool, pool};

pub(super) fn put(out: &mut Vec<u8>, word: u16) {
    out.extend(word.to_be_bytes());
}

pub(super) fn put_list<T>(out: &mut Vec<u8>, items: &[T], mut item: impl FnMut(&mut Vec<u8>, &T)) {
    put(out, items.len() as u16);
    items.iter().for_each(|it| item(out, it));
}

fn put_all(out: &mut Vec<u8>, words: &[u16]) {
    words.iter().for_each(|&word| put(out, word));
}

impl ClassFile {
    pub(super) const MAGIC: [u8; 4] = [0xca, 0xfe, 0xba, 0xbe];

    pub(crate) fn write(&self) -> Vec<u8> {
        let mut out = Self::MAGIC.to_vec();
        put_all(&mut out, &[self.minor, self.major, self.pool.count()]);
        for constant in self.pool.0.iter().filter(|constant| constant.tag != 0) {
            out.push(constant.tag);
            if constant.tag == pool::UTF8 {
                put(&mut out, constant.bytes.len() as u16);
            }
            out.extend(&constant.bytes);
            put_all(&mut out, &constant.indices);
        }
        put_all(&mut out, &[self.flags, self.this_class, self.super_class]);
        put_list(&mut out, &self.interfaces, |out, &interface| put(out, interface));
        for members in [&self.fields, &self.methods] {
            put_list(&mut out, members, |out, member| {
                put_all(out, &[member.flags, member.name, member.descriptor]);
                put_attributes(out, &member.attributes, &self.pool, &Layout::default());
            });
        }
        put_attributes(&mut out, &self.attributes, &self.pool, &Layout::default());
        out
    }
}

fn put_attributes(out: &mut Vec<u8>, attributes: &[Attribute], pool: &Pool, layout: &Layout) {
    put_list(out, attributes, |out, attribute| {
        let mut body = Vec::new();
        match &attribute.body {
            Body::Code(code) => put_code(&mut body, code, pool),
            Body::Frames(frames) => Frame::write_all(frames, &mut body, layout),
            Body::Bytes(bytes) => {
                body.extend(bytes);
                move_debug_rows(&mut body, pool.utf8(attribute.name), layout);
            }
        }
        body.resize(body.len().saturating_add_signed(attribute.growth), 0);
        put(out, attribute.name);
        out.extend((body.len() as i32).wrapping_add(attribute.length_error).to_be_bytes());
        out.extend(body);
    });
}

fn put_code(out: &mut Vec<u8>, code: &Code, pool: &Pool) {
    let (bytecode, layout) = code.assemble();
    put_all(out, &[code.max_stack, code.max_locals]);
    out.extend((bytecode.len() as u32).to_be_bytes());
    out.extend(bytecode);
    put_list(out, &code.handlers, |out, handler| {
        let positions = [handler.start, handler.end, handler.target];
        put_all(out, &positions.map(|position| layout.offset(position) as u16));
        put(out, handler.catch_type);
    });
    put_attributes(out, &code.attributes, pool, &layout);
}

/// Moves the positions in a table of lines or variables. Each row starts with a position and, for a
/// variable, a length.
fn move_debug_rows(body: &mut [u8], name: &[u8], layout: &Layout) {
    let (row_length, has_length) = match name {
        b"LineNumberTable" => (2, false),
        b"LocalVariableTable" | b"LocalVariableTypeTable" => (5, true),
        _ => return,
    };
    let ([_count, rows @ ..], _) = body.as_chunks_mut::<2>() else { return };
    for row in rows.chunks_exact_mut(row_length) {
        let [start, length] = [row[0], row[1]].map(|word| i32::from(u16::from_be_bytes(word)));
        row[0] = (layout.offset(start) as u16).to_be_bytes();
        if has_length {
            row[1] = ((layout.offset(start + length) - layout.offset(start)) as u16).to_be_bytes();
        }
    }
}
