//! A module descriptor, and the assembler text of its `module-info.class` (JVMS 4.7.25).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

pub(super) const ACC_TRANSITIVE: u16 = 0x0020;
pub(super) const ACC_STATIC_PHASE: u16 = 0x0040;
const ACC_OPEN: u16 = 0x0020;

/// Packages, each with the modules that it is limited to, if any.
type PackageGrants = BTreeMap<String, Vec<String>>;

#[derive(Clone, Default)]
pub(super) struct ModuleDescriptor {
    pub name: String,
    pub is_open: bool,
    /// Modules, each with its flags.
    pub requires: BTreeMap<String, u16>,
    pub exports: PackageGrants,
    pub opens: PackageGrants,
    pub uses: BTreeSet<String>,
    /// Services, each with one provider.
    pub provides: BTreeMap<String, String>,
    /// Without a `ModulePackages` attribute, the JVM looks at the files.
    pub packages: Option<BTreeSet<String>>,
}

impl fmt::Display for ModuleDescriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let requires = self.requires.iter();
        let requires = requires.map(|(module, flags)| format!("{{Module {module}}} {flags} 0"));
        let grants = |grants: &PackageGrants| {
            table(grants.iter().map(|(package, targets)| {
                format!("{{Package {package}}} 0 {}", constants("Module", targets))
            }))
        };
        let provides = self.provides.iter();
        let provides =
            provides.map(|(service, with)| format!("{{Class {service}}} 1 {{Class {with}}}"));
        let flags = if self.is_open { ACC_OPEN } else { 0 };
        writeln!(f, "class module module-info extends #0 version 61")?;
        writeln!(f, "attribute Module {{Module {}}} {flags} 0 \\", self.name)?;
        writeln!(f, "  {} \\", table(requires))?;
        writeln!(f, "  {} \\\n  {} \\", grants(&self.exports), grants(&self.opens))?;
        writeln!(f, "  {} \\\n  {}", constants("Class", &self.uses), table(provides))?;
        if let Some(packages) = &self.packages {
            writeln!(f, "attribute ModulePackages {}", constants("Package", packages))?;
        }
        Ok(())
    }
}

fn table(rows: impl Iterator<Item = String>) -> String {
    let rows: Vec<_> = rows.collect();
    format!("{} {}", rows.len(), rows.join(" "))
}

fn constants<'a>(kind: &str, names: impl IntoIterator<Item = &'a String>) -> String {
    table(names.into_iter().map(|name| format!("{{{kind} {name}}}")))
}
