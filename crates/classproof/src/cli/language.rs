//! Which of the small languages a file is in.

use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Java,
    Jvm,
    Init,
}

impl Language {
    pub(super) fn of(file: &Path) -> Option<Self> {
        match file.extension()?.to_ascii_lowercase().to_str()? {
            "java" => Some(Self::Java),
            "ujvm" => Some(Self::Jvm),
            "init" => Some(Self::Init),
            _ => None,
        }
    }
}
