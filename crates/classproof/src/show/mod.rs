//! `show`: the code of methods, with the types before each instruction.

mod dot;
mod graph;
mod layout;
mod listing;
mod page;
mod selection;
mod subject;

pub(crate) use dot::write_dot;
pub(crate) use listing::write_listing;
pub(crate) use page::write_page;
pub(crate) use selection::select;
