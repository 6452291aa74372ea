//! Hierarchies with any number of the faults that loading finds.

use crate::campaign::Rng;
use crate::random::RngExt;

/// One choice in this many is made without regard for the rules.
const FAULT_ODDS: usize = 22;

struct ClassOutline {
    name: String,
    is_interface: bool,
}

/// Generates up to six classes. A valid one names only the classes after it.
pub(super) fn hierarchy(random: &mut Rng, version: u16) -> String {
    let mut classes = vec![ClassOutline { name: "~Test".into(), is_interface: random.one_in(6) }];
    for index in 1..2 + random.below(5) {
        let name = format!("~{}C{index}", random.pick(&["", "", "other/"]));
        classes.push(ClassOutline { name, is_interface: random.one_in(3) });
    }
    (0..classes.len()).map(|index| declare(random, &classes, index, version)).collect()
}

fn declare(random: &mut Rng, classes: &[ClassOutline], index: usize, version: u16) -> String {
    let ClassOutline { name, is_interface } = &classes[index];
    let later =
        |wanted| classes[index + 1..].iter().filter(move |class| class.is_interface == wanted);

    let mut text = String::from(if *is_interface { "interface" } else { "class" });
    if !random.one_in(6) {
        text += " public";
    }
    if !is_interface && random.one_in(FAULT_ODDS / 2) {
        text += random.pick(&[" final", " final", " abstract"]);
    }
    text += &format!(" {name}");
    if random.one_in(FAULT_ODDS) {
        text += &format!(" extends {}", anything(random, classes));
    } else if let Some(superclass) = later(false).next().filter(|_| !is_interface) {
        text += &format!(" extends {}", superclass.name);
    }
    let mut interfaces: Vec<_> =
        later(true).filter(|_| random.one_in(2)).map(|class| &*class.name).collect();
    if random.one_in(FAULT_ODDS) {
        interfaces.push(anything(random, classes));
    }
    random.shuffle(&mut interfaces);
    if !interfaces.is_empty() {
        text += &format!(" implements {}", interfaces.join(" "));
    }
    let version = if random.one_in(4) { random.pick(&[49, 52, 60, 61, 61]) } else { version };
    text += &format!(" version {version}\n");
    if index > 0 && random.one_in(4) {
        text += &permitted_subclasses(random, &classes[..index]);
    }
    text + &methods(random, *is_interface, version) + damage(random)
}

fn anything<'a>(random: &mut Rng, classes: &'a [ClassOutline]) -> &'a str {
    const OUTSIDERS: [&str; 9] = [
        "~Absent",
        "~Heir",
        "~Malformed",
        "java/lang/String",
        "java/lang/Runnable",
        "java/lang/AbstractStringBuilder",
        "java/lang/constant/ConstantDesc",
        "jdk/internal/misc/VM",
        "sun/nio/ch/Interruptible",
    ];
    if random.one_in(2) {
        &classes[random.below(classes.len())].name
    } else {
        random.pick(&OUTSIDERS)
    }
}

fn permitted_subclasses(random: &mut Rng, candidates: &[ClassOutline]) -> String {
    let permitted = candidates.iter().filter(|_| !random.one_in(5));
    let rows: Vec<_> = permitted.map(|class| format!(" {{Class {}}}", class.name)).collect();
    format!("attribute PermittedSubclasses {}{}\n", rows.len(), rows.concat())
}

fn methods(random: &mut Rng, is_interface: bool, version: u16) -> String {
    let mut text = String::new();
    if !random.one_in(3) {
        // `notify` is final in `Object`.
        let name = if random.one_in(FAULT_ODDS) { "notify" } else { "run" };
        text += &if !is_interface {
            let visibility = random.pick(&["public", "protected", "private", ""]);
            let kind = random.pick(&["", "", "", "final", "final", "static", "static final"]);
            format!("method native {visibility} {kind} {name} ()V\n")
        } else if version < 52 || random.one_in(2) {
            format!("method public abstract {name} ()V\n")
        } else {
            let flags = random.pick(&["public", "private", "public static"]);
            format!("method {flags} {name} ()V\n  return\n")
        };
    }
    // Two errors of linking, to tell in which order the supertypes are linked.
    if random.one_in(FAULT_ODDS) {
        let code = random.pick(&["pop, return", "getstatic ~Test f L~Circle;, athrow"]);
        text += &format!("method static <clinit> ()V\n  {code}\n");
    }
    text
}

/// A fault of format, which the JVM may find before or after it turns to the supertypes.
fn damage(random: &mut Rng) -> &'static str {
    const DAMAGE: [&str; 4] =
        ["trailing 0\n", "truncate 1\n", "field public private f I\n", "constant Class a;b\n"];
    if random.one_in(2 * FAULT_ODDS) { random.pick(&DAMAGE) } else { "" }
}
