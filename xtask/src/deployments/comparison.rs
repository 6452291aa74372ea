//! Comparing what `link` reports with what the JVM threw, place by place.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::classes::caller_name;
use super::observations::{ClassPart, ConstraintUse, Observations, Place, Thrown};
use crate::classproof::{Error, Line};

const LOADER_CONSTRAINT: &str = "loader-constraint";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Discrepancy {
    Missed,
    Invented,
    OtherError,
    Shadowing,
    NoVerdict,
    /// Called through an interface, conflicting defaults are an `AbstractMethodError` on Java 17.
    /// That is a subclass of what `link` says, which cannot know how they will be called.
    SubclassThrown,
    /// One probe violates a constraint all by itself, so the JVM never gets to its other error.
    BehindConstraint,
}

impl Discrepancy {
    pub(super) const ALL: [Self; 7] = [
        Self::Missed,
        Self::Invented,
        Self::OtherError,
        Self::Shadowing,
        Self::NoVerdict,
        Self::SubclassThrown,
        Self::BehindConstraint,
    ];

    pub(super) fn is_failure(self) -> bool {
        !matches!(self, Self::SubclassThrown | Self::BehindConstraint)
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Missed => "missed",
            Self::Invented => "invented",
            Self::OtherError => "different error class",
            Self::Shadowing => "wrong about shadowing",
            Self::NoVerdict => "no verdict",
            Self::SubclassThrown => "default conflict thrown as its subclass (allowed)",
            Self::BehindConstraint => "error behind a loader constraint (excluded)",
        }
    }
}

/// Each discrepancy between `link`'s lines and the JVM, with a description.
pub(super) fn compare(
    input_classes: &BTreeSet<String>,
    jvm: &Observations,
    lines: &[Line],
) -> Vec<(Discrepancy, String)> {
    let mut comparer = Comparer { jvm, discrepancies: Vec::new() };
    if let Some(thrown) = &jvm.boot_error {
        let is_of_boot =
            |it: &&Error| it.jvm_error.as_ref().is_some_and(|it| it.ends_with("Exception"));
        let reported =
            Vec::from_iter(lines.iter().flat_map(|line| &line.errors).filter(is_of_boot));
        comparer.compare_place(&"the boot layer", &[thrown], &reported);
        return comparer.discrepancies;
    }
    for source in input_classes {
        match lines.iter().find(|line| line.source == *source) {
            Some(line) => comparer.compare_class(line),
            // A module that is not resolved, or that loses to another, gets no lines.
            None if jvm.shadowed.contains(source) => {}
            None => comparer.note(Discrepancy::NoVerdict, format!("{source} has no line")),
        }
    }
    for line in lines.iter().filter(|line| !input_classes.contains(&line.source) && !line.shadowed)
    {
        comparer.compare_place(&line.source, &[], &Vec::from_iter(&line.errors));
    }
    comparer.compare_constraints(lines);
    comparer.discrepancies
}

struct Comparer<'a> {
    jvm: &'a Observations,
    discrepancies: Vec<(Discrepancy, String)>,
}

impl Comparer<'_> {
    fn note(&mut self, discrepancy: Discrepancy, description: String) {
        self.discrepancies.push((discrepancy, description));
    }

    fn compare_class(&mut self, line: &Line) {
        let source = &line.source;
        if line.shadowed != self.jvm.shadowed.contains(source) {
            let finds = if line.shadowed { "finds" } else { "does not find" };
            return self.note(Discrepancy::Shadowing, format!("the JVM {finds} {source}"));
        } else if line.shadowed {
            return;
        } else if !matches!(&*line.verdict, "verified" | "rejected") {
            return self.note(Discrepancy::NoVerdict, format!("{source} is {}", line.verdict));
        }
        let mut parts = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
        for (place, thrown) in self.jvm.errors.iter().filter(|(place, _)| place.source == *source) {
            parts.entry(place.part.clone()).or_default().0.push(thrown);
        }
        // The JVM names one of the methods that fail verification, and `link` names them all.
        let is_unlinkable = parts.contains_key(&ClassPart::Whole);
        for error in &line.errors {
            let part = if is_unlinkable { ClassPart::Whole } else { part_of(error) };
            let place = Place { source: source.clone(), part };
            if error.code != LOADER_CONSTRAINT || self.jvm.is_mistyped_handle(&place) {
                parts.entry(place.part).or_default().1.push(error);
            }
        }
        for (part, (thrown, mut reported)) in parts {
            if thrown.iter().any(|thrown| thrown.is_loader_constraint()) {
                let hidden =
                    reported.first().map(|it| (Discrepancy::BehindConstraint, it.to_string()));
                self.discrepancies.extend(hidden);
                continue;
            }
            if let ClassPart::Method(_) = part {
                // A probe ends at its first error.
                let first = reported.iter().map(|error| error.pc).min();
                reported.retain(|error| Some(error.pc) == first);
            }
            self.compare_place(&Place { source: source.clone(), part }, &thrown, &reported);
        }
    }

    fn compare_place(&mut self, place: &dyn fmt::Display, thrown: &[&Thrown], reported: &[&Error]) {
        let is_thrown = |name: &str| thrown.iter().any(|thrown| thrown.error == name);
        let discrepancy = match (thrown, reported) {
            ([], []) => return,
            (_, []) => Discrepancy::Missed,
            ([], _) => Discrepancy::Invented,
            _ if reported.iter().any(|it| it.jvm_error.as_deref().is_some_and(is_thrown)) => return,
            (_, [only])
                if only.code == "conflicting-defaults" && is_thrown("AbstractMethodError") =>
            {
                Discrepancy::SubclassThrown
            }
            _ => Discrepancy::OtherError,
        };
        let mut description = place.to_string();
        for Thrown { error, message } in thrown.iter().take(1) {
            description += &format!("\n    JVM: {error}: {message}");
        }
        for error in reported.iter().take(1) {
            let class = error.jvm_error.as_deref().unwrap_or_default();
            description += &format!("\n    link: {class} {error}");
        }
        self.note(discrepancy, description);
    }

    /// The violated names must be the same. `link` must name each place that violates one alone,
    /// and may name those that share the blame, since the order of execution picks among those.
    fn compare_constraints(&mut self, lines: &[Line]) {
        let jvm = self.jvm;
        let mut reported = BTreeMap::new();
        for line in lines.iter().filter(|line| !line.shadowed) {
            for error in line.errors.iter().filter(|error| error.code == LOADER_CONSTRAINT) {
                let part = error.method.clone().map_or(ClassPart::Whole, ClassPart::Method);
                let name = error.target.as_deref().unwrap_or_default();
                reported.insert((name, Place { source: line.source.clone(), part }), error);
            }
        }
        for violation in jvm.violations() {
            let ConstraintUse { place, name, is_direct, violation } = violation;
            if !reported.keys().any(|(it, at)| it == name && (at == place || !is_direct)) {
                let message = violation.as_deref().unwrap_or_default();
                self.note(Discrepancy::Missed, format!("{place} for {name}\n    JVM: {message}"));
            }
        }
        for ((name, place), error) in reported {
            let may_share_blame =
                jvm.constraints.iter().any(|it| it.name == name && it.place == place);
            if !may_share_blame && !jvm.is_mistyped_handle(&place) {
                self.note(Discrepancy::Invented, format!("{place} for {name}\n    link: {error}"));
            }
        }
    }
}

fn part_of(error: &Error) -> ClassPart {
    match (&error.method, &error.member, &error.member_descriptor) {
        _ if error.code == "invalid-provider" => ClassPart::Provider,
        (Some(method), ..) => ClassPart::Method(method.clone()),
        (None, Some(method), Some(descriptor)) => {
            ClassPart::Selection(caller_name(method, descriptor))
        }
        _ => ClassPart::Whole,
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.part {
            ClassPart::Whole => f.write_str(&self.source),
            ClassPart::Provider => write!(f, "{}, as a provider", self.source),
            ClassPart::Method(method) => write!(f, "{}, {method}", self.source),
            ClassPart::Selection(caller) => write!(f, "{}, as receiver of {caller}", self.source),
        }
    }
}
