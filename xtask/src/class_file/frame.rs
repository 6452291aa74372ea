//! Stack map frames.

use super::code::Layout;
use super::read::Reader;
use super::write::{put, put_list};

const SAME_WITH_STACK: u8 = 64;
const RESERVED: u8 = 128;
const SAME_WITH_STACK_EXTENDED: u8 = 247;
/// Chops count down from here, and appends count up.
const SAME_EXTENDED: u8 = 251;
const FULL: u8 = 255;

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) position: i32,
    pub(crate) kind: FrameKind,
}

#[derive(Clone, Debug)]
pub(crate) enum FrameKind {
    Same { extended: bool, stack: Option<TypeInfo> },
    Chop(u8),
    Append(Vec<TypeInfo>),
    Full { locals: Vec<TypeInfo>, stack: Vec<TypeInfo> },
    Reserved(u8),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeInfo {
    /// A tag with no operand.
    Simple(u8),
    Object(u16),
    Uninitialized(i32),
}

impl Frame {
    pub(super) fn read_all(input: &mut Reader<'_>) -> Option<Vec<Self>> {
        let mut position = -1;
        input.list(|input| {
            let frame_type = input.u8()?;
            let extended = frame_type >= RESERVED;
            let delta = if extended { input.u16()? } else { (frame_type % SAME_WITH_STACK).into() };
            position += i32::from(delta) + 1;
            let kind = match frame_type {
                ..SAME_WITH_STACK | SAME_EXTENDED => FrameKind::Same { extended, stack: None },
                SAME_WITH_STACK..RESERVED | SAME_WITH_STACK_EXTENDED => {
                    FrameKind::Same { extended, stack: Some(TypeInfo::read(input)?) }
                }
                RESERVED..SAME_WITH_STACK_EXTENDED => return None,
                FULL => FrameKind::Full {
                    locals: input.list(TypeInfo::read)?,
                    stack: input.list(TypeInfo::read)?,
                },
                _ if frame_type < SAME_EXTENDED => FrameKind::Chop(SAME_EXTENDED - frame_type),
                _ => FrameKind::Append(
                    (SAME_EXTENDED..frame_type)
                        .map(|_| TypeInfo::read(input))
                        .collect::<Option<_>>()?,
                ),
            };
            Some(Self { position, kind })
        })
    }

    pub(super) fn write_all(frames: &[Self], out: &mut Vec<u8>, layout: &Layout) {
        let mut previous = -1;
        put_list(out, frames, |out, frame| {
            let offset = layout.offset(frame.position);
            frame.kind.write(out, offset.wrapping_sub(previous).wrapping_sub(1) as u16, layout);
            previous = offset;
        });
    }
}

impl FrameKind {
    pub(crate) fn types_mut(&mut self) -> Vec<&mut TypeInfo> {
        match self {
            Self::Same { stack, .. } => stack.iter_mut().collect(),
            Self::Append(locals) => locals.iter_mut().collect(),
            Self::Full { locals, stack } => locals.iter_mut().chain(stack).collect(),
            Self::Chop(_) | Self::Reserved(_) => vec![],
        }
    }

    fn write(&self, out: &mut Vec<u8>, delta: u16, layout: &Layout) {
        let is_near = delta < SAME_WITH_STACK.into();
        let frame_type = match self {
            Self::Same { extended: false, stack: None } if is_near => delta as u8,
            Self::Same { extended: false, .. } if is_near => SAME_WITH_STACK + delta as u8,
            Self::Same { stack: None, .. } => SAME_EXTENDED,
            Self::Same { .. } => SAME_WITH_STACK_EXTENDED,
            Self::Chop(count) => SAME_EXTENDED - count,
            Self::Append(locals) => SAME_EXTENDED.saturating_add(locals.len() as u8),
            Self::Full { .. } => FULL,
            Self::Reserved(frame_type) => *frame_type,
        };
        out.push(frame_type);
        if frame_type >= RESERVED {
            put(out, delta);
        }
        let put_type = |out: &mut Vec<u8>, item: &TypeInfo| item.write(out, layout);
        match self {
            Self::Same { stack, .. } => stack.iter().for_each(|item| put_type(out, item)),
            Self::Append(locals) => locals.iter().for_each(|item| put_type(out, item)),
            Self::Full { locals, stack } => {
                put_list(out, locals, put_type);
                put_list(out, stack, put_type);
            }
            Self::Chop(_) | Self::Reserved(_) => {}
        }
    }
}

impl TypeInfo {
    pub(crate) const OBJECT_TAG: u8 = 7;
    pub(crate) const UNINITIALIZED_TAG: u8 = 8;

    fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(match input.u8()? {
            Self::OBJECT_TAG => Self::Object(input.u16()?),
            Self::UNINITIALIZED_TAG => Self::Uninitialized(input.u16()?.into()),
            tag => Self::Simple(tag),
        })
    }

    fn write(self, out: &mut Vec<u8>, layout: &Layout) {
        let (tag, operand) = match self {
            Self::Simple(tag) => (tag, None),
            Self::Object(class) => (Self::OBJECT_TAG, Some(class)),
            Self::Uninitialized(new) => (Self::UNINITIALIZED_TAG, Some(layout.offset(new) as u16)),
        };
        out.push(tag);
        out.extend(operand.into_iter().flat_map(u16::to_be_bytes));
    }
}
