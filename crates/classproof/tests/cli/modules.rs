//! The module path. Whatever the boot layer is said to do is put to Java 17 and 25 as well.

mod access;
mod boot_layer;
mod commands;
mod descriptor;
mod services;
mod setting_aside;
mod slips;

use classproof_core::fault::FaultCode;
use descriptor::descriptor;

use crate::support::{Output, Sandbox, jar};

/// A jar with a descriptor unless `declaration` is empty, the classes of `text`, and other files.
fn module_with(declaration: &str, text: &str, files: &[(&str, &[u8])]) -> Vec<u8> {
    let classes = classproof_asm::assemble(text).unwrap().into_iter();
    let mut entries: Vec<_> = classes.map(|it| (format!("{}.class", it.name), it.bytes)).collect();
    if !declaration.is_empty() {
        entries.push(("module-info.class".into(), descriptor(declaration)));
    }
    let entries = entries.iter().map(|(path, bytes)| (path.as_str(), bytes.as_slice()));
    jar(&entries.chain(files.iter().copied()).collect::<Vec<_>>())
}

impl Sandbox {
    /// Writes `mods/NAME.jar`.
    fn module(&self, name: &str, declaration: &str, text: &str) -> &Self {
        self.write(format!("mods/{name}.jar"), module_with(declaration, text, &[]))
    }

    /// All that the launcher of a JDK prints.
    fn launch(&self, home: &str, arguments: &str) -> String {
        let mut java = self.command_for(format!("{home}/bin/java"));
        let output =
            Output::of(java.args(["-Xint", "-XX:+UseSerialGC"]).args(arguments.split(' ')));
        output.stdout + &output.stderr
    }
}

/// The output of `link` for modules whose first line has a fault of this code.
pub(crate) fn linked_with_fault(code: FaultCode) -> Option<Output> {
    let (first, second, options) = match code {
        FaultCode::MissingModule => ("a; requires absent", "b", ""),
        FaultCode::InvalidModule => ("a; exports absent", "b", ""),
        FaultCode::DuplicateModule => ("a", "a", ""),
        FaultCode::IncompatibleModule => ("java.sql", "b", " --upgrade-module-path mods"),
        FaultCode::ModuleCycle => ("a; requires b", "b; requires a", ""),
        FaultCode::SplitPackage => ("a", "b; packages p", ""),
        FaultCode::InvisibleService => ("a; uses java/sql/Driver", "b", ""),
        FaultCode::InvalidProvider => ("a; provides java/lang/Runnable p/A", "b", ""),
        FaultCode::UndeclaredService => ("a", "b", ""),
        _ => return None,
    };
    let code = if code == FaultCode::UndeclaredService { services::LOAD } else { "aconst_null" };
    let sandbox = Sandbox::new();
    sandbox.module("a", first, &format!("class public p/A\nmethod static m ()V\n{code}, return"));
    Some(sandbox.module("b", second, "class q/B").jsonl(&format!("link mods -p mods{options}")))
}
