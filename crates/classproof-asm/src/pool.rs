//! The constant pool and the bootstrap methods that it refers to.

use std::collections::HashMap;

use crate::bytes::Put;
use crate::error::Result;
use crate::statement::Statement;
use crate::table::Table;

/// Constant kinds by their names in JVMS 4.4.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Utf8 = 1,
    Integer = 3,
    Float = 4,
    Long = 5,
    Double = 6,
    Class = 7,
    String = 8,
    Fieldref = 9,
    Methodref = 10,
    InterfaceMethodref = 11,
    NameAndType = 12,
    MethodHandle = 15,
    MethodType = 16,
    Dynamic = 17,
    InvokeDynamic = 18,
    Module = 19,
    Package = 20,
}

impl Tag {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "Utf8" => Self::Utf8,
            "Integer" => Self::Integer,
            "Float" => Self::Float,
            "Long" => Self::Long,
            "Double" => Self::Double,
            "Class" => Self::Class,
            "String" => Self::String,
            "Fieldref" => Self::Fieldref,
            "Methodref" => Self::Methodref,
            "InterfaceMethodref" => Self::InterfaceMethodref,
            "NameAndType" => Self::NameAndType,
            "MethodHandle" => Self::MethodHandle,
            "MethodType" => Self::MethodType,
            "Dynamic" => Self::Dynamic,
            "InvokeDynamic" => Self::InvokeDynamic,
            "Module" => Self::Module,
            "Package" => Self::Package,
            _ => return None,
        })
    }
}

/// Entries are numbered in order of first use, and those with equal bytes are shared.
pub(crate) struct Pool {
    next_index: u16,
    entries: Vec<u8>,
    indices: HashMap<Vec<u8>, u16>,
    bootstrap_methods: Table,
}

impl Pool {
    pub(crate) fn new() -> Self {
        Self {
            next_index: 1,
            entries: Vec::with_capacity(512),
            indices: HashMap::with_capacity(32),
            bootstrap_methods: Table::default(),
        }
    }

    /// The index of `entry`, which starts with its tag.
    pub(crate) fn intern(&mut self, entry: Vec<u8>, cause: &Statement) -> Result<u16> {
        if let Some(&index) = self.indices.get(&entry) {
            return Ok(index);
        }
        let takes_two =
            entry.first().is_some_and(|&tag| tag == Tag::Long as u8 || tag == Tag::Double as u8);
        let index = self.next_index;
        self.next_index = (index.checked_add(if takes_two { 2 } else { 1 }))
            .ok_or_else(|| cause.error("the constant pool is full"))?;
        self.entries.extend_from_slice(&entry);
        self.indices.insert(entry, index);
        Ok(index)
    }

    pub(crate) fn utf8(&mut self, text: &[u8], cause: &Statement) -> Result<u16> {
        let length = u16::try_from(text.len()).map_err(|_| cause.error("the text is too long"))?;
        self.intern([&[Tag::Utf8 as u8][..], &length.to_be_bytes(), text].concat(), cause)
    }

    /// An entry that is made of `u2` indices.
    pub(crate) fn compound(&mut self, tag: Tag, parts: &[u16], cause: &Statement) -> Result<u16> {
        let mut entry = vec![tag as u8];
        for &part in parts {
            entry.put_u2(part);
        }
        self.intern(entry, cause)
    }

    pub(crate) fn add_bootstrap_method(
        &mut self,
        handle: u16,
        arguments: &Table,
        cause: &Statement,
    ) -> Result<u16> {
        let index = self.bootstrap_methods.len();
        let row = self.bootstrap_methods.new_row(cause)?;
        row.put_u2(handle);
        arguments.write(row);
        Ok(index)
    }

    /// Adds a `BootstrapMethods` attribute if any constant brought its own bootstrap method.
    pub(crate) fn attach_bootstrap_methods(
        &mut self,
        attributes: &mut Table,
        cause: &Statement,
    ) -> Result<()> {
        if self.bootstrap_methods.len() > 0 {
            let name = self.utf8(b"BootstrapMethods", cause)?;
            self.bootstrap_methods.write_as_attribute(name, attributes.new_row(cause)?);
        }
        Ok(())
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.put_u2(self.next_index);
        out.extend_from_slice(&self.entries);
    }
}
