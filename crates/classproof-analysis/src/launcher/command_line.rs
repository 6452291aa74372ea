//! The options of `java` that decide which classes there are. All others are passed over.

use std::env;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::words::Words;
use super::{Launch, LaunchError, LaunchedJar, Main};
use crate::path_error::PathError;
use crate::source::{append_class_path, split_module_path};

/// The options whose value is the next word. One with two dashes may have it after `=` instead.
const WITH_VALUE: [&str; 16] = [
    "-cp",
    "-classpath",
    "--class-path",
    "-p",
    "--module-path",
    "--upgrade-module-path",
    "-m",
    "--module",
    "--add-modules",
    "--limit-modules",
    "--add-reads",
    "--add-exports",
    "--add-opens",
    "--patch-module",
    "--enable-native-access",
    "--source",
];

/// With one of these, the launcher prints something and ends.
const WITHOUT_APPLICATION: [&str; 14] = [
    "-version",
    "--version",
    "-fullversion",
    "--full-version",
    "-?",
    "-h",
    "-help",
    "--help",
    "-X",
    "--help-extra",
    "-d",
    "--describe-module",
    "--list-modules",
    "--validate-modules",
];

/// The last option that sets the class path counts.
#[derive(Default)]
enum ClassPathSetting {
    #[default]
    Unset,
    WithWildcards(String),
    /// Only the launcher expands wildcards, and it does not look at `-Djava.class.path`.
    Literal(String),
}

/// The options that have been read so far.
#[derive(Default)]
pub(super) struct CommandLine {
    launch: Launch,
    class_path: ClassPathSetting,
    boot_class_path: Vec<PathBuf>,
    has_jar_option: bool,
    ignores_argument_files: bool,
}

impl CommandLine {
    /// Reads the arguments, and around them the variables of the environment, in the JVM's order.
    pub(super) fn read(
        arguments: Vec<String>,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Launch, LaunchError> {
        let words_of = |name| Words::of_variable(name, &variable(name).unwrap_or_default());
        let mut line = Self::default();
        line.read_jvm_options(words_of("JAVA_TOOL_OPTIONS")?)?;
        line.class_path =
            variable("CLASSPATH").map(ClassPathSetting::WithWildcards).unwrap_or_default();
        if line.read_options(&mut words_of("JDK_JAVA_OPTIONS")?)?.is_some() || line.has_jar_option {
            return Err(LaunchError::MainInVariable("JDK_JAVA_OPTIONS"));
        }
        let mut words = Words::new(arguments);
        line.launch.main = line.read_options(&mut words)?.ok_or(LaunchError::NoMain)?;
        line.launch.arguments = words.rest();
        line.read_jvm_options(words_of("_JAVA_OPTIONS")?)?;
        Ok(line.finish())
    }

    /// Reads up to the word that says what is to be run.
    fn read_options(&mut self, words: &mut Words) -> Result<Option<Main>, LaunchError> {
        while let Some(word) = words.next(!self.ignores_argument_files)? {
            if !word.starts_with('-') {
                return self.main_class_or_jar(word).map(Some);
            }
            let (option, mut value) = split_long_option(&word);
            if value.is_none() && WITH_VALUE.contains(&option) {
                let next = words.next(!self.ignores_argument_files)?;
                value = Some(next.ok_or_else(|| LaunchError::NoValue(option.into()))?);
            }
            match (option, value) {
                ("-m" | "--module", Some(value)) => return self.main_module(&value).map(Some),
                ("-cp" | "-classpath" | "--class-path", Some(path)) => {
                    self.class_path = ClassPathSetting::WithWildcards(path);
                }
                ("-jar", _) => self.has_jar_option = true,
                ("--disable-@files", _) => self.ignores_argument_files = true,
                ("--source", _) => return Err(LaunchError::SourceFile),
                _ if WITHOUT_APPLICATION.contains(&option) => {
                    return Err(LaunchError::NoApplication(option.into()));
                }
                _ if option.starts_with("-cp=") || option.starts_with("-classpath=") => {
                    return Err(LaunchError::JoinedClassPath(word));
                }
                (_, Some(value)) => self.set(option, &value)?,
                (_, None) => self.switch(option),
            }
        }
        Ok(None)
    }

    /// The JVM reads these itself, so each is one word.
    fn read_jvm_options(&mut self, words: Words) -> Result<(), LaunchError> {
        for word in words.rest() {
            match split_long_option(&word) {
                (option, Some(value)) => self.set(option, &value)?,
                (option, None) => self.switch(option),
            }
        }
        Ok(())
    }

    fn set(&mut self, option: &str, value: &str) -> Result<(), LaunchError> {
        let Launch { modules, add_modules, add_exports, .. } = &mut self.launch;
        let names = || value.split(',').filter(|it| !it.is_empty()).map(String::from);
        match option {
            "-p" | "--module-path" => modules.module_path = split_module_path(value.as_ref()),
            "--upgrade-module-path" => {
                modules.upgrade_module_path = split_module_path(value.as_ref());
            }
            "--add-modules" => add_modules.extend(names()),
            "--limit-modules" => modules.limit_modules = names().collect(),
            "--add-reads" => modules.add_reads.push(parse(option, value)?),
            // classproof's own options may leave the targets out.
            "--add-exports" | "--add-opens" if !value.contains('=') => {
                return Err(bad_value(option, value, "expected MODULE/PACKAGE=TARGETS"));
            }
            "--add-exports" | "--add-opens" => add_exports.push(parse(option, value)?),
            "--patch-module" => modules.patches.push(parse(option, value)?),
            _ => {}
        }
        Ok(())
    }

    /// Takes note of an option that is one word.
    fn switch(&mut self, option: &str) {
        if let Some(property) = option.strip_prefix("-D") {
            let (name, value) = property.split_once('=').unwrap_or((property, ""));
            if name == "java.class.path" {
                self.class_path = ClassPathSetting::Literal(value.into());
            }
            self.launch.properties.insert(name.into(), value.into());
        } else if let Some(agent) = option.strip_prefix("-javaagent:") {
            let jar = agent.split_once('=').map_or(agent, |(jar, _options)| jar);
            self.launch.agents.push(LaunchedJar::open(jar.as_ref()));
        } else if let Some(path) = option.strip_prefix("-Xbootclasspath/a:") {
            self.boot_class_path.extend(env::split_paths(path).filter(|it| it != ""));
        }
        match option {
            "--enable-preview" => self.launch.preview = true,
            "-Xverify:none" | "-noverify" | "-XX:-BytecodeVerificationRemote" => {
                self.launch.skips_verification = true;
            }
            "-Xverify" | "-Xverify:all" | "-Xverify:remote" | "-XX:+BytecodeVerificationRemote" => {
                self.launch.skips_verification = false;
            }
            _ => {}
        }
    }

    fn main_class_or_jar(&mut self, word: String) -> Result<Main, LaunchError> {
        let path = Path::new(&word);
        if !self.has_jar_option {
            let is_source = word.ends_with(".java") && path.exists();
            return if is_source { Err(LaunchError::SourceFile) } else { Ok(Main::Class(word)) };
        } else if path.is_dir() {
            let error = io::Error::other("this is a directory, and -jar needs a file");
            return Err(LaunchError::Unreadable(PathError::at(path)(error)));
        }
        self.class_path = ClassPathSetting::Literal(word.clone());
        LaunchedJar::require(path).map(Main::Jar)
    }

    fn main_module(&mut self, value: &str) -> Result<Main, LaunchError> {
        let (module, class) = value.split_once('/').map_or((value, None), |it| (it.0, Some(it.1)));
        if module.is_empty() {
            return Err(bad_value("--module", value, "expected MODULE or MODULE/CLASS"));
        }
        self.launch.modules.main_module = Some(module.into());
        Ok(Main::Module { module: module.into(), class: class.map(String::from) })
    }

    fn finish(self) -> Launch {
        let mut launch = self.launch;
        let Launch { main, agents, class_path, wildcards, .. } = &mut launch;
        *class_path = self.boot_class_path;
        class_path.extend(agents.iter().flat_map(LaunchedJar::boot_class_path));
        let or_here = |path: PathBuf| if path == *"" { ".".into() } else { path };
        match self.class_path {
            ClassPathSetting::Unset if matches!(main, Main::Module { .. }) => {}
            ClassPathSetting::Unset => class_path.push(".".into()),
            ClassPathSetting::WithWildcards(path) => {
                append_class_path(class_path, wildcards, path.as_ref());
            }
            ClassPathSetting::Literal(path) => {
                class_path.extend(env::split_paths(&path).map(or_here));
            }
        }
        launch
    }
}

/// The name of an option, and its value if it is written as `--name=value`.
fn split_long_option(word: &str) -> (&str, Option<String>) {
    match word.split_once('=').filter(|_| word.starts_with("--")) {
        Some((option, value)) => (option, Some(value.into())),
        None => (word, None),
    }
}

fn parse<T: FromStr<Err: Display>>(option: &str, value: &str) -> Result<T, LaunchError> {
    value.parse().map_err(|reason| bad_value(option, value, reason))
}

fn bad_value(option: &str, value: &str, reason: impl Display) -> LaunchError {
    LaunchError::BadValue { option: option.into(), value: value.into(), reason: reason.to_string() }
}
