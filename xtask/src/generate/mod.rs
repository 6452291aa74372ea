//! `cargo xtask generate`: small methods and hierarchies that no compiler would write.
//!
//! A family writes assembler text in which `~` stands for the package of the case.

mod flow;
mod hierarchy;
mod matrix;
mod members;
mod support;
mod types;

use std::iter;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use classproof_asm::{Version, assemble_at};

use crate::campaign::{Campaign, Case, Naming, Options, Rng};
use crate::random::RngExt;

/// Compare classproof with HotSpot on generated classes, most of them well typed or nearly so
#[derive(clap::Args)]
pub struct Args {
    /// Generate cases of this family only
    #[arg(long, value_parser = PossibleValuesParser::new(FAMILIES.map(|family| family.name)))]
    family: Option<String>,
    #[command(flatten)]
    campaign: Options,
}

#[derive(Clone, Copy)]
struct Family {
    name: &'static str,
    weight: usize,
    versions: &'static [u16],
    write: fn(&mut Rng, u16) -> String,
}

/// Class file versions, weighted towards inference (49), fail-over (50) and type checking (52).
const ANY: &[u16] = &[45, 46, 48, 49, 49, 49, 49, 49, 50, 50, 50, 51, 52, 52, 52, 55, 61];
const INFERRED: &[u16] = &[45, 47, 48, 49, 49, 49, 49, 49, 49, 49, 49, 50, 50, 50, 50, 51];

/// A family teaches most when HotSpot accepts about half of it: it then lies close to a rule's edge.
const FAMILIES: [Family; 10] = [
    Family { name: "assignment", weight: 3, versions: ANY, write: matrix::assignment },
    Family { name: "constructor", weight: 3, versions: ANY, write: flow::constructor },
    Family { name: "graph", weight: 3, versions: ANY, write: flow::graph },
    Family { name: "hierarchy", weight: 3, versions: ANY, write: hierarchy::hierarchy },
    Family { name: "invokespecial", weight: 1, versions: ANY, write: members::special },
    Family { name: "join", weight: 5, versions: INFERRED, write: matrix::join },
    Family { name: "protected", weight: 3, versions: ANY, write: members::protected },
    Family { name: "shuffle", weight: 1, versions: ANY, write: flow::shuffles },
    Family { name: "subroutine", weight: 5, versions: INFERRED, write: flow::subroutines },
    Family { name: "uninitialised", weight: 3, versions: ANY, write: flow::uninitialized },
];

pub fn run(args: &Args) -> Result<()> {
    let is_wanted = |family: &Family| args.family.as_ref().is_none_or(|name| name == family.name);
    let wanted = FAMILIES.into_iter().filter(is_wanted);
    let families: Vec<_> =
        wanted.flat_map(|family| iter::repeat_n(family, family.weight)).collect();
    let make_case = &|random: &mut Rng, number| random.pick(&families).case(random, number);
    Campaign { name: "generate", naming: Naming::Unique, class_path: &[], make_case }
        .run(&args.campaign)
}

/// A case of any family.
pub(crate) fn any_case(random: &mut Rng, number: u64) -> Result<Case> {
    random.pick(&FAMILIES).case(random, number)
}

impl Family {
    fn case(&self, random: &mut Rng, number: u64) -> Result<Case> {
        let major = random.pick(self.versions);
        let text =
            support::complete((self.write)(random, major)).replace('~', &format!("c{number}/"));
        let classes = assemble_at(&text, Version { major, minor: 0 })
            .with_context(|| format!("cannot assemble\n{text}"))?;
        Ok(Case {
            classes,
            description: format!("{}, version {major}", self.name),
            text: Some(text),
            tags: vec![("family", self.name)],
        })
    }
}

#[test]
fn every_family_writes_text_that_assembles() -> Result<()> {
    for family in FAMILIES {
        for seed in 0..200 {
            family.case(&mut Rng::with_seed(seed), seed)?;
        }
    }
    Ok(())
}
