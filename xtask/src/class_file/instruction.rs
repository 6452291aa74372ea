//! Instructions, decoded only as far as moving them requires.

use super::code::Layout;
use super::read::Reader;

pub(crate) mod opcode {
    pub(crate) const BIPUSH: u8 = 16;
    pub(crate) const SIPUSH: u8 = 17;
    pub(crate) const LDC: u8 = 18;
    pub(crate) const LDC_W: u8 = 19;
    pub(crate) const LDC2_W: u8 = 20;
    pub(crate) const ILOAD: u8 = 21;
    pub(crate) const ALOAD: u8 = 25;
    pub(crate) const ILOAD_0: u8 = 26;
    pub(crate) const ALOAD_3: u8 = 45;
    pub(crate) const ISTORE: u8 = 54;
    pub(crate) const ASTORE: u8 = 58;
    pub(crate) const ISTORE_0: u8 = 59;
    pub(crate) const ASTORE_3: u8 = 78;
    pub(crate) const IINC: u8 = 132;
    pub(crate) const IFEQ: u8 = 153;
    pub(crate) const GOTO: u8 = 167;
    pub(crate) const JSR: u8 = 168;
    pub(crate) const RET: u8 = 169;
    pub(crate) const TABLESWITCH: u8 = 170;
    pub(crate) const LOOKUPSWITCH: u8 = 171;
    pub(crate) const IRETURN: u8 = 172;
    pub(crate) const RETURN: u8 = 177;
    pub(crate) const GETSTATIC: u8 = 178;
    pub(crate) const PUTFIELD: u8 = 181;
    pub(crate) const INVOKEVIRTUAL: u8 = 182;
    pub(crate) const INVOKESPECIAL: u8 = 183;
    pub(crate) const INVOKESTATIC: u8 = 184;
    pub(crate) const INVOKEINTERFACE: u8 = 185;
    pub(crate) const INVOKEDYNAMIC: u8 = 186;
    pub(crate) const NEW: u8 = 187;
    pub(crate) const NEWARRAY: u8 = 188;
    pub(crate) const ANEWARRAY: u8 = 189;
    pub(crate) const ATHROW: u8 = 191;
    pub(crate) const CHECKCAST: u8 = 192;
    pub(crate) const INSTANCEOF: u8 = 193;
    pub(crate) const WIDE: u8 = 196;
    pub(crate) const MULTIANEWARRAY: u8 = 197;
    pub(crate) const IFNULL: u8 = 198;
    pub(crate) const GOTO_W: u8 = 200;
    pub(crate) const JSR_W: u8 = 201;

    pub(crate) fn is_branch(opcode: u8) -> bool {
        matches!(opcode, IFEQ..=JSR | IFNULL..=JSR_W)
    }

    /// The number of operand bytes, for every opcode but branches, switches and `wide`.
    pub(crate) fn operand_length(opcode: u8) -> usize {
        match opcode {
            BIPUSH | LDC | ILOAD..=ALOAD | ISTORE..=ASTORE | RET | NEWARRAY => 1,
            SIPUSH | LDC_W | LDC2_W | IINC | GETSTATIC..=INVOKESTATIC => 2,
            NEW | ANEWARRAY | CHECKCAST | INSTANCEOF => 2,
            MULTIANEWARRAY => 3,
            INVOKEINTERFACE | INVOKEDYNAMIC => 4,
            _ => 0,
        }
    }

    pub(crate) fn has_two_byte_index(opcode: u8) -> bool {
        matches!(opcode, LDC_W | LDC2_W | GETSTATIC..=NEW)
            || matches!(opcode, ANEWARRAY | CHECKCAST | INSTANCEOF | MULTIANEWARRAY)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Plain { opcode: u8, operands: Vec<u8> },
    Branch { opcode: u8, target: i32 },
    Switch(Switch),
}

#[derive(Clone, Debug)]
pub(crate) struct Switch {
    pub(crate) is_table: bool,
    pub(crate) padding: u8,
    pub(crate) default: i32,
    /// Each key with its target. A `tableswitch` writes only its first and last key.
    pub(crate) cases: Vec<(i32, i32)>,
}

impl Instruction {
    pub(crate) fn opcode(&self) -> u8 {
        match self {
            Self::Plain { opcode, .. } | Self::Branch { opcode, .. } => *opcode,
            Self::Switch(Switch { is_table: true, .. }) => opcode::TABLESWITCH,
            Self::Switch(_) => opcode::LOOKUPSWITCH,
        }
    }

    pub(super) fn read(input: &mut Reader<'_>, offset: i32) -> Option<Self> {
        let opcode = input.u8()?;
        let length = match opcode {
            opcode::TABLESWITCH | opcode::LOOKUPSWITCH => {
                return Switch::read(input, opcode == opcode::TABLESWITCH, offset)
                    .map(Self::Switch);
            }
            _ if opcode::is_branch(opcode) => {
                let is_wide = opcode >= opcode::GOTO_W;
                let jump = if is_wide { input.i32()? } else { (input.u16()? as i16).into() };
                return Some(Self::Branch { opcode, target: offset.wrapping_add(jump) });
            }
            opcode::WIDE => 1 + 2 * opcode::operand_length(*input.rest.first()?),
            _ => opcode::operand_length(opcode),
        };
        Some(Self::Plain { opcode, operands: input.bytes(length)?.to_vec() })
    }

    /// Appends the instruction to `code`, which must hold exactly the method's earlier
    /// instructions.
    pub(super) fn write(&self, code: &mut Vec<u8>, layout: &Layout) {
        let offset = code.len() as i32;
        let jump = |target| layout.offset(target).wrapping_sub(offset);
        code.push(self.opcode());
        match *self {
            Self::Plain { ref operands, .. } => code.extend(operands),
            Self::Branch { opcode: opcode::GOTO_W.., target } => {
                code.extend(jump(target).to_be_bytes());
            }
            Self::Branch { target, .. } => code.extend((jump(target) as i16).to_be_bytes()),
            Self::Switch(ref switch) => {
                code.resize(code.len().next_multiple_of(4), switch.padding);
                code.extend(switch.words(jump).into_iter().flat_map(i32::to_be_bytes));
            }
        }
    }
}

impl Switch {
    fn read(input: &mut Reader<'_>, is_table: bool, offset: i32) -> Option<Self> {
        let padding = input.bytes(3 - offset as usize % 4)?.first().copied().unwrap_or(0);
        let target = |input: &mut Reader<'_>| Some(offset.wrapping_add(input.i32()?));
        let default = target(input)?;
        let cases: Option<_> = if is_table {
            (input.i32()?..=input.i32()?).map(|key| Some((key, target(input)?))).collect()
        } else {
            (0..input.i32()?).map(|_| Some((input.i32()?, target(input)?))).collect()
        };
        Some(Self { is_table, padding, default, cases: cases? })
    }

    fn words(&self, jump: impl Fn(i32) -> i32) -> Vec<i32> {
        let mut words = vec![jump(self.default)];
        if self.is_table {
            words.push(self.cases.first().map_or(0, |&(low, _)| low));
            words.push(self.cases.last().map_or(-1, |&(high, _)| high));
            words.extend(self.cases.iter().map(|&(_, target)| jump(target)));
        } else {
            words.push(self.cases.len() as i32);
            words.extend(self.cases.iter().flat_map(|&(key, target)| [key, jump(target)]));
        }
        words
    }
}
