//! The supporting classes that any case may name.

use super::types::Reference;

/// Each name, its superclass and its declaration. A class comes before those that it names.
///
/// The broken classes fail with four different errors, so a verdict can tell which was loaded first.
const SUPPORT_CLASSES: [(&str, Option<&str>, &str); 13] = [
    ("~Leaf", Some("~Left"), "class ~Leaf extends ~Left"),
    ("~Left", Some("~Root"), "class ~Left extends ~Root"),
    ("~Right", Some("~Root"), "class ~Right extends ~Root implements ~Subface"),
    ("~Root", None, "class ~Root"),
    ("~Solo", None, "class ~Solo implements ~Face java/lang/Cloneable"),
    ("~Subface", None, "interface ~Subface implements ~Face"),
    ("~Face", None, "interface ~Face"),
    ("~Orphan", None, "class ~Orphan extends ~Absent"),
    ("~Stray", None, "interface ~Stray implements ~Absent"),
    ("~Heir", None, "class ~Heir extends java/lang/String"),
    ("~Circle", None, "class ~Circle extends ~Circle"),
    ("~Malformed", None, "class ~Malformed\ntrailing 0"),
    ("~Unverifiable", None, "class ~Unverifiable\nmethod static m ()V\n  pop, return"),
];

/// Classes that load. `~Test` extends `~Root` wherever these are used.
pub(super) const LOADABLE: [&str; 15] = [
    "java/lang/Object",
    "java/lang/Cloneable",
    "java/io/Serializable",
    "java/lang/Runnable",
    "java/lang/String",
    "java/lang/Throwable",
    "~Test",
    "~Leaf",
    "~Left",
    "~Right",
    "~Root",
    "~Solo",
    "~Subface",
    "~Face",
    "~Unverifiable",
];

/// Classes that fail to load.
pub(super) const UNLOADABLE: [&str; 7] =
    ["~Absent", "~Missing", "~Orphan", "~Stray", "~Heir", "~Circle", "~Malformed"];

/// Appends the declaration of each supporting class that `text` needs.
pub(super) fn complete(mut text: String) -> String {
    for (name, _, declaration) in SUPPORT_CLASSES {
        if text.contains(name) {
            text = format!("{text}{declaration}\n");
        }
    }
    text
}

/// `class` and ever wider types that it is assignable to, up to `Object`.
pub(super) fn supertypes(class: Reference) -> impl Iterator<Item = Reference> {
    std::iter::successors(Some(class), |&class| {
        if class.element == Reference::OBJECT.element || class.has_primitive_element() {
            let dimensions = class.dimensions.checked_sub(1)?;
            return Some(Reference { dimensions, ..Reference::OBJECT });
        }
        let superclass =
            SUPPORT_CLASSES.iter().find(|row| row.0 == class.element).and_then(|row| row.1);
        Some(Reference { element: superclass.unwrap_or(Reference::OBJECT.element), ..class })
    })
}
