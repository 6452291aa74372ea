//! The observable modules, in the order in which `java` searches for them.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Index;

use classproof_core::classfile::ModuleInfo;
use classproof_core::fault::{Fault, Target};
use classproof_core::mutf8;
use hashbrown::{HashMap, HashSet};

/// The position of a module in its [`ModuleFinder`].
pub type ModuleId = usize;

/// Where modules are looked for, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchPath {
    Upgrade,
    System,
    Application,
}

/// A module that has been located.
#[derive(Clone, Debug)]
pub struct ModuleReference {
    pub descriptor: Arc<ModuleInfo>,
    /// All its packages, with those that patches add. None is listed twice.
    pub packages: Vec<Box<[u8]>>,
    /// Its jar or directory, as a message should name it.
    pub location: String,
    pub path: SearchPath,
}

impl ModuleReference {
    pub fn name(&self) -> &[u8] {
        &self.descriptor.name
    }
}

/// A reason why the boot layer cannot be created.
#[derive(Clone, Debug)]
pub struct LayerFault {
    /// The jar, directory or option that is to blame.
    pub location: String,
    pub fault: Fault,
}

impl LayerFault {
    /// `subject` is the module, package or service that the fault is about.
    pub fn about(subject: &[u8], location: &str, fault: Fault) -> Self {
        let target = Target { class: mutf8::escape(subject), ..Target::default() };
        Self { location: location.into(), fault: fault.about(target) }
    }
}

/// Modules by name. The first of a name hides the others.
#[derive(Debug, Default)]
pub struct ModuleFinder {
    modules: Vec<ModuleReference>,
    by_name: HashMap<Box<[u8]>, ModuleId>,
    system_names: HashSet<Box<[u8]>>,
    /// The faults in the elements of the paths, each with the number of modules before its element.
    faults: Vec<(ModuleId, LayerFault)>,
}

impl ModuleFinder {
    /// Adds a module that is searched after all the present ones.
    pub fn add(&mut self, module: ModuleReference) -> ModuleId {
        let id = self.modules.len();
        self.by_name.entry(module.name().into()).or_insert(id);
        if module.path == SearchPath::System {
            self.system_names.insert(module.name().into());
        }
        self.modules.push(module);
        id
    }

    /// Adds a fault that stops any search that goes past the present modules.
    pub fn add_fault(&mut self, fault: LayerFault) {
        self.faults.push((self.modules.len(), fault));
    }

    pub fn find(&self, name: &[u8]) -> Option<ModuleId> {
        self.by_name.get(name).copied()
    }

    /// Whether the module is the JDK's, or takes the place of one that is.
    pub fn is_of_platform(&self, module: ModuleId) -> bool {
        self[module].path != SearchPath::Application
            && self.system_names.contains(self[module].name())
    }

    /// The modules that their names find.
    pub(super) fn find_all(&self) -> impl Iterator<Item = ModuleId> {
        (0..self.len()).filter(|&module| self.find(self[module].name()) == Some(module))
    }

    pub(super) fn len(&self) -> usize {
        self.modules.len()
    }

    /// The faults that are met by a search that ends at `last`.
    pub(super) fn faults_up_to(&self, last: ModuleId) -> Vec<LayerFault> {
        let met = self.faults.iter().take_while(|&&(before, _)| before <= last);
        met.map(|(_, fault)| fault.clone()).collect()
    }
}

impl Index<ModuleId> for ModuleFinder {
    type Output = ModuleReference;

    fn index(&self, module: ModuleId) -> &ModuleReference {
        &self.modules[module]
    }
}
