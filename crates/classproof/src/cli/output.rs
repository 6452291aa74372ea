//! Writing the output of a command, and never over its input.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use classproof_analysis::files::require_no_code;
use classproof_analysis::report::Spelling;
use classproof_analysis::{Mapping, PathError};

use super::arguments::Appearance;
use super::{Status, fail, warn};

pub(super) fn require_apart(output: &Path, inputs: &[PathBuf]) -> Result<(), Status> {
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == output)) {
        return Err(fail("the output would overwrite the input"));
    }
    Ok(())
}

pub(super) fn require_text_may_replace(output: &Path, inputs: &[PathBuf]) -> Result<(), Status> {
    require_apart(output, inputs)?;
    require_no_code(output).map_err(PathError::at(output)).map_err(fail)
}

pub(super) fn settle_colours(when: clap::ColorChoice) {
    match when {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

impl Appearance {
    /// Settles the colours, and reads the mapping.
    pub(super) fn apply(&self) -> Result<Spelling, Status> {
        settle_colours(self.color);
        let Some(path) = &self.mapping else { return Ok(Spelling::default()) };
        let mapping = Mapping::read(path).map_err(PathError::at(path)).map_err(fail)?;
        mapping.warnings.iter().for_each(|it| warn(format_args!("{}: {it}", path.display())));
        Ok(Spelling::with_mapping(mapping))
    }
}

/// Whether output has styles in it, which must go unless a terminal is to show them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Styled,
    Plain,
}

/// Has `write` write to `file`, or else to standard output.
pub(super) fn emit(
    file: Option<&Path>,
    content: Content,
    write: impl FnOnce(&mut AutoStream<Box<dyn Write>>) -> io::Result<()>,
) -> Result<(), Status> {
    let attempt = || {
        let (raw, colours): (Box<dyn Write>, _) = match file {
            Some(path) => (Box::new(File::create(path)?), ColorChoice::Never),
            // `auto` also has a Windows console obey the styles, which it cannot through a box.
            None => (Box::new(io::stdout()), AutoStream::auto(io::stdout()).current_choice()),
        };
        let buffered: Box<dyn Write> = Box::new(BufWriter::with_capacity(1 << 16, raw));
        let mut out = match content {
            Content::Styled => AutoStream::new(buffered, colours),
            Content::Plain => AutoStream::always_ansi(buffered),
        };
        write(&mut out).and_then(|()| out.flush())
    };
    match attempt() {
        // A reader that has seen enough, such as `head`, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = file.map_or("the output".into(), |path| path.display().to_string());
            Err(fail(format_args!("cannot write {name}: {error}")))
        }
        _ => Ok(()),
    }
}
