//! The verdict on one class, with its fields named as in `--format jsonl`.

use std::fmt;

use classproof_core::assumption;
use classproof_core::fault::Fault;

use super::Verdict;

/// The verdict on one class, and its grounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassReport {
    /// The file's path, with `!/entry` for each archive. `None` for a class given as bytes.
    pub source: Option<String>,
    /// Such as `com/example/Main`. `None` if the name cannot be read.
    pub class: Option<String>,
    /// What the JVM would do with it.
    pub verdict: Verdict,
    /// Why it is rejected or undecided. The first is what HotSpot would throw.
    pub findings: Vec<Finding>,
    /// What a conditional verdict rests on.
    pub assumptions: Vec<Assumption>,
}

/// One fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// A stable name for its kind, such as `operand-type` or `unknown-join`.
    pub code: &'static str,
    /// The simple name of what HotSpot throws, or `None` if it is no fault of the class.
    pub jvm_error: Option<&'static str>,
    /// The name of the method, for a fault in code.
    pub method: Option<String>,
    /// The descriptor of that method.
    pub descriptor: Option<String>,
    /// The offset in its code.
    pub pc: Option<u32>,
    /// For people. Its wording may change.
    pub message: String,
}

impl Finding {
    pub(super) fn of(fault: &Fault) -> Self {
        Self {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(|error| error.name()),
            method: fault.site.as_ref().map(|site| site.method.clone()),
            descriptor: fault.site.as_ref().map(|site| site.descriptor.clone()),
            pc: fault.site.as_ref().and_then(|site| site.pc),
            message: fault.message.plain(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(method), Some(descriptor)) = (&self.method, &self.descriptor) {
            let place = self.pc.map(|pc| format!(" at offset {pc}")).unwrap_or_default();
            write!(f, "in {method}{descriptor}{place}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// What must hold of a class that is absent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// A stable name for its kind, such as `extends` or `assignable`.
    pub kind: &'static str,
    /// The class that it is about.
    pub class: String,
    /// The other class, such as the supertype.
    pub target: Option<String>,
    /// For people. Its wording may change.
    pub message: String,
}

impl Assumption {
    pub(super) fn of(assumption: &assumption::Assumption) -> Self {
        let [class, target] = assumption.classes().map(|name| name.map(String::from));
        let class = class.unwrap_or_default();
        Self { kind: assumption.kind(), class, target, message: assumption.message().plain() }
    }
}
