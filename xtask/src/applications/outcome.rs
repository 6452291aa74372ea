//! Judging a real run.

use serde::{Deserialize, Serialize};

use crate::text::abridged;

/// What a JVM prints for `LinkageError`, its subclasses, and their like in reflection.
///
/// `ExceptionInInitializerError` is left out, since it wraps any exception of an initializer.
/// If a linkage error is behind it, that is printed as its cause.
const LINKAGE_ERRORS: [&str; 17] = [
    "AbstractMethodError",
    "BootstrapMethodError",
    "ClassCircularityError",
    "ClassFormatError",
    "ClassNotFoundException",
    "Could not find or load main class",
    "IllegalAccessError",
    "IncompatibleClassChangeError",
    "InstantiationError",
    "LinkageError",
    "NoClassDefFoundError",
    "NoSuchFieldError",
    "NoSuchMethodError",
    "ServiceConfigurationError",
    "UnsatisfiedLinkError",
    "UnsupportedClassVersionError",
    "VerifyError",
];

/// A `NoClassDefFoundError` that only repeats the failure of an initializer.
const FAILED_INITIALIZER: &str = "Could not initialize class";

/// How a run of a workload ended.
#[derive(Serialize, Deserialize)]
pub(super) struct Transcript {
    pub(super) succeeded: bool,
    /// Standard output, standard error and a server's response.
    pub(super) output: String,
}

#[derive(Debug, PartialEq)]
pub(super) enum RunOutcome {
    /// The healthy run loads no class of the component.
    NotRun,
    Works,
    /// It failed, and printed this line.
    LinkageError(String),
    FailsOtherwise,
    TimedOut,
}

impl RunOutcome {
    /// A linkage error counts only if the healthy run does not print it too.
    pub(super) fn of(run: &Transcript, healthy: &Transcript) -> Self {
        if run.succeeded {
            return Self::Works;
        }
        let usual: Vec<_> = healthy.output.lines().filter_map(linkage_error).collect();
        let is_new = |line: &&str| linkage_error(line).is_some_and(|it| !usual.contains(&it));
        let line = run.output.lines().find(is_new);
        line.map_or(Self::FailsOtherwise, |line| Self::LinkageError(around_error(line)))
    }

    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::NotRun => "not-run",
            Self::Works => "works",
            Self::LinkageError(_) => "linkage-error",
            Self::FailsOtherwise => "fails-otherwise",
            Self::TimedOut => "timed-out",
        }
    }

    pub(super) fn error(&self) -> Option<&str> {
        if let Self::LinkageError(line) = self { Some(line) } else { None }
    }
}

/// The line from the error's name on, and so without a logger's time stamp.
fn linkage_error(line: &str) -> Option<&str> {
    let start = LINKAGE_ERRORS.iter().filter_map(|name| line.find(name)).min()?;
    let is_stack_frame = line.trim_start().starts_with("at ");
    (!is_stack_frame && !line.contains(FAILED_INITIALIZER)).then(|| line[start..].trim_end())
}

/// Frameworks put so much before the error that a long line is cut there.
fn around_error(line: &str) -> String {
    let whole = abridged(line.trim());
    if whole == line.trim() { whole } else { abridged(linkage_error(line).unwrap_or(line)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(succeeded: bool, output: &str) -> RunOutcome {
        let usual = "10:00 WARN java.lang.ClassNotFoundException: an.Option\ndone".into();
        let run = Transcript { succeeded, output: output.into() };
        RunOutcome::of(&run, &Transcript { succeeded: true, output: usual })
    }

    #[test]
    fn a_run_that_succeeds_works_whatever_it_prints() {
        assert_eq!(outcome(true, "java.lang.NoClassDefFoundError: a/B"), RunOutcome::Works);
    }

    #[test]
    fn the_first_new_linkage_error_is_kept() {
        let line = "Caused by: java.lang.NoSuchMethodError: 'void a.B.c()'";
        let output = format!("ClassNotFoundException: an.Option\n{line}\njava.lang.VerifyError");
        assert_eq!(outcome(false, &output).error(), Some(line));
    }

    #[test]
    fn other_failures_are_told_apart() {
        for output in [
            "11:11 WARN java.lang.ClassNotFoundException: an.Option",
            "java.lang.ExceptionInInitializerError\nCaused by: java.lang.NullPointerException",
            "java.lang.NoClassDefFoundError: Could not initialize class a.B",
            "\tat a.B.handleLinkageError(B.java:1)",
        ] {
            assert_eq!(outcome(false, output), RunOutcome::FailsOtherwise, "{output}");
        }
    }
}
