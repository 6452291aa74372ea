//! What the launcher does before the application's first instruction.

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8;
use classproof_link::LoaderId;

use crate::analysis::Analysis;
use crate::launcher::{Launch, Main};

/// Where an application starts, and what keeps it from starting.
#[derive(Debug, Default)]
pub(crate) struct Start {
    pub(crate) entry_points: Vec<EntryPoint>,
    pub(crate) faults: Vec<(Culprit, Fault)>,
}

/// Code that the JVM runs though no other code refers to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryPoint {
    /// An input.
    pub(crate) class: ClassId,
    /// The number of the method in that class. It is `None` if the class is only instantiated, or
    /// does not load.
    pub(crate) method: Option<u16>,
    pub(crate) role: EntryRole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryRole {
    Main,
    Agent,
    SystemClassLoader,
}

/// What a fault is a fault of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    /// An input.
    Class(ClassId),
    /// The location of a file that is no class, or else the part of the command that is wrong.
    File(String),
}

pub(crate) fn start(analysis: &Analysis, launch: &Launch) -> Start {
    let name = launch.start_class().map(|it| it.0).or_else(|| match &launch.main {
        Main::Elsewhere => None,
        Main::Class(class) => Some(class.clone()),
        Main::Jar(jar) => jar.header("Main-Class"),
        Main::Module { class, .. } => class.clone(),
    });
    let entry_point = analysis.with_loader(&analysis.tables.linking, |mut loader| {
        let class = loader.find(LoaderId::APPLICATION, &mutf8::encode(&name?.replace('.', "/")))?;
        analysis.catalog.inputs().position(class)?;
        let file = loader.parse(class).ok();
        let main = file.iter().flat_map(|it| it.methods()).find(|it| it.name() == b"main");
        Some(EntryPoint { class, method: main.map(|it| it.number()), role: EntryRole::Main })
    });
    Start { entry_points: entry_point.into_iter().collect(), faults: Vec::new() }
}
