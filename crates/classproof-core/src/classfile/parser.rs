//! The `ClassFile` structure from first byte to last (JVMS 4.1).

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::pool::Constant;
use super::pool_check::FormatChecker;
use super::pool_scan::ScannedPool;
use super::{ClassLayout, Flags, MAGIC, OBJECT, Pool, PoolIndex, Reader, Tag, Version};
use crate::fault::Fault;
use crate::mutf8::Text;
use crate::policy::{FormatPolicy, Jvm, Leniency};
use crate::require;

/// A class file that fails the format checks, and what the JVM had read of it by then.
///
/// HotSpot compares the name and loads the interfaces while it parses, so an error in those comes
/// before a format error further on.
#[derive(Debug)]
pub struct Malformed {
    pub fault: Fault,
    pub name: Option<Box<[u8]>>,
    pub interfaces: Vec<Box<[u8]>>,
}

impl From<Fault> for Malformed {
    fn from(fault: Fault) -> Self {
        Self { fault, name: None, interfaces: Vec::new() }
    }
}

/// The name that a class file gives itself, if it can be read, however broken the rest is.
pub fn declared_name(bytes: &[u8]) -> Option<Box<[u8]>> {
    let (constants, mut reader) = unchecked_pool(bytes).ok()?;
    let pool = Pool::new(bytes, &constants);
    let _flags = reader.u16().ok()?;
    pool.checked_name(reader.index().ok()?, Tag::Class).ok().map(Box::from)
}

/// Reads the pool without checking the version or what the constants refer to. The reader is left
/// after the pool.
pub(super) fn unchecked_pool(bytes: &[u8]) -> Result<(Vec<Constant>, Reader<'_>), Fault> {
    let mut reader = Reader::new(bytes);
    let version = version(&mut reader)?;
    Ok((ScannedPool::read(bytes, &mut reader, version)?.constants, reader))
}

pub(super) fn version(reader: &mut Reader<'_>) -> Result<Version, Fault> {
    let magic = reader.array()?;
    require!(
        magic == MAGIC,
        BadMagic,
        "this is no class file: it starts with {}, not CAFEBABE",
        format_args!("{:08X}", u32::from_be_bytes(magic))
    );
    Ok(Version { minor: reader.u16()?, major: reader.u16()? })
}

pub(super) fn parse(
    bytes: &[u8],
    jvm: Jvm,
    leniency: Leniency,
) -> Result<(Vec<Constant>, ClassLayout), Malformed> {
    let mut reader = Reader::new(bytes);
    let version = version(&mut reader)?;
    let release = jvm.release_for(version)?;
    let index = ScannedPool::read(bytes, &mut reader, version)?;
    let pool = Pool::new(bytes, &index.constants);
    let policy = FormatPolicy::new(version, release, leniency);
    let mut checker = FormatChecker::new(pool, version, policy);
    let mut layout = ClassLayout { version, release, ..ClassLayout::default() };
    checker.identity(&index, &mut reader, &mut layout)?;
    match checker.body(&mut reader, &mut layout) {
        Ok(()) => Ok((index.constants, layout)),
        Err(fault) => {
            let name = |&index: &PoolIndex| Box::from(pool.class_name(index));
            let interfaces = layout.interfaces.iter().map(name).collect();
            Err(Malformed { fault, name: Some(name(&layout.this_class)), interfaces })
        }
    }
}

impl<'a> FormatChecker<'a> {
    /// Checks the constants, the class's flags and `this_class`.
    fn identity(
        &mut self,
        index: &ScannedPool,
        reader: &mut Reader<'a>,
        layout: &mut ClassLayout,
    ) -> Result<(), Fault> {
        let constants = self.check_constants(index);
        // A module descriptor is refused for its flag, and not for its constants.
        if constants.is_err() && index.of_kinds([Tag::Module, Tag::Package]).next().is_none() {
            return constants;
        }
        layout.flags_offset = reader.offset();
        layout.flags = Flags(reader.u16()?).check_class(self.version)?;
        constants?;
        layout.this_class = self.named_class(reader.index()?, "this_class")?;
        Ok(())
    }

    fn body(&mut self, reader: &mut Reader<'a>, layout: &mut ClassLayout) -> Result<(), Fault> {
        let pool = self.pool;
        match reader.optional_index()? {
            Some(index) => layout.super_class = Some(self.named_class(index, "super_class")?),
            None => {
                let is_object = pool.class_name(layout.this_class) == OBJECT;
                require!(is_object, IllegalSupertype, "only java/lang/Object has no superclass");
            }
        }
        self.interfaces(reader, &mut layout.interfaces)?;
        require!(
            layout.interfaces.is_empty() || pool.class_name(layout.this_class) != OBJECT,
            IllegalSupertype,
            "java/lang/Object cannot implement an interface"
        );
        layout.fields = self.fields(reader, layout.flags)?;
        layout.methods = self.methods(reader, layout.flags)?;
        layout.attributes_offset = reader.offset();
        self.class_attributes(reader, layout)?;

        let spare = reader.rest().len();
        require!(spare == 0, TrailingBytes, "{spare} bytes follow the end of the class");
        let super_name = layout.super_class.map_or(OBJECT, |index| pool.class_name(index));
        require!(
            !layout.flags.has(Flags::INTERFACE) || super_name == OBJECT,
            IllegalSupertype,
            "the superclass of an interface must be java/lang/Object, not {}",
            Text(super_name)
        );
        Ok(())
    }

    fn interfaces(&self, reader: &mut Reader<'_>, list: &mut Vec<PoolIndex>) -> Result<(), Fault> {
        for _ in 0..reader.u16()? {
            list.push(self.named_class(reader.index()?, "an interface")?);
        }
        if list.len() > 1 {
            let mut names: Vec<&[u8]> = list.iter().map(|&at| self.pool.class_name(at)).collect();
            names.sort_unstable();
            for pair in names.windows(2) {
                let name = Text(pair[0]);
                require!(pair[0] != pair[1], IllegalSupertype, "{name} is implemented twice");
            }
        }
        Ok(())
    }

    /// Requires a `Class` constant that is no array type.
    fn named_class(&self, index: PoolIndex, what: &str) -> Result<PoolIndex, Fault> {
        self.pool
            .expect(index, Tag::Class)
            .map_err(|fault| fault.within(format_args!("{what}")))?;
        let name = self.pool.class_name(index);
        require!(!name.starts_with(b"["), IllegalName, "{what} is the array type {}", Text(name));
        Ok(index)
    }
}
