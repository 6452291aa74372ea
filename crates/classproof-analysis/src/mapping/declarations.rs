//! What the obfuscated classes tell and a mapping does not: their supertypes, the members that they
//! declare, and where the lines of each method are.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use classproof_core::classfile::{ClassFile, Location, Sites};
use classproof_core::mutf8::{Text, encode};
use classproof_link::LoaderId;
use foldhash::{HashMap, HashSet};

use crate::analysis::Analysis;

/// A lookup passes no more classes than this. No real class has so many supertypes.
const MOST_SUPERTYPES: usize = 256;

/// Reads each class when it is first asked for. Without an analysis, every class is absent.
#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub(super) analysis: OnceLock<Analysis>,
    classes: Mutex<HashMap<String, Option<Arc<DeclaredClass>>>>,
}

#[derive(Debug)]
struct DeclaredClass {
    /// The interfaces, and then the superclass.
    supertypes: Vec<String>,
    /// The line at which each member starts, if it has one, by name and descriptor.
    members: HashMap<[String; 2], Option<u16>>,
}

impl Declarations {
    pub(super) fn declares(&self, class: &str, member: &[String; 2]) -> bool {
        self.class(class).is_some_and(|class| class.members.contains_key(member))
    }

    pub(super) fn first_line(&self, class: &str, method: &[String; 2]) -> Option<u16> {
        *self.class(class)?.members.get(method)?
    }

    /// A class and its supertypes, in the order in which resolution searches them (JVMS 5.4.3).
    pub(super) fn lookup_order(&self, class: &str, is_method: bool) -> Vec<String> {
        let (mut order, mut seen) = (Vec::new(), HashSet::default());
        let mut pending = vec![String::from(class)];
        while let Some(name) = pending.pop().filter(|_| order.len() < MOST_SUPERTYPES) {
            if !seen.insert(name.clone()) {
                continue;
            }
            if let Some(class) = self.class(&name) {
                let start = pending.len();
                pending.extend_from_slice(&class.supertypes);
                if !is_method {
                    pending[start..].reverse();
                }
            }
            order.push(name);
        }
        order
    }

    fn class(&self, name: &str) -> Option<Arc<DeclaredClass>> {
        let analysis = self.analysis.get()?;
        let read = || {
            let file = analysis.with_loader(&analysis.tables.repair, |mut loader| {
                // A mapping is of one build, whichever loaders have its classes.
                let name = encode(name);
                let of_any_loader = || loader.source().namesakes(&name).first().copied();
                let class = loader.find(LoaderId::APPLICATION, &name).or_else(of_any_loader)?;
                loader.parse(class).ok()
            });
            file.map(|file| Arc::new(DeclaredClass::of(&file)))
        };
        let mut classes = self.classes.lock().unwrap_or_else(PoisonError::into_inner);
        classes.entry(name.into()).or_insert_with(read).clone()
    }
}

impl DeclaredClass {
    fn of(file: &ClassFile) -> Self {
        let supertypes = file.interface_names().chain(file.super_name());
        let mut sites = Sites::new(file);
        let methods = file.methods().map(|method| {
            (method.identity(), sites.at(Location { method: method.number(), pc: 0 }).line)
        });
        Self {
            supertypes: supertypes.map(|name| Text(name).into()).collect(),
            members: file.fields().map(|field| (field.identity(), None)).chain(methods).collect(),
        }
    }
}
