//! Missing classes, by package and by the archive that needs them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;

use super::assessment::write_assessment;
use super::style::{BLUE, BOLD, RED};
use super::{Detail, Report, place_of};
use crate::analysis::ClassVerdict;
use crate::text::{Printable, counted};

/// How many classes of a package are named.
const FEW: usize = 3;

#[derive(Default)]
struct MissingPackage<'a> {
    missing: BTreeSet<String>,
    /// The classes that need them, by the archive that they are in.
    users: BTreeMap<String, Users<'a>>,
    /// The nearest error, or else the nearest warning.
    gravest: Option<&'a Fault>,
}

struct Users<'a> {
    classes: BTreeSet<ClassId>,
    first: (ClassVerdict<'a>, &'a Fault),
}

/// The class that a fault misses, unless a jar or a module has it in vain. That takes a diagnostic
/// of its own.
pub(super) fn missing_class(fault: &Fault) -> Option<&str> {
    fault.missing_class().filter(|it| it.supplier.is_none()).map(|it| it.class.as_str())
}

impl Report<'_> {
    pub(super) fn write_missing_packages(
        &self,
        out: &mut impl Write,
        detail: Detail,
    ) -> io::Result<()> {
        let mut packages: BTreeMap<String, MissingPackage<'_>> = BTreeMap::new();
        for first @ (class, fault) in self.verdicts.faults() {
            let Some(name) = missing_class(fault).map(|name| self.spelling.class(name)) else {
                continue;
            };
            let (package, name) = name.rsplit_once('.').unwrap_or(("", &name));
            let package = packages.entry(package.into()).or_default();
            package.missing.insert(name.into());
            let rank = |it: &&Fault| (it.severity(), it.assessment.as_ref().map(|it| it.distance));
            package.gravest = package.gravest.into_iter().chain([fault]).min_by_key(rank);
            let users = package.users.entry(class.supplier());
            users.or_insert(Users { classes: BTreeSet::new(), first }).classes.insert(class.id());
        }
        packages
            .iter()
            .try_for_each(|(name, package)| self.write_package(out, name, package, detail))
    }

    fn write_package(
        &self,
        out: &mut impl Write,
        name: &str,
        package: &MissingPackage<'_>,
        detail: Detail,
    ) -> io::Result<()> {
        let names: Vec<&str> = package.missing.iter().take(FEW).map(String::as_str).collect();
        let more = match package.missing.len() - names.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let name = Printable(if name.is_empty() { "the unnamed package" } else { name });
        let names = Printable(names.join(", "));
        writeln!(
            out,
            "{RED}NoClassDefFoundError [missing-class]{RED:#}: {BOLD}{name}{BOLD:#} lacks {names}{more}"
        )?;
        for (archive, Users { classes, first: (class, fault) }) in &package.users {
            let (count, archive) = (counted(classes.len(), "class", "classes"), Printable(archive));
            let such_as = if classes.len() > 1 { ", such as" } else { ":" };
            let place = Printable(place_of(*class, fault, self.spelling));
            writeln!(out, "     {BLUE}-->{BLUE:#} {count} of {archive}{such_as} {place}")?;
        }
        package
            .gravest
            .iter()
            .try_for_each(|it| write_assessment(out, it, detail, self.spelling))?;
        writeln!(out)
    }
}
