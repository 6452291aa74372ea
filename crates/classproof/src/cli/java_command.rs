//! Where `classproof preflight` ends, and the command that it stands in front of begins.

use std::ffi::OsString;
use std::path::Path;

use clap::Args;

use super::preflight;

/// The position after `java`, if these are the arguments of `preflight` and have got that far.
pub(super) fn start_of_arguments(arguments: &[OsString]) -> Option<usize> {
    if arguments.get(1)? != "preflight" {
        return None;
    }
    let command = preflight::Arguments::augment_args(clap::Command::new("preflight"));
    let mut position = 2;
    // The value of an option may well be called `java`, as in `--jdk /opt/java`.
    while let Some(option) = arguments.get(position)?.to_str().filter(|it| it.starts_with('-')) {
        position += if takes_next_word(&command, option) { 2 } else { 1 };
    }
    preflight::is_launcher(Path::new(&arguments[position])).then_some(position + 1)
}

fn takes_next_word(command: &clap::Command, word: &str) -> bool {
    let is_named = |option: &&clap::Arg| match word.strip_prefix("--") {
        Some(long) => option.get_long_and_visible_aliases().is_some_and(|it| it.contains(&long)),
        None => option.get_short().is_some_and(|short| word == format!("-{short}")),
    };
    matches!(word, "-cp" | "-classpath")
        || command.get_arguments().find(is_named).is_some_and(|it| it.get_action().takes_values())
}
