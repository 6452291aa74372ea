//! What each fault code means.

use classproof_core::fault::FaultCode;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) summary: &'static str,
    pub(crate) rule: &'static str,
    pub(crate) causes: &'static [&'static str],
}

pub(crate) fn entry(code: FaultCode) -> Entry {
    Entry { summary: code.name(), rule: code.name(), causes: &[] }
}
