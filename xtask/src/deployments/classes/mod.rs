//! The classes of a deployment: a program that would compile, and then copies and changes of it.

mod declaration;
mod edit;
mod probe;
mod program;
mod provider;
mod site;

use fastrand::Rng;

pub(super) use self::declaration::{ClassDeclaration, ClassRole, caller_name};
use self::probe::ProbeWriter;
use self::program::CompiledProgram;
pub(super) use self::provider::provider;
pub(super) use self::site::{Care, Site};
use crate::random::RngExt;

/// Fills the sites with classes. Every site that has packages gets at least one.
pub(super) fn generate(random: &mut Rng, sites: &[Site], care: Care) -> Vec<ClassDeclaration> {
    let program = CompiledProgram::generate(random, sites, care);
    let mut classes = program.classes.clone();
    for class in &mut classes {
        let chances = if class.role == ClassRole::Library { 5 } else { 1 };
        for _ in 0..chances {
            if care.slips(random) {
                edit::change(random, class, &program);
            }
        }
    }
    for (index, site) in sites.iter().enumerate() {
        for original in &program.classes {
            if site.takes_copy(random, original, care) {
                let mut copy = ClassDeclaration { site: index, ..original.clone() };
                while care != Care::Sound && random.bool() {
                    edit::change(random, &mut copy, &program);
                }
                classes.push(copy);
            }
        }
    }
    let deployed = classes.clone();
    for class in &mut classes {
        ProbeWriter { random, program: &program, deployed: &deployed, class }.write();
    }
    let is_lost = |class: &ClassDeclaration, random: &mut Rng| {
        class.role != ClassRole::Client && care.slips(random) && random.one_in(4)
    };
    classes.retain(|class| !is_lost(class, random));
    classes
}
