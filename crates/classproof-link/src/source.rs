//! The one trait through which loading gets its classes.

use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::ModuleInfo;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;

use crate::identity::LoaderId;

/// Gives the bytes of classes by name. It need not be able to list them.
///
/// A source numbers the classes that it finds, best from zero upwards, and may do so as it is asked
/// for them. Each thread has a source of its own. All sources that serve one
/// [`ClassTable`](crate::ClassTable) must give the same numbers and the same bytes every time.
pub trait ClassSource {
    /// The class that a loader finds for an internal name, itself or by delegation.
    fn find(&self, initiating: LoaderId, name: &[u8]) -> Option<ClassId>;

    /// The class file. A fault says why it cannot be read.
    fn read(&mut self, class: ClassId) -> Result<Vec<u8>, Fault>;

    /// The name under which the source holds the class. Its bytes may declare another.
    fn name(&self, class: ClassId) -> &[u8];

    /// The loader and the module that the class belongs to.
    fn origin(&self, class: ClassId) -> Origin<'_>;

    /// The archive, directory or module that holds the class, as a message should name it.
    fn supplier(&self, class: ClassId) -> String;

    /// The loader that this one delegates to. Only the platform's has none.
    fn parent(&self, loader: LoaderId) -> Option<LoaderId> {
        (loader != LoaderId::PLATFORM).then_some(LoaderId::PLATFORM)
    }

    /// Whether `ancestor` is the loader itself, or is above it.
    fn delegates_to(&self, loader: LoaderId, ancestor: LoaderId) -> bool {
        core::iter::successors(Some(loader), |&it| self.parent(it)).any(|it| it == ancestor)
    }

    /// What a loader is for, such as a war, in words that follow "the loader of".
    fn loader_name(&self, loader: LoaderId) -> &str {
        if loader == LoaderId::PLATFORM { "the platform" } else { "the application" }
    }

    /// The class of this name in each loader that has one of its own, unless the platform has one.
    /// A source with only the application's loader need not tell.
    fn namesakes(&self, _name: &[u8]) -> Vec<ClassId> {
        Vec::new()
    }

    /// The classes of this name that [`Self::find`] passes over, if the source knows of any.
    fn shadowed(&self, _initiating: LoaderId, _name: &[u8]) -> Vec<ClassId> {
        Vec::new()
    }

    /// The class of this name that the class path has in vain, with the module of the platform that
    /// has its package. The application's loader leaves such a package to the platform's.
    fn hidden(&self, _name: &[u8]) -> Option<(ClassId, &ModuleInfo)> {
        None
    }

    /// The one among [`Self::shadowed`] that is in the same archive or directory as `class`.
    fn shadowed_beside(&self, _class: ClassId, _name: &[u8]) -> Option<ClassId> {
        None
    }
}

/// Where a class belongs, which decides what it may do and how strictly it is parsed.
#[derive(Clone, Copy, Debug)]
pub struct Origin<'a> {
    pub defining_loader: LoaderId,
    /// The module of the class. A class on the class path has none.
    pub module: Option<&'a ModuleInfo>,
    /// Whether it is the JDK's own class, whose version is accepted and whose code is not followed.
    pub is_of_jdk: bool,
    /// Whether its class file has declarations and no code.
    pub is_stub: bool,
}

impl Origin<'_> {
    /// The origin of an ordinary class on the class path.
    pub const CLASS_PATH: Self = Self {
        defining_loader: LoaderId::APPLICATION,
        module: None,
        is_of_jdk: false,
        is_stub: false,
    };
}
