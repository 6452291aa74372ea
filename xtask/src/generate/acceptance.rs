//! How much of each family HotSpot accepts.
//!
//! A family teaches most when about half passes, since its cases then lie close to the rules' edges.

use anyhow::Result;

use super::Family;
use crate::campaign::Rng;
use crate::jdk::Jdk;
use crate::oracle::{Class, Oracle, Verdict};

const SAMPLE: u64 = 1000;

pub(super) fn print(families: impl Iterator<Item = Family>, release: u32) -> Result<()> {
    let mut oracle = Oracle::start(&Jdk::find(release)?, &[])?;
    for family in families {
        let mut random = Rng::with_seed(0);
        let mut accepted = 0;
        for number in 0..SAMPLE {
            let case = family.case(&mut random, number)?;
            let classes =
                case.classes.iter().map(|class| Class { name: &class.name, bytes: &class.bytes });
            accepted += u64::from(oracle.judge(&classes.collect::<Vec<_>>())? == Verdict::Ok);
        }
        println!("{:>3}% of {SAMPLE}  {}", 100 * accepted / SAMPLE, family.name);
    }
    Ok(())
}
