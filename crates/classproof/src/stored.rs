//! The JSON files that users keep between runs: each names its format and its version.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use classproof_core::classfile::MAGIC;
use classproof_core::limits::STORED_FILE_BYTES;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::atomic::replace_file;
use crate::json::write_value;
use crate::path_error::PathError;
use crate::text;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) name: &'static str,
    pub(crate) version: u64,
    /// Such as "an assumption file".
    pub(crate) noun: &'static str,
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<serde_json::Value>,
}

impl Format {
    pub(crate) fn read<T: DeserializeOwned>(self, path: &Path) -> Result<T, PathError> {
        let Self { name, version, noun } = self;
        let fail = |cause: String| PathError::new(path, cause);
        let text = read_text(path).map_err(|error| fail(error.to_string()))?;
        if text.trim().is_empty() {
            return Err(fail(format!("it is empty, and should be {noun}")));
        } else if !text.trim_start().starts_with('{') {
            return Err(fail(format!("this is not {noun}, which is a JSON object")));
        }
        let damaged = |error: serde_json::Error| fail(format!("cannot read it as {noun}: {error}"));
        match serde_json::from_str(&text).map_err(damaged)? {
            Header { format, .. } if format.as_deref() != Some(name) => {
                Err(fail(format!("this is not {noun}: its \"format\" is not \"{name}\"")))
            }
            Header { version: Some(found), .. } if found == version => {
                serde_json::from_str(&text).map_err(damaged)
            }
            Header { version: Some(found), .. } => Err(fail(format!(
                "it has format version {found}, and this classproof reads version {version}"
            ))),
            Header { version: None, .. } => Err(fail("it has no \"version\"".into())),
        }
    }

    /// Whether the file is of this format, even if it is damaged, as by a merge.
    pub(crate) fn is_named_in(self, path: &Path) -> bool {
        read_text(path).is_ok_and(|text| text.contains(&format!("\"{}\"", self.name)))
    }

    /// Writes the header with `fields`, then a list with a line for each item, so that a change
    /// shows well in a diff. If it fails, the file that was there stays as it was.
    pub(crate) fn write(
        self,
        path: &Path,
        fields: &[(&str, u64)],
        (list, items): (&str, impl Iterator<Item = impl Serialize>),
    ) -> Result<(), PathError> {
        let content = |mut out: &mut dyn Write| {
            write!(out, r#"{{"format":"{}","version":{}"#, self.name, self.version)?;
            fields.iter().try_for_each(|(name, value)| write!(out, r#","{name}":{value}"#))?;
            write!(out, r#","{list}":["#)?;
            for (number, item) in items.enumerate() {
                out.write_all(if number == 0 { b"\n" } else { b",\n" })?;
                write_value(&mut out, &item)?;
            }
            out.write_all(b"\n]}\n")
        };
        let written = replace_stored(path, content);
        written.map_err(|error| PathError::new(path, format_args!("cannot write it: {error}")))
    }
}

/// Never replaces code.
pub(crate) fn replace_stored(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if holds_code(path) {
        return Err(io::Error::other("it is a class file or an archive, which would be lost"));
    }
    replace_file(path, None, content)
}

pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    read_stored(path).map(|bytes| text::decode(&bytes))
}

pub(crate) fn read_stored(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    // A pipe has no length, and may never end.
    if file.metadata()?.len() > STORED_FILE_BYTES
        || file.take(STORED_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > STORED_FILE_BYTES
    {
        return Err(io::Error::other(format!("it is past the limit of {STORED_FILE_BYTES} bytes")));
    }
    Ok(bytes)
}

fn holds_code(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && (start == MAGIC
            || matches!(start, [b'P', b'K', ..] | [b'J', b'M', ..] | [b'#', b'!', ..]))
}
