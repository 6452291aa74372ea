//! Loading classes as the JVM does (JVMS 5.3), and answering the rules' questions about them.

mod assumptions;
mod catalog;
mod definition;
mod derivation;
mod guarded;
mod lazy_image;
mod loader;
mod members;
mod modules;
mod overlay;
mod view;
mod world;

pub(crate) use assumptions::{SPELLED_OUT, absent_supertypes};
pub(crate) use catalog::Catalog;
pub(crate) use definition::{Link, passed_on};
pub(crate) use guarded::is_virtual;
pub(crate) use loader::{Backlog, Loader, NoBacklog};
pub(crate) use members::Selector;
pub(crate) use modules::{AddedExport, ModuleOptions, UnknownModule, keep_resolved_modules};
pub(crate) use overlay::Overlay;
pub(crate) use view::View;
pub(crate) use world::{Rules, World};

/// How many classes an explanation looks at: enough for any real hierarchy or class path, and a
/// bound on a hostile one.
pub(crate) const MOST_CLASSES: usize = 16;
