//! What the launcher does before the application's first instruction.

mod agents;
mod entry;
mod main_class;
mod reflection;
mod starter;

use classproof_link::Loader;

pub(crate) use self::entry::{Culprit, EntryPoint, Start};
use self::starter::Starter;
use crate::analysis::Analysis;
use crate::launcher::Launch;

/// Finds the classes and methods that the JVM calls first, and checks them as it does.
pub(crate) fn start(analysis: &Analysis, launch: &Launch) -> Start {
    let mut source = analysis.catalog.reader();
    let loader = Loader::new(&analysis.tables.linking.table, &mut source);
    let mut starter = Starter { analysis, launch, loader, start: Start::default() };
    starter.start_class();
    starter.main_class();
    starter.agents();
    starter.system_class_loader();
    starter.start
}
