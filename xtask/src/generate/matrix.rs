//! Assignments and joins among all kinds of reference type.

use super::support::{self, LOADABLE, UNLOADABLE};
use super::types::{Reference, VerificationType};
use crate::campaign::Rng;
use crate::random::RngExt;

const HEADER: &str = "class ~Test extends ~Root";
const INTERFACES: [&str; 3] = ["java/lang/Cloneable", "java/io/Serializable", "~Face"];
const PRIMITIVES: [&str; 6] = ["I", "I", "B", "Z", "J", "F"];

/// Generates a method that uses one value as some type.
pub(super) fn assignment(random: &mut Rng, version: u16) -> String {
    let class = reference(random);
    let value =
        if random.one_in(20) { VerificationType::Null } else { VerificationType::Object(class) };
    let target = target(random, class);
    let (result, code) = match random.below(12) {
        0 => (target.descriptor(), "areturn".into()),
        1 => {
            ("V".into(), format!("goto next\n  next: {}return", frame(version, "stack", &[target])))
        }
        _ => ("V".into(), format!("{}, return", usage(random, target))),
    };
    format!("{HEADER}\nmethod static m (){result}\n  {}\n  {code}\n", push(value))
}

/// Generates a method in which two or three values are merged, in a local or on the stack.
pub(super) fn join(random: &mut Rng, version: u16) -> String {
    let first = reference(random);
    let mut values = vec![VerificationType::Object(first)];
    for _ in 0..1 + random.below(2) {
        values.push(match random.below(10) {
            0 => VerificationType::Null,
            1..=3 => VerificationType::Object(reference(random)),
            _ => VerificationType::Object(neighbour(random, first)),
        });
    }
    random.shuffle(&mut values);

    // HotSpot joins a slot differently once another slot of the same state has changed.
    let company = random.below(2);
    let position = random.below(1 + company);
    let target = target(random, first);
    let in_locals = random.bool();
    let mut arrivals = Vec::new();
    for value in values {
        let mut slots = vec![VerificationType::Object(reference(random)); company];
        slots.insert(position, value);
        let fill = |(local, &slot)| match in_locals {
            true => format!("{}, astore {local}", push(slot)),
            false => push(slot),
        };
        arrivals.push(slots.iter().enumerate().map(fill).collect::<Vec<_>>().join(", "));
    }

    let mut declared = vec![Reference::OBJECT; company];
    declared.insert(position, target);
    let (place, fetch, clear) = match in_locals {
        true => ("locals", format!("aload {position}, "), String::new()),
        false => ("stack", "pop, ".repeat(company - position), "pop, ".repeat(1 + company)),
    };
    let usage =
        if random.one_in(4) { String::new() } else { fetch + &usage(random, target) + ", " };
    let meeting = JoinCode { arrivals, clear, frame: frame(version, place, &declared), usage };
    let lines = match random.below(3) {
        0 => meeting.in_order(),
        1 => meeting.through_a_loop(),
        _ => meeting.by_a_switch(random),
    };
    format!("{HEADER}\nmethod static m ()V\n  {}\n", lines.join("\n  "))
}

/// The pieces of code around a join. Each is empty or ends in a comma, except the `arrivals`, which
/// push the values to merge.
struct JoinCode {
    arrivals: Vec<String>,
    /// Code that takes one of the values off the stack.
    clear: String,
    frame: String,
    usage: String,
}

impl JoinCode {
    fn in_order(&self) -> Vec<String> {
        let Self { arrivals, clear, frame, usage } = self;
        let early = |arrival| format!("{arrival}, iconst_0, ifeq meet, {clear}nop");
        let last = format!("{}, meet: {frame}{usage}return", arrivals[0]);
        arrivals[1..].iter().map(early).chain([last]).collect()
    }

    /// Merges the values at the head of a loop, so the first one is propagated before the others
    /// arrive.
    fn through_a_loop(&self) -> Vec<String> {
        let Self { arrivals, clear, frame, usage } = self;
        let first = format!("{}, meet: {frame}nop", arrivals[0]);
        let late = |arrival| format!("{clear}{arrival}, iconst_0, ifeq meet");
        let last = format!("{usage}return");
        [first].into_iter().chain(arrivals[1..].iter().map(late)).chain([last]).collect()
    }

    /// Merges the values after a switch, in whichever order the verifier visits its arms.
    fn by_a_switch(&self, random: &mut Rng) -> Vec<String> {
        let Self { arrivals, frame, usage, .. } = self;
        let empty = if frame.is_empty() { "" } else { "frame, " };
        let arm = |(index, arrival)| format!("arm{index}: {empty}{arrival}, goto meet");
        let mut lines: Vec<_> = arrivals.iter().enumerate().map(arm).collect();
        lines.push(format!("meet: {frame}{usage}return"));
        random.shuffle(&mut lines);
        let cases = if arrivals.len() == 2 { "arm1" } else { "arm1 arm2" };
        lines.insert(0, format!("iconst_0, tableswitch 0 {cases} default arm0"));
        lines
    }
}

fn push(value: VerificationType) -> String {
    value.producer().expect("references can be produced")
}

fn frame(version: u16, place: &str, classes: &[Reference]) -> String {
    let classes: Vec<_> = classes.iter().map(Reference::to_string).collect();
    if version < 50 { String::new() } else { format!("frame {place} {}, ", classes.join(" ")) }
}

fn reference(random: &mut Rng) -> Reference {
    let dimensions = random.pick(&[0, 0, 0, 1, 1, 2, 3]);
    with_dimensions(random, dimensions)
}

fn with_dimensions(random: &mut Rng, dimensions: usize) -> Reference {
    let elements: &[_] = match random.below(12) {
        0..=2 if dimensions > 0 => &PRIMITIVES,
        3 | 4 => &UNLOADABLE,
        5 | 6 => &INTERFACES,
        _ => &LOADABLE,
    };
    Reference::array(random.pick(elements), dimensions)
}

/// A type of about the same depth, since those of very different depths have little to decide.
fn neighbour(random: &mut Rng, class: Reference) -> Reference {
    let dimensions = class.dimensions.saturating_sub(usize::from(random.one_in(4)));
    with_dimensions(random, dimensions)
}

/// A type that a value of `class` has a fair chance to be assignable to.
fn target(random: &mut Rng, class: Reference) -> Reference {
    match random.below(8) {
        0 => reference(random),
        1..=3 => neighbour(random, class),
        _ => random.pick(&support::supertypes(class).collect::<Vec<_>>()),
    }
}

/// Code that uses the value on the stack as a `target`.
fn usage(random: &mut Rng, target: Reference) -> String {
    let descriptor = target.descriptor();
    match random.below(20) {
        0 => format!("invokestatic ~Test take ({descriptor})V"),
        1 => format!("invokevirtual {target} run ()V"),
        2 => format!("invokeinterface {target} run ()V"),
        3 => format!("getfield {target} f I"),
        4 => format!("iconst_0, putfield {target} f I"),
        5 => format!("aconst_null, swap, putfield ~Test f {descriptor}"),
        6 => format!("invokevirtual {target} clone ()Ljava/lang/Object;"),
        7 => format!("{} {target}", random.pick(&["checkcast", "instanceof"])),
        8 => (random.pick(&["monitorenter", "arraylength", "athrow"])).into(),
        9..=12 if target.dimensions > 0 => array_usage(random, target),
        _ => VerificationType::Object(target).consumer(),
    }
}

fn array_usage(random: &mut Rng, array: Reference) -> String {
    let component = Reference { dimensions: array.dimensions - 1, ..array };
    let (prefix, value) = match (component.dimensions, component.element) {
        (0, "I") => ('i', VerificationType::Int),
        (0, "B" | "Z") => ('b', VerificationType::Int),
        (0, "J") => ('l', VerificationType::Long),
        (0, "F") => ('f', VerificationType::Float),
        _ => ('a', VerificationType::Object(component)),
    };
    match random.below(4) {
        0 => "arraylength".into(),
        1 => format!("iconst_0, {}, {prefix}astore", push(value)),
        _ => format!("iconst_0, {prefix}aload, {}", value.consumer()),
    }
}
