//! Recomputing the frames and the maxima of a class: Rose's preverifier (8.1), for the whole JVM.
//!
//! What comes out must be verified again. Nothing here is part of a verdict.

mod adaptation;
mod assembly;
mod body;
mod changes;
mod choice;
mod encoding;
mod inlining;
mod liveness;
mod method;
mod origins;
mod outline;
mod patches;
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
use crate::markup::Markup;
use crate::policy::Policy;
use changes::Changes;
pub(crate) use choice::{Choice, choose};
use encoding::Constants;
use method::MethodRewriter;
use raising::Raised;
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
    /// What else is dropped or changed, besides frames, maxima, dead code and subroutines.
    pub changes: Vec<Markup>,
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
    /// The version that the class has been raised from, if inference verifies that one.
    inferred_at: Option<Version>,
}

impl Goal {
    fn new(class: &ClassFile, options: Options) -> Self {
        let version = class.version();
        // At version 50, one subroutine has HotSpot ignore all the frames of its class.
        let keeps_subroutines = version.major == 50
            && options.target_version.is_none()
            && !options.cldc
            && class.methods().filter_map(|it| it.code()).any(|it| outline::has_subroutines(&it));
        let stack_map_table = version.major >= 50 && !keeps_subroutines;
        Self {
            version,
            all: options.all,
            stack_map_table,
            stack_map: options.cldc,
            inferred_at: None,
        }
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
        let Some(to) = options.target_version.filter(|&major| major > class.version().major) else {
            let goal = Goal::new(class, options);
            return self.rewrite_methods(class, hierarchy, goal, Changes::default());
        };
        let Raised { class: raised, mut changes, changes_serial_version } =
            raising::raise(class, to, hierarchy).map_err(|fault| [fault])?;
        let goal = Goal::new(&raised, options);
        let inferred_at = Some(class.version()).filter(|old| old.major <= 50 && goal.has_frames());
        let mut rewritten =
            self.rewrite_methods(&raised, hierarchy, Goal { inferred_at, ..goal }, changes.clone());
        if rewritten.is_err() && to == 50 && !options.cldc {
            changes.add(|| "writes no frames, so that the JVM falls back on inference".into());
            let goal = Goal { stack_map_table: false, ..goal };
            rewritten = self.rewrite_methods(&raised, hierarchy, goal, changes.clone());
        }
        let rewritten = rewritten?.unwrap_or_else(|| Rewritten {
            bytes: raised.into_bytes(),
            methods: Vec::new(),
            changes: changes.into_list(),
            changes_serial_version,
        });
        Ok(Some(Rewritten { changes_serial_version, ..rewritten }))
    }

    fn rewrite_methods(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        goal: Goal,
        changes: Changes,
    ) -> Result<Option<Rewritten>, Vec<Fault>> {
        let policy = Policy::checking(goal.version, class.release());
        let mut rewriter = MethodRewriter {
            env: Environment::new(class, policy, hierarchy, &mut self.tables),
            slots: &mut self.slots,
            scratch: &mut self.scratch,
            constants: Constants::new(PoolWriter::extending(class)),
            outline: outline::Outline::default(),
            goal,
            changes,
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
        let faults = Vec::from(faults);
        if !faults.is_empty() {
            return Err(faults);
        }
        Ok((!splice.is_empty()).then(|| {
            splice.extend_pool(class, &rewriter.constants.pool);
            let (bytes, changes) = (splice.apply(class.bytes()), rewriter.changes.into_list());
            Rewritten { bytes, methods, changes, changes_serial_version: false }
        }))
    }
}
