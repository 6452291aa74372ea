//! What a JVM did with a deployment, as `Examination.java` prints it.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

pub(super) const BOOT_FAILURE: &str = "Error occurred during initialization of boot layer\n";

#[derive(Default)]
pub(super) struct Observations {
    /// If the boot layer could not be made, there is nothing else.
    pub boot_error: Option<Thrown>,
    /// The sources of the classes that their loader does not find by their name.
    pub shadowed: BTreeSet<String>,
    pub errors: Vec<(Place, Thrown)>,
    pub constraints: Vec<ConstraintUse>,
}

pub(super) struct Thrown {
    /// The simple name of its class.
    pub error: String,
    pub message: String,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub source: String,
    pub part: ClassPart,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ClassPart {
    /// Loading, verification or preparation.
    Whole,
    Method(String),
    /// Selecting a method for an instance of the class, by the name of the method's caller.
    Selection(String),
    /// Being loaded and instantiated by `ServiceLoader`.
    Provider,
}

/// A place that puts a loader constraint on a violated name, and may have a part in the violation.
pub(super) struct ConstraintUse {
    pub place: Place,
    /// An internal name.
    pub name: String,
    /// The place throws by itself, and not only after another or because of another class.
    pub is_direct: bool,
    /// The JVM's message, if it threw here.
    pub violation: Option<String>,
}

impl Thrown {
    pub(super) fn is_loader_constraint(&self) -> bool {
        self.error == "LinkageError" && self.message.starts_with("loader constraint")
    }
}

impl Observations {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let mut observations = Self::default();
        if let Some(trace) = text.strip_prefix(BOOT_FAILURE) {
            let (class, message) = trace.split_once(':').unwrap_or((trace, ""));
            let error = class.rsplit('.').next().unwrap_or(class).trim().to_owned();
            let message = message.trim().replace('\n', " ");
            observations.boot_error = Some(Thrown { error, message });
            return Ok(observations);
        }
        for line in text.lines() {
            observations.add(line)?;
        }
        Ok(observations)
    }

    fn add(&mut self, line: &str) -> Result<()> {
        let place = |source: &str, part| Place { source: source.to_owned(), part };
        let part = |method: &str| match method {
            "" => ClassPart::Whole,
            _ => ClassPart::Method(method.to_owned()),
        };
        match Vec::from_iter(line.splitn(5, '\t'))[..] {
            ["shadowed", source] => _ = self.shadowed.insert(source.to_owned()),
            [
                kind @ ("class" | "probe" | "selection" | "provider"),
                source,
                method,
                error,
                message,
            ] => {
                let part = match kind {
                    "selection" => ClassPart::Selection(method.to_owned()),
                    "provider" => ClassPart::Provider,
                    _ => part(method),
                };
                let thrown = Thrown { error: error.to_owned(), message: message.to_owned() };
                self.errors.push((place(source, part), thrown));
            }
            [kind @ ("constrains" | "suffers" | "violates"), source, method, name, message] => {
                self.constraints.push(ConstraintUse {
                    place: place(source, part(method)),
                    name: name.replace('.', "/"),
                    is_direct: kind == "violates",
                    violation: (kind != "constrains").then(|| message.to_owned()),
                });
            }
            _ => bail!("the oracle printed {line:?}"),
        }
        Ok(())
    }

    pub(super) fn cannot_link(&self, source: &str) -> bool {
        let whole = Place { source: source.to_owned(), part: ClassPart::Whole };
        self.errors.iter().any(|(at, thrown)| *at == whole && !thrown.is_loader_constraint())
    }

    pub(super) fn shadows_all(&self, sources: &BTreeSet<String>) -> bool {
        sources.is_subset(&self.shadowed)
    }

    /// Whether the place is a method handle whose type means other classes to the member's loader.
    /// That is an `IllegalAccessError`, whatever else has been loaded.
    pub(super) fn is_mistyped_handle(&self, place: &Place) -> bool {
        self.errors
            .iter()
            .any(|(at, it)| at == place && it.message.contains(": java.lang.LinkageError"))
    }

    /// The uses that throw for a violated constraint, and would not throw anyway.
    pub(super) fn violations(&self) -> impl Iterator<Item = &ConstraintUse> {
        let fails_anyway = |place: &Place| {
            self.errors.iter().any(|(at, thrown)| at == place && !thrown.is_loader_constraint())
        };
        self.constraints.iter().filter(move |it| it.violation.is_some() && !fails_anyway(&it.place))
    }
}
