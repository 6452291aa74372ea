//! HotSpot as the oracle: what does a real JVM say when it loads and links a class?
//!
//! [`Oracle::link`] takes classes in memory, each case in a class loader of its own.
//! [`link_class_path`] links every class of some jars and directories.

mod cache;
mod class_path;
pub mod command;
mod jvm;
mod verdict;
mod wire;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use classproof_asm::AssembledClass;

pub use self::cache::{CachingOracle, link_class_path_cached};
pub use self::class_path::{ClassVerdict, link_class_path};
use self::jvm::Jvm;
pub use self::verdict::{DetailedVerdict, Verdict};
use self::wire::Request;
use crate::jdk::Jdk;

/// Rejected classes leak a little native memory, which only a new process gets back.
const CASES_PER_JVM: u32 = 250_000;

/// A class file and its internal name, such as `p/Base`.
#[derive(Clone, Copy, Debug)]
pub struct Class<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

impl<'a> From<&'a AssembledClass> for Class<'a> {
    fn from(class: &'a AssembledClass) -> Self {
        Self { name: &class.name, bytes: &class.bytes }
    }
}

/// One JVM at a time, replaced whenever it dies. Use one oracle for each thread.
pub struct Oracle {
    jdk: Jdk,
    class_path: Vec<PathBuf>,
    jvm: Jvm,
    cases_run: u32,
}

impl Oracle {
    /// Starts an oracle whose cases can all see the jars and directories of `class_path`.
    pub fn start(jdk: &Jdk, class_path: &[PathBuf]) -> Result<Self> {
        let jvm = Jvm::start(jdk, class_path)?;
        Ok(Self { jdk: jdk.clone(), class_path: class_path.to_vec(), jvm, cases_run: 0 })
    }

    /// Loads and links the first class of `case` in a fresh loader above the platform.
    ///
    /// That class takes the name that its bytes declare and hides any other of that name. The same
    /// loader defines the rest of the case, then the class path, when the JVM asks for them.
    pub fn link(&mut self, case: &[Class<'_>]) -> Result<Verdict> {
        Ok(self.link_with_details(case)?.verdict)
    }

    /// Like [`link`](Self::link), but tells more than the verdict.
    pub fn link_with_details(&mut self, case: &[Class<'_>]) -> Result<DetailedVerdict> {
        ensure!(!case.is_empty(), "a case needs a class to link");
        self.ask(&Request::LinkCase(case))
    }

    fn ask(&mut self, request: &Request<'_>) -> Result<DetailedVerdict> {
        if self.cases_run == CASES_PER_JVM {
            self.restart()?;
        }
        loop {
            let was_fresh = self.cases_run == 0;
            self.cases_run += 1;
            match self.jvm.ask(request) {
                Ok(reply) => {
                    let [label, message, supertype_failed, bytes_loaded] = wire::exactly(reply)?;
                    let verdict = Verdict::from_fields(label, message);
                    return Ok(DetailedVerdict {
                        verdict,
                        supertype_failed: supertype_failed.parse()?,
                        bytes_loaded: bytes_loaded.parse()?,
                    });
                }
                Err(death) => {
                    self.restart()?;
                    // A used JVM may have died of an earlier case, so blame needs a fresh one.
                    if was_fresh {
                        let verdict = Verdict::Crashed { reason: death.to_string() };
                        return Ok(DetailedVerdict {
                            verdict,
                            supertype_failed: false,
                            bytes_loaded: 0,
                        });
                    }
                }
            }
        }
    }

    fn restart(&mut self) -> Result<()> {
        self.jvm = Jvm::start(&self.jdk, &self.class_path)?;
        self.cases_run = 0;
        Ok(())
    }
}
