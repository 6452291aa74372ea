//! The steps that the main class, agents and the system class loader have in common.

use classproof_core::fault::{Fault, FaultCode, JvmError, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, CommandHint, Markup};
use classproof_core::mutf8::{self, Text};
use classproof_core::{fault, markup};
use classproof_link::{Loader, LoaderId};

use super::entry::{Culprit, EntryPoint, Start};
use crate::analysis::Analysis;
use crate::launcher::{Launch, LaunchedJar};

/// The location of a fault that lies in no file.
pub(super) const COMMAND: &str = "the command";

pub(super) struct Starter<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) launch: &'a Launch,
    pub(super) loader: Loader<'a>,
    pub(super) start: Start,
}

/// A class as the command or a manifest names it.
pub(super) struct NamedClass<'a> {
    /// With dots or with slashes.
    pub(super) name: &'a str,
    /// What the class is for, as in "the main class".
    pub(super) title: &'a str,
    /// Where the name stands.
    pub(super) location: &'a str,
}

impl Starter<'_> {
    /// Whether the launcher opens this jar and finds a manifest in it. Otherwise that is a fault.
    pub(super) fn admits(&mut self, jar: &LaunchedJar) -> bool {
        let name = jar.name();
        let containers = self.analysis.catalog.containers();
        let listed =
            containers.iter().find(|it| it.name() == name).and_then(|it| it.defect.clone());
        let defect = listed.or_else(|| jar.headers.defect.map(|it| it.to_string()));
        let fault = match jar.damage.clone().or(defect.map(Markup::from)) {
            Some(reason) => fault!(RefusedJar, "java refuses this jar: {}", reason),
            None if jar.has_manifest => return true,
            None => no_header("it has no META-INF/MANIFEST.MF, so it names no class to start"),
        };
        self.start.faults.push((Culprit::File(name), fault));
        false
    }

    /// The value of a header that a jar must have.
    pub(super) fn required_header(&mut self, jar: &LaunchedJar, header: &str) -> Option<String> {
        let value = jar.header(header);
        if value.is_none() {
            let advice = match jar.headers.is_cut_short {
                true => "the JVM ignores its last line, which needs a line end",
                false => "have the build write one, or see whether this is the wrong jar",
            };
            let fault = no_header(format_args!("its manifest has no {header}: {advice}"));
            self.start.faults.push((Culprit::File(jar.name()), fault));
        }
        value
    }

    /// The class, if it loads. One that fails to load is an entry point, where linking tells why.
    pub(super) fn load(&mut self, named: &NamedClass<'_>) -> Option<ClassId> {
        let name = mutf8::encode(&named.name.replace('.', "/")).into_owned();
        let Some(class) = self.loader.find(LoaderId::APPLICATION, &name) else {
            // If a module is missing, that is the fault, and the class may well be in it.
            if self.loader.options().is_closed {
                let reason = self.why_absent(&name);
                let fault =
                    fault!(MissingEntryPoint, "{} {} {}", named.title, Class(&name), reason);
                let target = Target { class: mutf8::escape(&name), ..Target::default() };
                self.start.faults.push((Culprit::File(named.location.into()), fault.about(target)));
            }
            return None;
        };
        let has_loaded = self.loader.load(class).has_loaded();
        if !has_loaded {
            self.enter(class, None);
        }
        has_loaded.then_some(class)
    }

    fn why_absent(&self, name: &[u8]) -> Markup {
        let catalog = &self.analysis.catalog;
        if let Some((_, module)) = catalog.hidden(name) {
            let module = Text(&module.name);
            return markup!(
                "is not found, since the module {module} has its package; move it to another"
            );
        }
        let advice = if name.ends_with(b"/jar") {
            markup!("to run a jar, put -jar before it")
        } else if let Some(near) = self.near(name) {
            markup!("did you mean {}?", Class(near))
        } else if let Some(absent) = self.analysis.absent.first() {
            let path = absent.path.display();
            match &absent.referrer {
                Some(referrer) => markup!("{referrer} refers to {path}, which is not there"),
                None => markup!("the class path names {path}, which is not there"),
            }
        } else if self.launch.properties.contains_key("java.system.class.loader") {
            markup!("the system class loader may have it{}", CommandHint(": pass --classpath"))
        } else {
            markup!("add the jar or the directory that has it")
        };
        let paths = if self.launch.modules.has_path() { "module path or the " } else { "" };
        markup!("is not on the {paths}class path; {}", advice)
    }

    /// The class that was probably meant: one in another package, or one within two slips.
    fn near(&self, name: &[u8]) -> Option<&[u8]> {
        fn simple(name: &[u8]) -> &[u8] {
            name.rsplit(|&byte| byte == b'/').next().unwrap_or(name)
        }
        let catalog = &self.analysis.catalog;
        let name = name.strip_suffix(b"/class").or(name.strip_suffix(b"/java")).unwrap_or(name);
        let (guess, most_slips) = (String::from_utf8_lossy(name), 2.min(name.len() / 3));
        let ranked = |class: ClassId| {
            let known = catalog.name(class);
            let slips = (known.len().abs_diff(name.len()) <= most_slips)
                .then(|| strsim::osa_distance(&String::from_utf8_lossy(known), &guess));
            let moved = || (simple(known) == simple(name)).then_some(most_slips + 1);
            Some((slips.filter(|&it| it <= most_slips).or_else(moved)?, class))
        };
        let best = catalog.application_classes().filter_map(ranked).min_by_key(|&(rank, _)| rank);
        best.map(|(_, class)| catalog.name(class))
    }

    /// The JDK's own code is not followed, so only an input is an entry point.
    pub(super) fn enter(&mut self, class: ClassId, method: Option<u16>) {
        if self.is_input(class) {
            self.start.entry_points.push(EntryPoint { class, method });
        }
    }

    pub(super) fn is_input(&self, class: ClassId) -> bool {
        self.analysis.catalog.inputs().position(class).is_some()
    }

    pub(super) fn blame(&mut self, class: ClassId, fault: Fault) {
        let culprit = if self.is_input(class) {
            Culprit::Class(class)
        } else {
            Culprit::File(COMMAND.into())
        };
        let blamed = (culprit, fault);
        if !self.start.faults.contains(&blamed) {
            self.start.faults.push(blamed);
        }
    }

    /// Says that a class has loaded, but lacks what the JVM calls.
    pub(super) fn refuse(&mut self, class: ClassId, named: &NamedClass<'_>, flaw: &str) {
        let name = Class(self.loader.name(class));
        self.blame(class, fault!(InvalidEntryPoint, "{} {} {flaw}", named.title, name));
        self.enter(class, None);
    }
}

/// Nothing is looked for, so nothing is thrown.
pub(super) fn no_header(message: impl std::fmt::Display) -> Fault {
    Fault::new(FaultCode::MissingEntryPoint, markup!("{message}"))
        .thrown_as(Some(JvmError::Launcher))
}
