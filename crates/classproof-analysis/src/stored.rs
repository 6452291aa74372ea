//! The JSON files that users keep between runs: each names its format and its version.

use std::io::Write;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::{read_text, replace_stored};
use crate::json::write_value;
use crate::path_error::PathError;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) name: &'static str,
    pub(crate) version: u64,
    /// What messages call such a file, such as "an assumption file".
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
