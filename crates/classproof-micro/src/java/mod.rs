//! µJava: Nipkow, von Oheimb and Pusch, section 5, with `+`, `-` and `==`.

mod compile;
mod evaluate;
mod parse;
mod tree;
mod typing;

use crate::Error;
use crate::tokens::Language;

/// A well-typed program.
pub type Program<'a> = crate::program::Program<'a, tree::Body<'a>>;

impl<'a> Program<'a> {
    pub fn check(source: &'a str) -> Result<Self, Error> {
        let program = crate::declarations::parse(source, Language::Java, parse::method)?;
        program.map_bodies(|method| typing::check(&program, method))
    }
}
