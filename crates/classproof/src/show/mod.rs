//! `show`: the code of methods, with the types before each instruction.

mod listing;
mod selection;

pub(crate) use listing::write_listing;
pub(crate) use selection::select;
