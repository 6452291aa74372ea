//! Writing the classes of a test case as the inputs of a command.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use classproof_asm::AssembledClass;

/// Returns the path of the first class, and that of the directory which holds the others.
pub(crate) fn write(classes: &[AssembledClass], directory: &Path) -> Result<[PathBuf; 2]> {
    let [tested, companions] = ["judged.class", "companions"].map(|it| directory.join(it));
    fs::create_dir_all(&companions)?;
    fs::write(&tested, &classes[0].bytes)?;
    for companion in &classes[1..] {
        companion.write_below(&companions)?;
    }
    Ok([tested, companions])
}
