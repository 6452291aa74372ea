//! Big-endian output.

/// The size of a number in a class file.
#[derive(Clone, Copy)]
pub(crate) enum Width {
    U1 = 1,
    U2 = 2,
    U4 = 4,
}

impl Width {
    /// Whether `value` fits, read as either signed or unsigned.
    pub(crate) fn holds(self, value: i64) -> bool {
        self.holds_signed(value) || value >> self.bits() == 0
    }

    pub(crate) fn holds_signed(self, value: i64) -> bool {
        matches!(value >> (self.bits() - 1), 0 | -1)
    }

    /// Overwrites the start of `place` with the low bytes of `value`.
    pub(crate) fn store(self, value: i64, place: &mut [u8]) {
        let size = self as usize;
        place[..size].copy_from_slice(&value.to_be_bytes()[8 - size..]);
    }

    fn bits(self) -> u32 {
        8 * self as u32
    }
}

pub(crate) trait Put {
    /// Appends the low bytes of `value`.
    fn put(&mut self, width: Width, value: i64);

    fn put_u2(&mut self, value: u16) {
        self.put(Width::U2, value.into());
    }

    /// Appends a `u4` length and then `contents`.
    fn put_sized(&mut self, contents: &[u8]);
}

impl Put for Vec<u8> {
    fn put(&mut self, width: Width, value: i64) {
        self.extend_from_slice(&value.to_be_bytes()[8 - width as usize..]);
    }

    fn put_sized(&mut self, contents: &[u8]) {
        self.put(Width::U4, contents.len() as i64);
        self.extend_from_slice(contents);
    }
}
