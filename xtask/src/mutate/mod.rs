//! `cargo xtask mutants`.

pub(crate) mod edit;
mod seeds;

use anyhow::Result;
use classproof_asm::AssembledClass;

use self::edit::Mutant;
pub(crate) use self::seeds::Seeds;
use crate::campaign::{self, Campaign, Case, Naming, Rng};
use crate::class_file::ClassFile;

/// Compare classproof with HotSpot on edited copies of compiled classes
///
/// The classes come from the corpus, from xtask/seeds and from Debian's packages kotlin, groovy,
/// clojure and scala. Compiling xtask/seeds also takes ecj.
#[derive(clap::Args)]
pub struct Args {
    /// Edit only the classes of xtask/seeds and the fixtures, which takes nothing but a JDK
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    campaign: campaign::Options,
}

pub fn run(args: &Args) -> Result<()> {
    let (name, seeds) =
        if args.quick { ("quick-mutants", Seeds::quick()?) } else { ("mutants", Seeds::full()?) };
    let make_case = &|rng: &mut Rng, _| Ok(mutant(&seeds, rng));
    Campaign { name, naming: Naming::Clashing, class_path: &seeds.class_path, make_case }
        .run(&args.campaign)
}

/// A class file with a few edits of any kind, or `None` if it cannot be read.
pub fn edit_class(bytes: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    Some(edit::mutate(ClassFile::read(bytes)?, rng).bytes)
}

/// A class file with one edit of a method's code, or `None` if it cannot be read or has no code.
pub fn edit_code(bytes: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    let mut class = ClassFile::read(bytes)?;
    edit::edit_code(&mut class, rng).map(|_| class.write())
}

pub(crate) fn mutant(seeds: &Seeds, rng: &mut Rng) -> Case {
    let (origin, seed) = seeds.pick(rng);
    let Mutant { bytes, edits } = edit::mutate(seed.clone(), rng);
    let name = seed.name();
    let done: Vec<_> = edits.iter().map(|(edit, done)| format!("{edit}: {done}")).collect();
    Case {
        description: format!("{name}; {}", done.join("; ")).replace(char::is_control, "?"),
        classes: vec![AssembledClass { name, bytes }],
        text: None,
        tags: edits.iter().map(|&(edit, _)| ("edit", edit)).chain([("origin", origin)]).collect(),
    }
}
