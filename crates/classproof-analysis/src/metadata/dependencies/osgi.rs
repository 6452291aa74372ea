//! The packages that an OSGi bundle imports (OSGi Core, 3.6.4 and 3.9.2).

use foldhash::HashMap;

use super::declared::{Declared, Optionality, Requirement};
use crate::source::MainSection;

#[derive(Debug, Default)]
pub(super) struct BundleImports {
    /// Whether each package of `Import-Package` is optional.
    imported: HashMap<String, bool>,
    /// The packages and patterns of `DynamicImport-Package`.
    dynamic: Vec<String>,
}

impl BundleImports {
    pub(super) fn parse(manifest: &[u8]) -> Self {
        let section = MainSection::parse(manifest);
        let header = |name| packages(&section.value(name).unwrap_or_default());
        Self {
            imported: header("Import-Package").into_iter().collect(),
            dynamic: header("DynamicImport-Package").into_iter().map(|it| it.0).collect(),
        }
    }

    pub(super) fn declared(&self, package: &str) -> Declared {
        // A bare `*` says nothing of any one package.
        let covers = |pattern: &String| match pattern.strip_suffix("/*") {
            Some(parent) => package.strip_prefix(parent).is_some_and(|it| it.starts_with('/')),
            None => pattern == package,
        };
        match self.imported.get(package) {
            Some(true) => Declared::Optional(Optionality::OptionalImport),
            Some(false) => Declared::Required(Requirement::Import),
            None if self.dynamic.iter().any(covers) => {
                Declared::Optional(Optionality::DynamicImport)
            }
            None => Declared::Unknown,
        }
    }
}

/// Each package of a header in internal form, and whether its clause has `resolution:=optional`.
fn packages(header: &str) -> Vec<(String, bool)> {
    let mut packages = Vec::new();
    for clause in split_unquoted(header, ',') {
        let is_optional = split_unquoted(clause, ';').filter_map(|it| it.split_once(":=")).any(
            |(name, value)| {
                name.trim() == "resolution" && value.trim_matches([' ', '"']) == "optional"
            },
        );
        let names = split_unquoted(clause, ';').filter(|it| !it.contains('='));
        packages
            .extend(names.map(|it| (it.trim_matches([' ', '"']).replace('.', "/"), is_optional)));
    }
    packages
}

fn split_unquoted(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    text.split(move |c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    })
}
