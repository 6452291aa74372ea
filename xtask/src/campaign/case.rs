//! One case of a campaign.

use std::fs;
use std::path::Path;

use anyhow::Result;
use classproof_asm::AssembledClass;
use fastrand::Rng;
use sha2::{Digest, Sha256};

use crate::case_files;
use crate::oracle::Class;

/// A heading and a label, such as `("origin", "kotlinc")`, by which the report counts cases.
pub type Tag = (&'static str, &'static str);

/// A class to verify, and what it takes to understand a disagreement about it.
#[derive(Clone)]
pub struct Case {
    /// The class under test, followed by the companion classes that it may need.
    pub classes: Vec<AssembledClass>,
    /// A description of the case in one line.
    pub description: String,
    /// Assembler text for the classes, if they came from some.
    pub text: Option<String>,
    pub tags: Vec<Tag>,
}

/// The random stream of one case, which depends on no other case.
pub fn stream(seed: u64, number: u64) -> Rng {
    let digest = Sha256::digest([seed.to_be_bytes(), number.to_be_bytes()].concat());
    Rng::with_seed(u64::from_be_bytes(*digest.first_chunk().expect("a digest has 32 bytes")))
}

impl Case {
    pub(super) fn for_oracle(&self) -> Vec<Class<'_>> {
        self.classes.iter().map(Class::from).collect()
    }

    /// Writes `judged.class`, `companions/`, `case.txt` and `verdicts.txt`.
    pub(super) fn save(&self, directory: &Path, verdicts: &str) -> Result<()> {
        if directory.exists() {
            fs::remove_dir_all(directory)?;
        }
        case_files::write(&self.classes, directory)?;
        fs::write(directory.join("case.txt"), self.listing())?;
        Ok(fs::write(directory.join("verdicts.txt"), verdicts)?)
    }

    pub(super) fn listing(&self) -> String {
        format!("// {}\n{}", self.description, self.text.as_deref().unwrap_or_default())
    }
}

#[test]
fn a_seed_means_the_same_cases_in_every_build() {
    assert_eq!(stream(1, 2).u64(..), 8_727_752_225_774_004_634);
}
