//! Loading and deriving classes (JVMS 5.3).

mod absence;
mod class_table;
mod definition;
mod derivation;
mod loader;
mod members;
mod modules;
mod overlay;
mod restrictions;

pub use class_table::{ClassTable, LoaderOptions};
pub use definition::{Definition, Supertype, propagate};
pub use loader::Loader;
pub use members::NameAndType;
pub use modules::{AddedExport, Exports};
pub use overlay::Overlay;
pub(crate) use restrictions::is_virtual;

/// How many classes an explanation looks at. It is enough for any real hierarchy or class path, and
/// bounds the work on a hostile one.
pub const MOST_CLASSES_EXPLAINED: usize = 16;
