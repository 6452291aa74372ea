//! Classes from sources that cannot list them, and are asked for each by name.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use classproof_core::fault;
use classproof_core::mutf8::{Text, encode};
use foldhash::HashMap;

use crate::source::{Container, admit_class};

/// Gives the class file of an internal name, or `None` if there is no such class.
type ReadClass = dyn Fn(&str) -> io::Result<Option<Vec<u8>>> + Send + Sync;

/// A caller's own way to get classes.
#[derive(Clone)]
pub struct OnDemandSource {
    /// What messages call it, where they would name an archive.
    pub name: String,
    pub read: Arc<ReadClass>,
}

impl fmt::Debug for OnDemandSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OnDemandSource").field(&self.name).finish()
    }
}

/// The answers that some sources have given. Each is kept, so that a class is always the same.
#[derive(Debug)]
pub(crate) struct OnDemandClasses {
    sources: Vec<OnDemandSource>,
    /// For each name that has been asked for, the number of its class.
    numbers: Mutex<HashMap<Box<[u8]>, Option<u32>>>,
    /// Each container holds one class.
    found: boxcar::Vec<Container>,
}

impl OnDemandClasses {
    pub(crate) fn new(sources: Vec<OnDemandSource>) -> Self {
        Self { sources, numbers: Mutex::default(), found: boxcar::Vec::new() }
    }

    /// Whether there is no source to ask.
    pub(super) fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    pub(super) fn find(&self, name: &[u8]) -> Option<u32> {
        if self.is_empty() {
            return None;
        } else if let Some(&known) = self.numbers().get(name) {
            return known;
        }
        // A source may be slow, or use classproof itself, so the lock is not held while it is asked.
        let answer = self.ask(name);
        let keep = || answer.map(|class| self.found.push(class) as u32);
        *self.numbers().entry(name.into()).or_insert_with(keep)
    }

    pub(super) fn container(&self, number: u32) -> &Container {
        &self.found[number as usize]
    }

    /// A source that fails ends the search, since it may be the one that has the class.
    fn ask(&self, name: &[u8]) -> Option<Container> {
        let text = String::from(Text(name));
        // A name that is not Unicode cannot be asked for, just as no file can have it.
        if *encode(&text) != *name {
            return None;
        }
        self.sources.iter().find_map(|source| {
            let class = match (source.read)(&text).transpose()? {
                Ok(bytes) => admit_class(&bytes).map(|()| bytes),
                Err(error) => {
                    Err(fault!(UnreadableClass, "{} cannot read it: {error}", source.name))
                }
            };
            let mut container = Container::in_memory(format!("{}!/", source.name));
            container.push_in_memory(&format!("{text}.class"), name, class);
            Some(container)
        })
    }

    fn numbers(&self) -> MutexGuard<'_, HashMap<Box<[u8]>, Option<u32>>> {
        self.numbers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
