//! Loading classes as the JVM does (JVMS 5.3), and answering the rules' questions about them.

mod assumptions;
mod catalog;
mod definition;
mod derivation;
mod lazy_image;
mod loader;
mod members;
mod modules;
mod overlay;
mod view;

pub(crate) use assumptions::SPELLED_OUT;
pub(crate) use catalog::Catalog;
pub(crate) use definition::Link;
pub(crate) use loader::{Backlog, Loader, World};
pub(crate) use modules::{AddedExport, ModuleOptions, UnknownModule, keep_resolved_modules};
pub(crate) use overlay::Overlay;
pub(crate) use view::View;
