//! The slips that people make on the command line, and what they probably meant. A hint never
//! changes what a command does.

use std::ffi::OsString;
use std::path::{MAIN_SEPARATOR, Path};

use clap::error::{ContextKind, ErrorKind};
use classproof_analysis::{ModuleOptions, Options, is_named_as};
use classproof_core::classfile::Version;

use super::language::Language;

const QUOTE_THE_WILDCARD: &str = "quote a wildcard, as in --classpath 'lib/*'";

/// A hint on arguments that could not be parsed.
pub(super) fn for_usage(error: &clap::Error, arguments: &[OsString]) -> Option<String> {
    let offender = |kind| error.get(kind).map(ToString::to_string);
    if error.kind() == ErrorKind::InvalidSubcommand {
        let word = offender(ContextKind::InvalidSubcommand).filter(|it| Path::new(it).exists())?;
        let command = match Language::of(Path::new(&word)) {
            Some(Language::Jvm | Language::Init) => "micro verify",
            Some(Language::Java) if arguments.get(1)? == "micro" => "micro run",
            _ => "verify",
        };
        return Some(format!("try `classproof {command} {word}`"));
    }
    let word =
        offender(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument)?;
    let hint = match arguments.get(1)?.to_str()? {
        "verify" | "link" if word == "-o" => "the report goes to standard output: redirect it",
        _ if word.starts_with('-') => return None,
        _ if has_expanded_wildcard(arguments) => QUOTE_THE_WILDCARD,
        "check" => "the certificate follows --certificate",
        "frames" | "certify" => "there is one input, and the output follows -o",
        _ => return None,
    };
    Some(hint.into())
}

/// A hint on arguments that are valid, but probably not what was meant.
pub(super) fn for_arguments(arguments: &[OsString]) -> Option<String> {
    has_expanded_wildcard(arguments).then(|| {
        format!("only the first of those jars is on the class path, and the rest are inputs: {QUOTE_THE_WILDCARD}")
    })
}

/// Whether the class path is followed by all the other files of its directory.
fn has_expanded_wildcard(arguments: &[OsString]) -> bool {
    let is_option = |it: &OsString| it == "--classpath" || it == "--class-path";
    let following = arguments.iter().skip_while(|it| !is_option(it)).skip(1).map(Path::new);
    let Some(directory) = following.clone().next().and_then(Path::parent) else { return false };
    let given = following.take_while(|it| it.is_file() && it.parent() == Some(directory)).count();
    given > 1 && Path::new(".").join(directory).read_dir().is_ok_and(|all| all.count() == given)
}

pub(super) fn for_options(options: &Options) -> Vec<String> {
    let release = options.release.filter(|&it| it >= Version::OLDEST_MAJOR).map(|major| {
        let meant = Version { major, minor: 0 }.release();
        format!("{major} is a class file version: for Java {meant}, pass --release {meant}")
    });
    let inputs = options.inputs.iter().filter_map(|it| for_input(it));
    let ModuleOptions { module_path, upgrade_module_path, patches, .. } = &options.modules;
    let elements =
        upgrade_module_path.iter().chain(module_path).chain(patches.iter().flat_map(|it| &it.path));
    release
        .into_iter()
        .chain(inputs)
        .chain(options.class_path.iter().chain(&options.server_path).filter_map(|it| for_entry(it)))
        .chain(elements.filter_map(|it| for_module_element(it)))
        .collect()
}

/// `java` passes over an element that is not there, in silence.
fn for_module_element(element: &Path) -> Option<String> {
    let hint = match element.to_string_lossy().contains('*') {
        true => {
            "; the paths of modules have no wildcards, and a module path takes the directory itself"
        }
        false => "",
    };
    (!element.exists()).then(|| format!("{}: no such file or directory{hint}", element.display()))
}

fn for_input(input: &Path) -> Option<String> {
    if input.exists() {
        return matches!(Language::of(input), Some(Language::Jvm | Language::Init))
            .then(|| format!("try `classproof micro verify {}`", input.display()));
    } else if input.ends_with("*") {
        return Some(format!("{}: as an input, give the directory itself", input.display()));
    }
    let last_word = input.extension()?.to_str()?;
    let is_member = !input.to_str()?.contains(['/', MAIN_SEPARATOR])
        && (last_word.starts_with(char::is_uppercase) || last_word.len() > "class".len());
    is_member
        .then(|| format!("{}: an input is a file or a directory, not a class", input.display()))
}

fn for_entry(entry: &Path) -> Option<String> {
    let text = entry.to_str()?;
    let hint = if entry.is_dir() {
        let files: Vec<_> = entry.read_dir().ok()?.flatten().map(|it| it.path()).collect();
        let wildcard = entry.join("*");
        (!files.is_empty() && files.iter().all(|it| is_named_as(it, ".jar")))
            .then(|| format!("it holds jars and no classes: write '{}'", wildcard.display()))?
    } else if entry.exists() {
        return None;
    } else if text.contains('*') && !entry.ends_with("*") {
        "the only wildcard is a last *, as in 'lib/*'".into()
    } else if text.contains([',', ';']) {
        format!("entries are separated by '{}'", if cfg!(windows) { ';' } else { ':' })
    } else {
        return None;
    };
    Some(format!("{text}: {hint}"))
}

/// A hint on an output whose name promises something else than is written.
pub(super) fn for_output(output: &Path, extension: &str, advice: &str) -> Option<String> {
    is_named_as(output, extension)
        .then(|| format!("{} will not be what its name says: {advice}", output.display()))
}
