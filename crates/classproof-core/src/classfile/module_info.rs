//! What a module descriptor says about access and resolution (JVMS 4.7.25).

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::parser::unchecked_pool;
use super::{Pool, Reader, Tag};
use crate::fault::Fault;
use crate::require;

type NameBytes = Box<[u8]>;

#[derive(Debug, Default)]
pub struct ModuleInfo {
    pub name: NameBytes,
    /// The modules that this one needs at run time.
    pub requires: Vec<NameBytes>,
    pub exports: Vec<Export>,
    /// The services that the module uses.
    pub uses: Vec<NameBytes>,
    /// The services that the module provides.
    pub provides: Vec<NameBytes>,
    /// Whether the module is resolved only when it is asked for, as incubator modules are.
    pub is_opt_in: bool,
    /// The packages that Java 8 had, in order, if the module's JDK lists them.
    pub packages_of_java_8: Option<Arc<[NameBytes]>>,
}

/// A package that is exported or opened. The JVM's access check treats the two alike.
#[derive(Debug)]
pub struct Export {
    pub package: NameBytes,
    /// The modules that may use the package. If it is empty, all may.
    pub to: Vec<NameBytes>,
}

const STATIC_PHASE: u16 = 0x0040;
const DO_NOT_RESOLVE_BY_DEFAULT: u16 = 0x0001;

impl ModuleInfo {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let (constants, mut reader) = unchecked_pool(bytes)?;
        let pool = Pool::new(bytes, &constants);
        let _flags_names_and_empty_tables = reader.bytes(12)?;
        let mut module = Self::default();
        for _ in 0..reader.u16()? {
            let name = pool.checked_utf8(reader.index()?)?;
            let length = reader.u32()?;
            let mut body = reader.body(length)?;
            match name {
                b"Module" => module.read_directives(pool, &mut body)?,
                b"ModuleResolution" => {
                    module.is_opt_in = body.u16()? & DO_NOT_RESOLVE_BY_DEFAULT != 0;
                }
                _ => {}
            }
        }
        require!(!module.name.is_empty(), AttributeContent, "there is no Module attribute");
        Ok(module)
    }

    fn read_directives(&mut self, pool: Pool<'_>, body: &mut Reader<'_>) -> Result<(), Fault> {
        let name = |body: &mut Reader<'_>, tag: Tag| -> Result<NameBytes, Fault> {
            pool.checked_name(body.index()?, tag).map(NameBytes::from)
        };
        let names = |body: &mut Reader<'_>, tag: Tag| -> Result<Vec<NameBytes>, Fault> {
            (0..body.u16()?).map(|_| name(body, tag)).collect()
        };
        self.name = name(body, Tag::Module)?;
        let _flags_and_version = body.bytes(4)?;
        for _ in 0..body.u16()? {
            let (module, flags, _version) = (name(body, Tag::Module)?, body.u16()?, body.u16()?);
            if flags & STATIC_PHASE == 0 {
                self.requires.push(module);
            }
        }
        for _exports_then_opens in 0..2 {
            for _ in 0..body.u16()? {
                let (package, _flags) = (name(body, Tag::Package)?, body.u16()?);
                self.exports.push(Export { package, to: names(body, Tag::Module)? });
            }
        }
        self.uses = names(body, Tag::Class)?;
        for _ in 0..body.u16()? {
            self.provides.push(name(body, Tag::Class)?);
            let _providers = body.table::<2>()?;
        }
        Ok(())
    }
}
