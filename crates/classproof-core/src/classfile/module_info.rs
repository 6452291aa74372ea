//! What a module descriptor says about access and resolution (JVMS 4.7.25 to 4.7.27).

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::parser::unchecked_pool;
use super::{Pool, Reader, Tag, package_of};
use crate::fault::Fault;
use crate::limits::MODULE_NAME_BYTES;
use crate::require;

type NameBytes = Box<[u8]>;

/// Packages and classes have their internal names.
#[derive(Debug, Default)]
pub struct ModuleInfo {
    pub name: NameBytes,
    pub kind: ModuleKind,
    pub requires: Vec<Requires>,
    pub exports: Vec<Export>,
    pub opens: Vec<Export>,
    /// The services that the module uses.
    pub uses: Vec<NameBytes>,
    pub provides: Vec<Provides>,
    /// The `ModulePackages` attribute. Without it, the packages are those of the module's files.
    pub packages: Option<Vec<NameBytes>>,
    pub main_class: Option<NameBytes>,
    /// The operating system and processor that the module is for, if it is not for all.
    pub target_platform: Option<NameBytes>,
    /// The modules whose hashes this one records, so that they cannot be replaced.
    pub hashed_modules: Vec<NameBytes>,
    /// Whether the module is left out of the default roots.
    pub is_opt_in: bool,
    /// Whether it is an incubator module, which is never resolved for the sake of a service.
    pub is_incubating: bool,
    /// The packages that Java 8 had, in order, if the module's JDK lists them.
    pub packages_of_java_8: Option<Arc<[NameBytes]>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModuleKind {
    #[default]
    Normal,
    /// All its packages are open.
    Open,
    /// It is a jar without a descriptor. It reads every module, and exports all its packages.
    Automatic,
}

#[derive(Debug, Default)]
pub struct Requires {
    pub module: NameBytes,
    /// Whether those that read this module read the required one too.
    pub is_transitive: bool,
    /// Whether the required module may be absent at run time.
    pub is_static: bool,
    pub is_synthetic: bool,
}

/// A package that is exported or opened.
#[derive(Debug)]
pub struct Export {
    pub package: NameBytes,
    /// The modules that may use the package. If it is empty, all may.
    pub to: Vec<NameBytes>,
}

#[derive(Debug)]
pub struct Provides {
    pub service: NameBytes,
    pub providers: Vec<NameBytes>,
}

const ACC_OPEN: u16 = 0x0020;
const ACC_TRANSITIVE: u16 = 0x0020;
const ACC_STATIC_PHASE: u16 = 0x0040;
const ACC_SYNTHETIC: u16 = 0x1000;
/// The flags of the JDK's own attribute `ModuleResolution`.
const DO_NOT_RESOLVE_BY_DEFAULT: u16 = 0x0001;
const WARN_INCUBATING: u16 = 0x0008;
const WARNINGS: u16 = 0x000E;

impl ModuleInfo {
    /// The module that every other one requires.
    pub const JAVA_BASE: &[u8] = b"java.base";

    /// Reads a descriptor that is trusted to be valid, as those of a JDK are.
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let (constants, mut reader) = unchecked_pool(bytes)?;
        let pool = Pool::new(bytes, &constants);
        let _flags_names_and_empty_tables = reader.bytes(12)?;
        let (mut module, mut name_bytes) = (Self::default(), 0);
        for _ in 0..reader.u16()? {
            let name = pool.checked_utf8(reader.index()?)?;
            let length = reader.u32()?;
            let body = reader.body(length)?;
            ModuleAttribute { pool, body, name_bytes: &mut name_bytes }.read(name, &mut module)?;
        }
        require!(!module.name.is_empty(), AttributeContent, "no Module attribute names the module");
        Ok(module)
    }

    pub fn is_automatic(&self) -> bool {
        self.kind == ModuleKind::Automatic
    }

    /// Whether it has a name of the kind that the JDK's modules have.
    pub fn is_named_as_jdk(&self) -> bool {
        self.name.starts_with(b"java.") || self.name.starts_with(b"jdk.")
    }

    /// The packages that the descriptor takes to be in the module.
    pub fn mentioned_packages(&self) -> impl Iterator<Item = &[u8]> {
        let providers = self.provides.iter().flat_map(|provides| &provides.providers);
        let of_classes = providers.chain(&self.main_class).map(|class| package_of(class));
        self.exports.iter().chain(&self.opens).map(|export| &*export.package).chain(of_classes)
    }
}

/// An attribute of a descriptor that is being read.
struct ModuleAttribute<'a> {
    pool: Pool<'a>,
    body: Reader<'a>,
    /// The size of all names so far. Two bytes of the file can stand for a long one.
    name_bytes: &'a mut usize,
}

impl ModuleAttribute<'_> {
    fn read(mut self, name: &[u8], module: &mut ModuleInfo) -> Result<(), Fault> {
        match name {
            b"Module" => self.directives(module)?,
            b"ModulePackages" => module.packages = Some(self.names(Tag::Package)?),
            b"ModuleMainClass" => module.main_class = Some(self.name(Tag::Class)?),
            b"ModuleTarget" => module.target_platform = self.optional_text()?,
            b"ModuleHashes" => {
                let _algorithm = self.optional_text()?;
                module.hashed_modules = self.list(|it| {
                    let (module, _hash) = (it.name(Tag::Module)?, it.body.table::<1>()?);
                    Ok(module)
                })?;
            }
            b"ModuleResolution" => {
                let flags = self.body.u16()?;
                let warnings = (flags & WARNINGS).count_ones();
                require!(warnings < 2, AttributeContent, "ModuleResolution has several warnings");
                module.is_opt_in = flags & DO_NOT_RESOLVE_BY_DEFAULT != 0;
                module.is_incubating = flags & WARN_INCUBATING != 0;
            }
            _ => return Ok(()),
        }
        self.body.finish()
    }

    fn directives(&mut self, module: &mut ModuleInfo) -> Result<(), Fault> {
        module.name = self.name(Tag::Module)?;
        if self.body.u16()? & ACC_OPEN != 0 {
            module.kind = ModuleKind::Open;
        }
        let _version = self.optional_text()?;
        module.requires = self.list(Self::requires)?;
        module.exports = self.list(Self::export)?;
        module.opens = self.list(Self::export)?;
        module.uses = self.names(Tag::Class)?;
        module.provides = self.list(|it| {
            Ok(Provides { service: it.name(Tag::Class)?, providers: it.names(Tag::Class)? })
        })?;
        Ok(())
    }

    fn requires(&mut self) -> Result<Requires, Fault> {
        let (module, flags) = (self.name(Tag::Module)?, self.body.u16()?);
        let _version = self.optional_text()?;
        let [is_transitive, is_static, is_synthetic] =
            [ACC_TRANSITIVE, ACC_STATIC_PHASE, ACC_SYNTHETIC].map(|flag| flags & flag != 0);
        Ok(Requires { module, is_transitive, is_static, is_synthetic })
    }

    fn export(&mut self) -> Result<Export, Fault> {
        let (package, _flags) = (self.name(Tag::Package)?, self.body.u16()?);
        Ok(Export { package, to: self.names(Tag::Module)? })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..self.body.u16()?).map(|_| item(self)).collect()
    }

    fn names(&mut self, tag: Tag) -> Result<Vec<NameBytes>, Fault> {
        self.list(|it| it.name(tag))
    }

    fn name(&mut self, tag: Tag) -> Result<NameBytes, Fault> {
        let name = self.pool.checked_name(self.body.index()?, tag)?;
        self.keep(name)
    }

    fn optional_text(&mut self) -> Result<Option<NameBytes>, Fault> {
        let Some(index) = self.body.optional_index()? else { return Ok(None) };
        self.keep(self.pool.checked_utf8(index)?).map(Some)
    }

    fn keep(&mut self, name: &[u8]) -> Result<NameBytes, Fault> {
        *self.name_bytes += name.len();
        require!(
            *self.name_bytes <= MODULE_NAME_BYTES,
            LimitExceeded,
            "past the limit of {MODULE_NAME_BYTES} bytes of names in a module descriptor"
        );
        Ok(name.into())
    }
}
