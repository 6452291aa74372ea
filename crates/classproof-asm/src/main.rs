//! `classproof-asm FILE -d DIR` writes the classes of FILE below DIR.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let (file, directory) = match arguments.as_slice() {
        [file, option, directory] | [option, directory, file] if option == "-d" => {
            (Path::new(file), Path::new(directory))
        }
        _ => {
            eprintln!("usage: classproof-asm FILE -d DIR");
            return ExitCode::from(2);
        }
    };
    match write_classes(file, directory) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}: {error}", file.display());
            ExitCode::FAILURE
        }
    }
}

fn write_classes(file: &Path, directory: &Path) -> Result<(), Box<dyn Error>> {
    for class in classproof_asm::assemble(&fs::read_to_string(file)?)? {
        let path = directory.join(class.relative_path());
        class
            .write_below(directory)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}
