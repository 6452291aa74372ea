//! Finding the crates in a directory tree.

use std::path::Path;

use walkdir::{DirEntry, WalkDir};
use xtask::workspace;

use crate::module::Modules;
use crate::scan;

pub(crate) struct Crate {
    /// The name of its directory.
    pub(crate) name: String,
    /// The modules of its library, and those of each binary in `src`.
    pub(crate) targets: Vec<Modules>,
}

pub(crate) fn crates_below(root: &Path) -> Vec<Crate> {
    let holds_sources = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target")
    };
    let entries = WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(holds_sources);
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.join("Cargo.toml").is_file()).map(|path| read(root, &path)).collect()
}

fn read(root: &Path, directory: &Path) -> Crate {
    let src = directory.join("src");
    let mut files = vec![src.join("lib.rs"), src.join("main.rs")];
    for binary in workspace::sorted_entries(&src.join("bin")).unwrap_or_default() {
        files.push(if binary.is_dir() { binary.join("main.rs") } else { binary });
    }
    files.retain(|file| file.is_file());
    Crate {
        name: directory.file_name().unwrap().to_string_lossy().into_owned(),
        targets: files.iter().map(|file| scan::target(root, file)).collect(),
    }
}
