//! The verdict on one class.

use std::fmt;
use std::sync::Arc;

use classproof_analysis::{ClassVerdict, Verdicts};
use classproof_core::assumption;
use classproof_core::classfile::declared_name;
use classproof_core::fault::Fault;
use classproof_core::mutf8::Text;

use super::diagnostic::Diagnostic;
use super::{Verdict, words};

/// The verdict on one class, and its grounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassReport {
    /// The file's path, with `!/entry` for each archive. `None` for a class given as bytes.
    pub source: Option<String>,
    /// The internal name, such as `com/example/Main`. It is `None` if the name cannot be read.
    pub class: Option<String>,
    /// What the JVM would do with it.
    pub verdict: Verdict,
    /// Why it is rejected or undecided. The first is what HotSpot would throw.
    pub findings: Vec<Finding>,
    /// What a conditional verdict rests on.
    pub assumptions: Vec<Assumption>,
    pub(super) diagnostic: Diagnostic,
}

impl ClassReport {
    /// The verdict explained for people, as the command prints it: each fault with the code around
    /// it, or else each assumption. It has no colours, and is empty for a class that is verified. Its
    /// wording may change.
    ///
    /// The text is made by this call, which may read classes from the class path. For that, the
    /// report on a class that is not verified keeps the class path's list of names in memory.
    pub fn diagnostic(&self) -> String {
        self.diagnostic.render()
    }

    /// The reports on all inputs of an analysis.
    pub(super) fn all(verdicts: Verdicts) -> Vec<Self> {
        let verdicts = Arc::new(verdicts);
        let report = |class: ClassVerdict<'_>| Self {
            source: Some(class.source()),
            class: class.name().map(Into::into),
            verdict: class.verdict(),
            findings: class
                .faults()
                .iter()
                .map(|it| Finding::of(it, class.source_file()))
                .collect(),
            assumptions: class.assumptions().map(Assumption::of).collect(),
            diagnostic: Diagnostic::of(class, &verdicts),
        };
        verdicts.classes().map(report).collect()
    }

    /// The report on the only input of an analysis, which is `class`.
    pub(super) fn of_bytes(class: &[u8], verdicts: Verdicts) -> Self {
        let report = Self::all(verdicts).pop().expect("the class is an input");
        // A class that is too large to be read still has a name.
        let name = report.class.or_else(|| declared_name(class).map(|name| Text(&name).into()));
        Self { source: None, class: name, ..report }
    }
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
    /// The name of the source file, such as `Main.java`, for a fault in code of a class that records it.
    pub source_file: Option<String>,
    /// The line of the source that the offset belongs to, if the class records its lines.
    pub line: Option<u32>,
    /// The internal name of the class that was needed and not found, for the code `missing-class`.
    pub missing_class: Option<String>,
    /// What is wrong, for people. Its wording may change.
    pub message: String,
}

impl Finding {
    fn of(fault: &Fault, source_file: Option<&str>) -> Self {
        Self {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(|error| error.name()),
            method: fault.site.as_ref().map(|site| site.method.clone()),
            descriptor: fault.site.as_ref().map(|site| site.descriptor.clone()),
            pc: fault.site.as_ref().and_then(|site| site.pc),
            source_file: fault.site.as_ref().and(source_file).map(Into::into),
            line: fault.site.as_ref().and_then(|site| site.line).map(Into::into),
            missing_class: fault.missing_class().map(|target| target.class.clone()),
            message: words(&fault.message),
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
    /// What is assumed, for people. Its wording may change.
    pub message: String,
}

impl Assumption {
    fn of(assumption: &assumption::Assumption) -> Self {
        let [class, target] = assumption.classes().map(|name| name.map(String::from));
        let class = class.unwrap_or_default();
        Self { kind: assumption.kind(), class, target, message: words(&assumption.message()) }
    }
}
