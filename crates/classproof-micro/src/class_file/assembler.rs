//! Writing the bytes of one method.

use classproof_core::classfile::writer::{PoolWriter, Writer};
use classproof_core::mutf8::encode;

use super::internal_name;

pub(super) mod opcode {
    pub(crate) const ACONST_NULL: u8 = 0x01;
    pub(crate) const ICONST_0: u8 = 0x03;
    pub(crate) const SIPUSH: u8 = 0x11;
    pub(crate) const LDC_W: u8 = 0x13;
    pub(crate) const ILOAD: u8 = 0x15;
    pub(crate) const ALOAD: u8 = 0x19;
    pub(crate) const ISTORE: u8 = 0x36;
    pub(crate) const ASTORE: u8 = 0x3A;
    pub(crate) const POP: u8 = 0x57;
    pub(crate) const DUP: u8 = 0x59;
    pub(crate) const SWAP: u8 = 0x5F;
    pub(crate) const IADD: u8 = 0x60;
    pub(crate) const ISUB: u8 = 0x64;
    pub(crate) const IF_ICMPEQ: u8 = 0x9F;
    pub(crate) const IF_ACMPEQ: u8 = 0xA5;
    pub(crate) const GOTO: u8 = 0xA7;
    pub(crate) const IRETURN: u8 = 0xAC;
    pub(crate) const ARETURN: u8 = 0xB0;
    pub(crate) const RETURN: u8 = 0xB1;
    pub(crate) const GETSTATIC: u8 = 0xB2;
    pub(crate) const GETFIELD: u8 = 0xB4;
    pub(crate) const PUTFIELD: u8 = 0xB5;
    pub(crate) const INVOKEVIRTUAL: u8 = 0xB6;
    pub(crate) const INVOKESPECIAL: u8 = 0xB7;
    pub(crate) const INVOKESTATIC: u8 = 0xB8;
    pub(crate) const NEW: u8 = 0xBB;
    pub(crate) const CHECKCAST: u8 = 0xC0;
    pub(crate) const IFNONNULL: u8 = 0xC7;
}

pub(super) struct Assembler<'p> {
    pool: &'p mut PoolWriter<'static>,
    pub(super) code: Writer,
    handlers: Vec<[u16; 4]>,
}

impl<'p> Assembler<'p> {
    pub(super) fn new(pool: &'p mut PoolWriter<'static>) -> Self {
        Self { pool, code: Writer::default(), handlers: Vec::new() }
    }

    pub(super) fn offset(&self) -> Option<u16> {
        self.code.0.len().try_into().ok()
    }

    fn with_operand(&mut self, opcode: u8, operand: u16) {
        self.code.bytes(&[opcode]);
        self.code.u16(operand);
    }

    /// Emits a jump, and returns its offset for [`Self::patch_jump`].
    pub(super) fn jump(&mut self, opcode: u8) -> Option<u16> {
        self.offset().inspect(|_| self.with_operand(opcode, 0))
    }

    pub(super) fn patch_jump(&mut self, jump: u16, target: u16) -> Option<()> {
        let distance = i16::try_from(i32::from(target) - i32::from(jump)).ok()?;
        self.code.0[usize::from(jump) + 1..][..2].copy_from_slice(&distance.to_be_bytes());
        Some(())
    }

    pub(super) fn integer(&mut self, value: i32) -> Option<()> {
        match i16::try_from(value) {
            Ok(-1..=5) => self.code.bytes(&[opcode::ICONST_0.wrapping_add_signed(value as i8)]),
            Ok(short) => self.with_operand(opcode::SIPUSH, short as u16),
            Err(_) => self.pool.integer(value).map(|it| self.with_operand(opcode::LDC_W, it))?,
        }
        Some(())
    }

    pub(super) fn string(&mut self, text: &str) -> Option<()> {
        self.pool.string(&encode(text)).map(|it| self.with_operand(opcode::LDC_W, it))
    }

    pub(super) fn on_class(&mut self, opcode: u8, class: &str) -> Option<()> {
        self.pool.class(&encode(internal_name(class))).map(|it| self.with_operand(opcode, it))
    }

    pub(super) fn on_member(
        &mut self,
        opcode: u8,
        class: &str,
        name: &str,
        ty: &str,
    ) -> Option<()> {
        let [class, name, ty] = [internal_name(class), name, ty].map(encode);
        self.pool.member(&class, &name, &ty).map(|it| self.with_operand(opcode, it))
    }

    pub(super) fn construct(&mut self, class: &str) -> Option<()> {
        self.on_member(opcode::INVOKESPECIAL, class, "<init>", "()V")
    }

    pub(super) fn instantiate(&mut self, class: &str) -> Option<()> {
        self.on_class(opcode::NEW, class)?;
        self.code.bytes(&[opcode::DUP]);
        self.construct(class)
    }

    /// Starts an exception handler for `class`, which covers the code before `end`.
    pub(super) fn catch(&mut self, end: u16, class: &str) -> Option<()> {
        self.handlers.push([0, end, self.offset()?, self.pool.class(class.as_bytes())?]);
        Some(())
    }

    /// Returns the `method_info`, with the given `max_stack` and `max_locals`.
    pub(super) fn finish(
        self,
        flags: u16,
        name: &str,
        ty: &str,
        maxima: [u16; 2],
    ) -> Option<Vec<u8>> {
        self.offset()?;
        let [name, ty, attribute] = [name, ty, "Code"].map(|it| self.pool.utf8(&encode(it)));
        let mut method = Writer::default();
        method.words(&[flags, name?, ty?, 1]);
        method.attribute(attribute?, |out| {
            out.words(&maxima);
            out.measured(|out| out.bytes(&self.code.0));
            out.u16(self.handlers.len() as u16);
            out.words(self.handlers.as_flattened());
            out.u16(0);
        });
        Some(method.0)
    }
}
