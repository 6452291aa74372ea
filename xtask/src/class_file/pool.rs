//! The constant pool.

pub(crate) const UTF8: u8 = 1;
pub(crate) const INTEGER: u8 = 3;
pub(crate) const FLOAT: u8 = 4;
pub(crate) const LONG: u8 = 5;
pub(crate) const DOUBLE: u8 = 6;
pub(crate) const CLASS: u8 = 7;
pub(crate) const STRING: u8 = 8;
pub(crate) const FIELD: u8 = 9;
pub(crate) const METHOD: u8 = 10;
pub(crate) const INTERFACE_METHOD: u8 = 11;
pub(crate) const NAME_AND_TYPE: u8 = 12;
pub(crate) const METHOD_HANDLE: u8 = 15;
pub(crate) const METHOD_TYPE: u8 = 16;
pub(crate) const DYNAMIC: u8 = 17;
pub(crate) const INVOKE_DYNAMIC: u8 = 18;
pub(crate) const MODULE: u8 = 19;
pub(crate) const PACKAGE: u8 = 20;

/// Any constant: the file has its tag, then its bytes, then its indices.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Constant {
    /// The tag is zero in an unusable slot, which is not written.
    pub(crate) tag: u8,
    /// Text without its length, a number, or the kind of a method handle.
    pub(crate) bytes: Vec<u8>,
    pub(crate) indices: Vec<u16>,
}

/// The constants, indexed as in the file. An invalid index reads as an empty constant.
#[derive(Clone)]
pub(crate) struct Pool(pub(crate) Vec<Constant>);

/// How many bytes and indices follow a tag other than that of text.
pub(crate) fn layout(tag: u8) -> Option<(usize, usize)> {
    match tag {
        INTEGER | FLOAT => Some((4, 0)),
        LONG | DOUBLE => Some((8, 0)),
        CLASS | STRING | METHOD_TYPE | MODULE | PACKAGE => Some((0, 1)),
        FIELD..=NAME_AND_TYPE | DYNAMIC | INVOKE_DYNAMIC => Some((0, 2)),
        METHOD_HANDLE => Some((1, 1)),
        _ => None,
    }
}

impl Pool {
    pub(crate) fn count(&self) -> u16 {
        self.0.len() as u16
    }

    pub(crate) fn get(&self, index: u16) -> &Constant {
        self.0.get(usize::from(index)).unwrap_or(&self.0[0])
    }

    /// The `n`th index inside a constant.
    pub(crate) fn part(&self, index: u16, n: usize) -> u16 {
        self.get(index).indices.get(n).copied().unwrap_or(0)
    }

    pub(crate) fn utf8(&self, index: u16) -> &[u8] {
        &self.get(index).bytes
    }

    pub(crate) fn text(&self, index: u16) -> String {
        String::from_utf8_lossy(self.utf8(index)).into_owned()
    }

    pub(crate) fn class_name(&self, index: u16) -> String {
        self.text(self.part(index, 0))
    }

    pub(crate) fn indices_of(&self, tag: u8) -> Vec<u16> {
        (1..self.count()).filter(|&index| self.get(index).tag == tag).collect()
    }

    pub(crate) fn push(&mut self, constant: Constant) -> u16 {
        let (index, is_wide) = (self.count(), matches!(constant.tag, LONG | DOUBLE));
        self.0.push(constant);
        self.0.extend(is_wide.then(Constant::default));
        index
    }

    pub(crate) fn add_utf8(&mut self, text: impl AsRef<[u8]>) -> u16 {
        self.intern(Constant { tag: UTF8, bytes: text.as_ref().to_vec(), indices: vec![] })
    }

    pub(crate) fn add_class(&mut self, name: impl AsRef<[u8]>) -> u16 {
        let name = self.add_utf8(name);
        self.add(CLASS, &[name])
    }

    pub(crate) fn add(&mut self, tag: u8, indices: &[u16]) -> u16 {
        self.intern(Constant { tag, bytes: vec![], indices: indices.to_vec() })
    }

    fn intern(&mut self, constant: Constant) -> u16 {
        let existing = self.0.iter().position(|other| *other == constant);
        existing.map_or_else(|| self.push(constant), |index| index as u16)
    }
}
