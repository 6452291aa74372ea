//! Classes that the caller supplies.

use std::io;
use std::sync::Arc;

/// Gives class files by name, from wherever the caller keeps them. It need not be able to list them.
///
/// Add one with [`VerifyOptions::source`](crate::VerifyOptions::source). It is asked only for classes
/// that are needed and that neither the JDK nor the class path has. Each answer, even an absence or
/// an error, is kept for as long as the [`ClassPath`](crate::ClassPath) lives or the call lasts. So a
/// name is asked for once, unless two threads need it at the same moment.
///
/// It may be called on any thread of the current `rayon` pool. If it panics, so does the call that
/// needed the class.
///
/// ```
/// use std::{collections::HashMap, io};
///
/// use classproof::{ClassPath, ClassSource, Verdict, VerifyOptions, verify_class};
///
/// struct Generated(HashMap<String, Vec<u8>>);
///
/// impl ClassSource for Generated {
///     fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
///         Ok(self.0.get(name).cloned())
///     }
/// }
///
/// # let class = |text| classproof_asm::assemble(text).unwrap().remove(0).bytes;
/// # let (base, derived) = (class("class public a/Base"), class("class a/Derived extends a/Base"));
/// let generated = Generated(HashMap::from([("a/Base".into(), base)]));
/// let class_path = ClassPath::open_with_options(&VerifyOptions::default().source(generated))?;
/// assert_eq!(verify_class(&derived, &class_path).verdict, Verdict::Verified);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait ClassSource: Send + Sync {
    /// The class file for an internal name such as `com/example/Main`, or `None` if there is no such
    /// class here. An error leaves each class that needs this one undecided.
    ///
    /// The name comes from the classes that are being checked, so do not trust it as a path.
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>>;

    /// What diagnostics call this source, where they would name a jar.
    fn name(&self) -> &str {
        "the class source"
    }
}

impl<T: ClassSource + ?Sized> ClassSource for Box<T> {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        T::read(self, name)
    }

    fn name(&self) -> &str {
        T::name(self)
    }
}

impl<T: ClassSource + ?Sized> ClassSource for Arc<T> {
    fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        T::read(self, name)
    }

    fn name(&self) -> &str {
        T::name(self)
    }
}
