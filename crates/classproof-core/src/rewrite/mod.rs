//! Recomputing the frames and the maxima of a class: Rose's preverifier (8.1), for the whole JVM.
//!
//! What comes out must be verified again. Nothing here is part of a verdict.

mod assembly;
mod body;
mod choice;
mod encoding;
mod inlining;
mod liveness;
mod method;
mod outline;
mod raising;
mod splice;
mod synthesis;

use alloc::string::String;
use alloc::vec::Vec;

use crate::classfile::writer::PoolWriter;
use crate::classfile::{ClassFile, Version};
use crate::drivers::Verifier;
use crate::environment::Environment;
use crate::fault::{Fault, Faults};
use crate::hierarchy::Hierarchy;
use crate::policy::Policy;
pub(crate) use choice::{Choice, choose};
use encoding::Constants;
use method::MethodRewriter;
use splice::Splice;
pub use splice::with_attribute;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Every method is recomputed, and not only those that fail.
    pub all: bool,
    /// An older class is raised to this major version.
    pub target_version: Option<u16>,
    /// Methods get the KVM's `StackMap`, and lose their subroutines.
    pub cldc: bool,
}

#[derive(Debug)]
pub struct Rewritten {
    pub bytes: Vec<u8>,
    /// The name and the descriptor of each method that has changed.
    pub methods: Vec<[String; 2]>,
    /// Whether the default `serialVersionUID` changes, in a class that may be serializable and
    /// declares none.
    pub changes_serial_version: bool,
}

/// The version and the kinds of frame that the rewritten class must have.
#[derive(Clone, Copy, Debug)]
struct Goal {
    version: Version,
    all: bool,
    stack_map_table: bool,
    stack_map: bool,
}

impl Goal {
    fn new(class: &ClassFile, options: Options) -> Self {
        let raised = options.target_version.filter(|&major| major > class.version().major);
        let version = raised.map_or(class.version(), |major| Version { major, minor: 0 });
        // At version 50, one subroutine has HotSpot ignore all the frames of its class.
        let keeps_subroutines = version.major == 50
            && options.target_version.is_none()
            && !options.cldc
            && class.methods().filter_map(|it| it.code()).any(|it| outline::has_subroutines(&it));
        let stack_map_table = version.major >= 50 && !keeps_subroutines;
        Self { version, all: options.all, stack_map_table, stack_map: options.cldc }
    }

    fn has_frames(self) -> bool {
        self.stack_map_table || self.stack_map
    }
}

impl Verifier {
    /// Repairs a class, or returns `None` if nothing changes. The error has a fault for each method
    /// that cannot be repaired.
    pub fn rewrite(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        options: Options,
    ) -> Result<Option<Rewritten>, Vec<Fault>> {
        let goal = Goal::new(class, options);
        let policy = Policy::checking(goal.version, class.release());
        let mut rewriter = MethodRewriter {
            env: Environment::new(class, policy, hierarchy, &mut self.tables),
            slots: &mut self.slots,
            scratch: &mut self.scratch,
            constants: Constants::new(PoolWriter::extending(class)),
            outline: outline::Outline::default(),
            goal,
        };
        let (mut splice, mut methods) = (Splice::default(), Vec::new());
        let mut faults = Faults::new();
        for method in class.methods() {
            let Some(code) = method.code() else { continue };
            match rewriter.rewrite(method, &code) {
                Ok(None) => {}
                Ok(Some(attribute)) => {
                    splice.replace(code.extent(), attribute);
                    methods.push(method.identity());
                }
                Err(fault) => {
                    if !faults.add(fault) {
                        break;
                    }
                }
            }
        }
        let (mut faults, mut changes_serial_version) = (Vec::from(faults), false);
        if goal.version != class.version() {
            match raising::raise(class, goal.version, &mut splice) {
                Ok(changes) => changes_serial_version = changes,
                Err(fault) => faults.push(fault),
            }
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        Ok((!splice.is_empty()).then(|| {
            splice.extend_pool(class, &rewriter.constants.pool);
            Rewritten { bytes: splice.apply(class.bytes()), methods, changes_serial_version }
        }))
    }
}
