//! `show`: the code of methods, with the types before each instruction.

mod dot;
mod graph;
mod layout;
mod listing;
mod method;
mod page;
mod selection;

pub use dot::write_dot;
pub use listing::write_listing;
pub use page::write_page;
pub use selection::select;
