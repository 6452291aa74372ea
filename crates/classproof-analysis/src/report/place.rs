//! Where a fault is, in the terms of the source.

use std::fmt;

use classproof_core::fault::Site;

use super::Spelling;

#[derive(Debug)]
pub(super) struct Place {
    /// A class such as `a.B`, or a method such as `a.B.run(int): void`. It is empty if neither is known.
    pub(super) owner: String,
    pub(super) is_in_method: bool,
    pc: Option<u32>,
    /// The source file, below the directory of its package.
    pub(super) file: Option<String>,
    pub(super) line: Option<usize>,
}

impl Place {
    pub(super) fn new(
        class: Option<&str>,
        source_file: Option<&str>,
        site: Option<&Site>,
        spelling: &Spelling,
    ) -> Self {
        let class = class.unwrap_or_default();
        let found = site.map(|site| (site, spelling.mapping.method_at(class, site)));
        let method = found.as_ref().map(|(site, method)| {
            format!(".{}{}", method.spelling(), spelling.signature(&site.descriptor))
        });
        let origin = found.as_ref().and_then(|(_, method)| method.origin());
        let original = origin.unwrap_or(spelling.mapping.class(class));
        let file = match origin {
            Some(origin) => Some(spelling.mapping.source_file_of_original(origin)),
            None => spelling.source_file(class, source_file),
        };
        let package = original.rfind('/').map_or("", |end| &original[..=end]);
        Self {
            owner: original.replace('/', ".") + &method.unwrap_or_default(),
            is_in_method: site.is_some(),
            pc: site.and_then(|site| site.pc),
            file: file.map(|file| format!("{package}{file}")),
            line: found.and_then(|(site, method)| method.line(site.line?.into())),
        }
    }
}

/// Writes a place as `a.B.run(int): void at offset 3 (B.java:12)`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.owner)?;
        if let Some(pc) = self.pc {
            write!(f, " at offset {pc}")?;
        }
        match (self.file.as_deref().and_then(|file| file.rsplit('/').next()), self.line) {
            (Some(file), Some(line)) => write!(f, " ({file}:{line})"),
            (Some(file), None) => write!(f, " ({file})"),
            (None, Some(line)) => write!(f, " (line {line})"),
            (None, None) => Ok(()),
        }
    }
}
