//! Assembles class files, valid or not, from text. `README.md` describes the syntax.
//!
//! The assembler writes what it is told and checks nothing that a JVM would. It shares no code
//! with the verifier that it tests, so that the two cannot share a mistake.
//!
//! ```
//! let classes = classproof_asm::assemble(
//!     "class Answer
//!      method static get ()I
//!        bipush 42, ireturn",
//! )?;
//! assert_eq!(classes[0].name, "Answer");
//! # Ok::<(), classproof_asm::Error>(())
//! ```

mod bytes;
mod class;
mod code;
mod damage;
mod data;
mod error;
pub mod fixture;
mod flags;
mod frame;
mod instruction;
mod labels;
mod lexer;
mod member;
mod opcode;
mod pool;
mod statement;
mod table;
mod version;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use error::Error;
pub use version::Version;

/// One class file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssembledClass {
    /// The internal name as declared, such as `a/B`. Bytes that are not UTF-8 become U+FFFD.
    pub name: String,
    /// The contents of the file.
    pub bytes: Vec<u8>,
}

impl AssembledClass {
    /// Where the file belongs below a class path directory.
    ///
    /// Names may be invalid on purpose, so whatever could leave that directory becomes `_`.
    pub fn relative_path(&self) -> PathBuf {
        let segments: Vec<String> = (self.name.split('/'))
            .map(|segment| match segment {
                "" => "_".to_owned(),
                _ => segment.replace(['.', '\\', ':', '\0'], "_"),
            })
            .collect();
        PathBuf::from(segments.join("/") + ".class")
    }

    /// Writes the file at its [`relative_path`](Self::relative_path) below `directory`.
    pub fn write_below(&self, directory: &Path) -> io::Result<()> {
        let path = directory.join(self.relative_path());
        fs::create_dir_all(path.parent().unwrap_or(directory))?;
        fs::write(path, &self.bytes)
    }
}

/// Assembles every class in `text`. Those that state no version get 52.0.
pub fn assemble(text: &str) -> Result<Vec<AssembledClass>, Error> {
    assemble_at(text, Version { major: 52, minor: 0 })
}

/// Assembles every class in `text`. Those that state no version get `version`.
pub fn assemble_at(text: &str, version: Version) -> Result<Vec<AssembledClass>, Error> {
    let tokens = lexer::tokenize(text)?;
    let mut statements = statement::split(&tokens).peekable();
    let mut classes = Vec::new();
    while let Some(header) = statements.next() {
        classes.push(class::assemble(header, &mut statements, version)?);
    }
    Ok(classes)
}
