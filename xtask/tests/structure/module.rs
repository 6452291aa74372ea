//! What the checks need to know about a module.

use std::collections::BTreeMap;

/// The segments of a path. That of a module starts below the crate root, whose own path is empty.
pub(crate) type Segments = Vec<String>;

/// The modules of one library or binary.
pub(crate) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(crate) struct Module {
    /// Whether the module has a directory of its own.
    pub(crate) is_folder: bool,
    /// The name of each type and trait that it defines, with the file and line.
    pub(crate) types: Vec<(String, String)>,
    /// The names of the functions, constants and statics that it defines.
    pub(crate) values: Vec<String>,
    /// The names of its `#[macro_export]` macros, which are imported from the crate root.
    pub(crate) exported_macros: Vec<String>,
    /// Each name that a `use` binds, with the path as written. A glob binds the name `*`.
    pub(crate) uses: Vec<(String, Segments)>,
    /// Each path that is written in it, with the file and line.
    pub(crate) paths: Vec<(Segments, String)>,
}
