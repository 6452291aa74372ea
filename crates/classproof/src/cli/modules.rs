//! The options of `java` that are about modules. The doc comments are the text of `--help`.

use std::ffi::OsString;

use clap::Args;
use classproof_analysis::{ModuleOptions, ModulePatch, split_module_path};
use classproof_link::{AddedExport, AddedReads};

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Modules, as for java")]
pub(super) struct ModuleArguments {
    /// Modular jars, plain jars and directories of them. An input that is there too is judged as that module
    #[arg(long, short = 'p', value_name = "PATH")]
    pub(super) module_path: Option<OsString>,

    /// Modules that replace the upgradeable ones of the JDK
    #[arg(long, value_name = "PATH")]
    upgrade_module_path: Option<OsString>,

    /// The root module [default: the modules among the inputs]
    #[arg(long, short, value_name = "MODULE[/CLASS]", value_parser = main_module)]
    module: Option<String>,

    /// Modules to resolve besides the usual ones, or ALL-DEFAULT, ALL-SYSTEM or ALL-MODULE-PATH
    #[arg(long, value_name = "MODULE", value_delimiter = ',')]
    pub(super) add_modules: Vec<String>,

    /// Only these modules, what they require and the named roots are observable
    #[arg(long, value_name = "MODULE", value_delimiter = ',', action = clap::ArgAction::Set)]
    limit_modules: Vec<String>,

    /// Let a module read others, or the class path as ALL-UNNAMED
    #[arg(long, value_name = "MODULE=TARGETS")]
    add_reads: Vec<AddedReads>,

    /// Export a package to some modules, by default to the class path
    #[arg(long, value_name = "MODULE/PACKAGE[=TARGETS]")]
    add_exports: Vec<AddedExport>,

    /// Open a package, which exports it too
    #[arg(long, value_name = "MODULE/PACKAGE[=TARGETS]")]
    add_opens: Vec<AddedExport>,

    /// Put classes before those of a module. An input that is there too is judged as part of it
    #[arg(long, value_name = "MODULE=PATH")]
    patch_module: Vec<ModulePatch>,
}

impl ModuleArguments {
    pub(super) fn options(&self) -> ModuleOptions {
        let elements =
            |path: &Option<OsString>| path.as_deref().map(split_module_path).unwrap_or_default();
        ModuleOptions {
            module_path: elements(&self.module_path),
            upgrade_module_path: elements(&self.upgrade_module_path),
            main_module: self.module.clone(),
            limit_modules: self.limit_modules.clone(),
            add_reads: self.add_reads.clone(),
            patches: self.patch_module.clone(),
        }
    }

    /// The JVM's access checks take a package that is open to be exported.
    pub(super) fn added_exports(&self) -> Vec<AddedExport> {
        [&self.add_exports[..], &self.add_opens].concat()
    }
}

/// The main class has no bearing on resolution.
fn main_module(text: &str) -> Result<String, &'static str> {
    let module = text.split('/').next().filter(|module| !module.is_empty());
    module.map(String::from).ok_or("expected MODULE or MODULE/CLASS")
}
