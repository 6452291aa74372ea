//! Writing verdicts out.

mod jsonl;
mod summary;
mod text;

pub(crate) use jsonl::write_jsonl;
pub(crate) use summary::{Counts, write_summary};
pub(crate) use text::{write_error, write_text, write_warning};
