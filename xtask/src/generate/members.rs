//! Uses of inherited members: the protected check, and the owners of `invokespecial`.

use super::types::{Reference, VerificationType};
use crate::campaign::Rng;
use crate::random::RngExt;

const VISIBILITIES: [&str; 7] =
    ["protected", "protected", "protected", "protected static", "public", "private", ""];

/// A member of a superclass, perhaps in another package and perhaps hidden on the way.
pub(super) fn protected(random: &mut Rng, _version: u16) -> String {
    let top = random.pick(&["~other/Top", "~other/Top", "~other/Top", "~Top"]);
    let middle = random.pick(&["~other/Middle", "~Middle"]);
    let owner =
        random.pick(&[top, top, top, middle, middle, middle, "~Test", "~Sibling", "~Child"]);
    let receiver = match random.below(12) {
        0 => Reference::array(random.pick(&["I", "~Test"]), 1),
        1 => Reference::class(random.pick(&["~Absent", "~Hider", "java/lang/Object"])),
        2..=4 => Reference::class(owner),
        _ => Reference::class(random.pick(&["~Test", "~Child", "~Sibling", middle])),
    };
    let is_interface = random.one_in(10);
    let code = if is_interface || random.one_in(6) {
        object_method_call(random, owner, receiver)
    } else {
        member_use(random, owner, receiver)
    };

    let mut hider = || if random.one_in(5) { " implements ~Hider" } else { "" };
    let [on_test, on_middle, on_top] = [hider(), hider(), hider()];
    let header = if is_interface {
        format!("interface ~Test{on_test}")
    } else {
        format!("class ~Test extends {middle}{on_test}")
    };
    let own = if is_interface { String::new() } else { members(random, 8) };
    let (in_middle, in_top) = (members(random, 3), members(random, 1));
    // Before version 52, the initialiser is the only code that an interface can have.
    format!(
        "{header}\n{own}method static <clinit> ()V\n  {code}, return\n\
         class public {middle} extends {top}{on_middle}\n{in_middle}\
         class public {top}{on_top}\n{in_top}\
         class ~Sibling extends {middle}\n\
         class ~Child extends ~Test\n\
         interface public ~Hider\n\
         field public static final f I\n\
         method public abstract run ()V\n"
    )
}

/// Declares each of the members that are used, one time in `odds`.
fn members(random: &mut Rng, odds: usize) -> String {
    let mut text = String::new();
    for (kind, member) in [
        ("field", "f I"),
        ("method native", "run ()V"),
        ("method native", "clone ()Ljava/lang/Object;"),
    ] {
        if random.one_in(odds) {
            text += &format!("{kind} {} {member}\n", random.pick(&VISIBILITIES));
        }
    }
    if random.one_in(odds) {
        let visibility = random.pick(&["protected", "protected", "public", "private"]);
        text += &format!("method {visibility} <init> ()V\n  aconst_null, athrow\n");
    }
    text
}

fn member_use(random: &mut Rng, owner: &str, receiver: Reference) -> String {
    let receiver = push(random, receiver);
    match random.below(12) {
        0..=2 => format!("{receiver}, getfield {owner} f I"),
        3 | 4 => format!("{receiver}, iconst_0, putfield {owner} f I"),
        5..=7 => format!("{receiver}, invokevirtual {owner} run ()V"),
        8 | 9 => format!("new {owner}, invokespecial {owner} <init> ()V"),
        10 => format!(
            "{receiver}, {} {owner} run ()V",
            random.pick(&["invokespecial", "invokeinterface"])
        ),
        _ => format!("getstatic {owner} f I, invokestatic {owner} run ()V"),
    }
}

fn object_method_call(random: &mut Rng, owner: &str, receiver: Reference) -> String {
    let own_name = receiver.to_string();
    let owner = random.pick(&["java/lang/Object", "java/lang/Object", owner, &own_name]);
    let method =
        random.pick(&["clone ()Ljava/lang/Object;", "finalize ()V", "clone ()V", "hashCode ()I"]);
    let call = random.pick(&["invokevirtual", "invokevirtual", "invokevirtual", "invokeinterface"]);
    format!("{}, {call} {owner} {method}", push(random, receiver))
}

/// `invokespecial` of a method of any relative or stranger, through either kind of constant.
pub(super) fn special(random: &mut Rng, version: u16) -> String {
    const CLASSES: [&str; 4] = ["~Test", "~Left", "~Root", "java/lang/Object"];
    const INTERFACES: [&str; 3] = ["~Subface", "~Face", "java/lang/Runnable"];
    const STRANGERS: [&str; 7] =
        ["~Leaf", "~Child", "~Absent", "~Heir", "~Stray", "[I", "[L~Test;"];

    let group = random.pick(&[&CLASSES[..], &CLASSES, &CLASSES, &INTERFACES, &STRANGERS]);
    let owner = random.pick(group);
    let fits_interface = group == INTERFACES && version >= 52;
    let kind = if fits_interface != random.one_in(6) { "InterfaceMethodref" } else { "Methodref" };
    let receiver = match random.below(6) {
        0 => random.pick(&["~Left", "~Face", "~Absent", "java/lang/Object"]),
        1 => "~Child",
        _ => "~Test",
    };
    let receiver = push(random, Reference::class(receiver));
    let header =
        random.pick(&["class ~Test extends ~Left", "class ~Test extends ~Left", "interface ~Test"]);
    let interfaces = random.pick(&["", " implements ~Subface", " implements ~Face ~Subface"]);
    format!(
        "{header}{interfaces}\nmethod static <clinit> ()V\n  \
         {receiver}, invokespecial {{{kind} {owner} run ()V}}, return\n\
         class ~Child extends ~Test\n"
    )
}

fn push(random: &mut Rng, class: Reference) -> String {
    let value =
        if random.one_in(15) { VerificationType::Null } else { VerificationType::Object(class) };
    value.producer().expect("references can be produced")
}
