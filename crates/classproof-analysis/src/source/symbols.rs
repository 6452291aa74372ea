//! A JDK's `lib/ct.sym`: stubs of the API of earlier releases.
//!
//! It is a zip archive of `RELEASES/MODULE/CLASS.sig`, where each character of `RELEASES` is a
//! release in base 36.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use classproof_core::classfile::ModuleInfo;

use super::budget::{InputBudget, Limit};
use super::container::{Container, Content};
use super::storage::Storage;
use super::{ClassReader, SourceError, archive};

/// A container for each module, and none if the file does not cover the release.
pub(super) fn list(path: &Path, release: u16) -> Result<Vec<Container>, SourceError> {
    let Some(digit) = char::from_digit(release.into(), 36) else { return Ok(Vec::new()) };
    let digit = digit.to_ascii_uppercase() as u8;
    let (storage, mut reader) =
        (Storage::file(path, path.metadata()?.len()), ClassReader::default());
    let mut modules: BTreeMap<Vec<u8>, (Container, Option<Content>)> = BTreeMap::new();
    let mut budget = InputBudget::default();
    archive::list(reader.files.open(&storage)?, storage.len(), |entry, content| {
        budget.entry(entry, 0)?;
        let Some((module, name)) = parts(entry, digit) else { return Ok(()) };
        let (container, descriptor) = modules.entry(module.into()).or_insert_with(|| {
            let mut container =
                Container::new(format!("{}!/", path.display()), Some(storage.clone()));
            container.holds_stubs = true;
            (container, None)
        });
        if name == b"module-info" {
            *descriptor = Some(content);
        } else {
            container.push_named(entry, name, content);
        }
        Ok(())
    })?;

    let with_module = |(mut container, descriptor): (Container, Option<Content>)| {
        let bytes = descriptor.map(|it| reader.content(Some(&storage), &it, Limit::MODULE_INFO));
        let module = bytes.transpose()?.map(|bytes| ModuleInfo::parse(&bytes)).transpose();
        let module = module.map_err(|_| SourceError::Entry("a module descriptor is malformed"))?;
        container.join_platform(Arc::new(module.unwrap_or_default()));
        Ok(container)
    };
    modules.into_values().map(with_module).collect()
}

/// The module and the class of an entry that is for the release.
fn parts(entry: &[u8], digit: u8) -> Option<(&[u8], &[u8])> {
    let stem = entry.strip_suffix(b".sig").or_else(|| entry.strip_suffix(b".class"))?;
    let mut parts = stem.splitn(3, |&byte| byte == b'/');
    parts.next().filter(|releases| releases.contains(&digit))?;
    parts.next().zip(parts.next())
}
