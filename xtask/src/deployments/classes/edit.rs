//! The ways in which a deployed class differs from the one that others were compiled against.

use fastrand::Rng;

use super::declaration::{
    Access, ClassDeclaration, ClassKind, ClassRole, MemberDeclaration, OBJECT,
};
use super::program::CompiledProgram;
use crate::random::RngExt;

pub(super) fn change(
    random: &mut Rng,
    class: &mut ClassDeclaration,
    program: &CompiledProgram<'_>,
) {
    match class.role {
        ClassRole::Library if !random.one_in(4) => change_members(random, class, program),
        ClassRole::Client => change_members(random, class, program),
        ClassRole::Assigner => {}
        _ => change_header(random, class, program),
    }
    class.make_well_formed();
}

fn change_header(random: &mut Rng, class: &mut ClassDeclaration, program: &CompiledProgram<'_>) {
    use ClassKind::{Abstract, Concrete, Final, Interface};
    match random.below(10) {
        0..3 => class.kind = random.pick(&[Concrete, Final, Abstract, Interface]),
        3 => class.is_public ^= true,
        4 => class.superclass = OBJECT.to_owned(),
        5 => class.interfaces.clear(),
        6 | 7 => add_supertype(random, class, program),
        8 => (class.permitted_subclasses, class.version) = (Some(Vec::new()), 61),
        // The JVM then ignores the attributes of nests and sealing.
        _ => class.version = 52,
    }
}

/// The new supertype may be out of sight, or close a cycle.
fn add_supertype(random: &mut Rng, class: &mut ClassDeclaration, program: &CompiledProgram<'_>) {
    let mut candidates = match class.role {
        ClassRole::DescriptorType => Vec::new(),
        ClassRole::Subtype => {
            [ClassRole::DescriptorType, class.role].map(|role| program.in_role(role)).concat()
        }
        role => program.in_role(role),
    };
    candidates.retain(|it| it.name != class.name && !class.interfaces.contains(&it.name));
    match random.choice(candidates) {
        Some(other) if other.is_interface() => class.interfaces.push(other.name.clone()),
        Some(other) => class.superclass.clone_from(&other.name),
        None => class.superclass = "absent/Base".to_owned(),
    }
}

fn change_members(random: &mut Rng, class: &mut ClassDeclaration, program: &CompiledProgram<'_>) {
    use Access::{Package, Private, Protected, Public};
    if class.members.is_empty() || random.one_in(5) {
        let model = &program.members[random.below(program.members.len())];
        class.members.retain(|member| member.name != model.name);
        class.members.push(MemberDeclaration { is_abstract: random.bool(), ..model.clone() });
        return;
    }
    let index = random.below(class.members.len());
    let member = &mut class.members[index];
    match random.below(10) {
        0 | 1 => drop(class.members.remove(index)),
        2..5 => member.descriptor = program.descriptor(random, member),
        5 | 6 => member.access = random.pick(&[Public, Protected, Package, Private]),
        7 => member.is_static ^= true,
        8 => member.is_final = true,
        _ => member.is_abstract ^= true,
    }
}
