//! The dumps that end a message: frames, code, handlers and the stack map.

use super::message::number_after;
use super::value::Value;

const BYTES_PER_ROW: usize = 16;

/// Slot by slot. A list is `None` if the log has lost it or cut it short.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub(super) pc: u32,
    pub(super) locals: Option<Vec<Value>>,
    pub(super) stack: Option<Vec<Value>>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Handler {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) target: u32,
}

/// An entry of the `StackMapTable`. Most are relative to the one before, and name classes by index.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct DeclaredFrame {
    pub(super) pc: u32,
    /// What the entry says, such as "adds the locals [int, class #7]".
    pub(super) meaning: String,
}

impl Frame {
    pub(super) fn parse(section: &str) -> Option<Self> {
        let slots = |heading| {
            let (list, _) = section.split_once(heading)?.1.lines().next()?.split_once('}')?;
            let items = list.split(", ").map(str::trim).filter(|item| !item.is_empty());
            items.map(Value::parse).collect()
        };
        let pc = number_after(section, "bci: @")?;
        Some(Self { pc, locals: slots("locals: {"), stack: slots("stack: {") })
    }
}

/// Reads rows such as `0000010: 2ab6 000e b0`, for as long as they are whole and none is missing.
pub(super) fn bytecode(mut section: &str) -> Vec<u8> {
    let mut code = Vec::new();
    while let Some((_, rest)) = section.split_once(&format!("{:07x}: ", code.len())) {
        let groups = rest.split(['\n', ' ', '"']).take(BYTES_PER_ROW / 2);
        let row: Vec<u8> = groups.map_while(hex_group).flatten().collect();
        code.extend(&row);
        if row.len() < BYTES_PER_ROW {
            break;
        }
        section = rest;
    }
    code
}

fn hex_group(group: &str) -> Option<Vec<u8>> {
    let [high, low] = u16::from_str_radix(group, 16).ok()?.to_be_bytes();
    match group.len() {
        2 => Some(vec![low]),
        4 => Some(vec![high, low]),
        _ => None,
    }
}

/// Reads rows such as `bci [0, 4] => handler: 7`.
pub(super) fn handlers(section: &str) -> Vec<Handler> {
    let handler = |row: &str| {
        let (start, _) = row.split_once(',')?;
        let (end, target) = (number_after(row, ", ")?, number_after(row, "handler: ")?);
        Some(Handler { start: start.parse().ok()?, end, target })
    };
    section.split("bci [").skip(1).map_while(handler).collect()
}

/// Reads rows such as `append_frame(@12,Integer,Object[#7])`.
pub(super) fn stack_map(section: &str) -> Vec<DeclaredFrame> {
    let frame = |(before, after): (&str, &str)| {
        let kind = before.rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
        let (arguments, _) = after.split_once(')')?;
        let (pc, items) = arguments.split_once(',').unwrap_or((arguments, ""));
        Some(DeclaredFrame { pc: pc.parse().ok()?, meaning: meaning(kind, items)? })
    };
    section.split("(@").zip(section.split("(@").skip(1)).map_while(frame).collect()
}

fn meaning(kind: &str, items: &str) -> Option<String> {
    Some(match kind.trim_end_matches("_extended").trim_end_matches("_frame") {
        "same" => "keeps the locals of the frame before".into(),
        "same_locals_1_stack_item" => {
            format!("keeps the locals of the frame before, with the stack [{}]", types(items))
        }
        "append" => format!("adds [{}] to the locals of the frame before", types(items)),
        "chop" => format!("drops {items} of the locals of the frame before"),
        "full" => {
            let (locals, stack) = items.strip_prefix('{')?.strip_suffix('}')?.split_once("},{")?;
            format!("has the locals [{}] and the stack [{}]", types(locals), types(stack))
        }
        _ => return None,
    })
}

fn types(items: &str) -> String {
    let in_words = |item: &str| match (item, number_after::<u32>(item, "#")) {
        (_, Some(index)) if item.starts_with("Object") => format!("class #{index}"),
        (_, Some(pc)) => format!("uninitialized@{pc}"),
        ("Top", _) => "-".into(),
        ("Integer", _) => "int".into(),
        ("UninitializedThis", _) => "uninitialized this".into(),
        _ => item.to_ascii_lowercase(),
    };
    items.split(',').map(in_words).collect::<Vec<String>>().join(", ")
}
