//! What the JVM calls before the main method: agents, and a system class loader.

use classproof_core::classfile::{CONSTRUCTOR, Flags};

use super::reflection::{MethodSet, Wanted};
use super::starter::{COMMAND, NamedClass, Starter};
use crate::launcher::{LaunchedJar, Main};

/// In the order in which the JVM tries them.
const AGENT_PARAMETERS: [&[u8]; 2] =
    [b"(Ljava/lang/String;Ljava/lang/instrument/Instrumentation;)", b"(Ljava/lang/String;)"];
/// From this release on, an agent's method must be public, and must not be inherited.
const FIRST_STRICT_RELEASE: u16 = 17;

impl Starter<'_> {
    pub(super) fn agents(&mut self) {
        for jar in &self.launch.agents {
            if self.admits(jar)
                && let Some(class) = self.required_header(jar, "Premain-Class")
            {
                self.agent(jar, &class, "premain");
            }
        }
        if let Main::Jar(jar) = &self.launch.main
            && let Some(class) = jar.header("Launcher-Agent-Class")
            && self.analysis.release > 8
        {
            self.agent(jar, &class, "agentmain");
        }
    }

    fn agent(&mut self, jar: &LaunchedJar, name: &str, method: &str) {
        let named = NamedClass { name, title: "the agent class", location: &jar.name() };
        let Some(class) = self.load(&named) else { return };
        let is_strict = self.analysis.release >= FIRST_STRICT_RELEASE;
        let wanted = |among| {
            AGENT_PARAMETERS.map(|parameters| Wanted { name: method.as_bytes(), parameters, among })
        };
        let mut found = wanted(MethodSet::All).into_iter().find_map(|it| self.declared(class, it));
        if found.is_none() && !is_strict {
            found = wanted(MethodSet::Public).into_iter().find_map(|it| self.inherited(class, it));
        }
        match found
            .filter(|it| it.flags.has(Flags::STATIC) && (it.flags.has(Flags::PUBLIC) || !is_strict))
        {
            Some(found) => self.enter(found.class, Some(found.number)),
            None => {
                let flaw = format!(
                    "declares no method `public static void {method}(String, Instrumentation)`"
                );
                self.refuse(class, &named, &flaw);
            }
        }
    }

    pub(super) fn system_class_loader(&mut self) {
        let Some(name) = self.launch.properties.get("java.system.class.loader") else { return };
        let named = NamedClass { name, title: "the system class loader", location: COMMAND };
        let Some(class) = self.load(&named) else { return };
        let wanted = Wanted {
            name: CONSTRUCTOR,
            parameters: b"(Ljava/lang/ClassLoader;)",
            among: MethodSet::All,
        };
        let is_public = self.loader.parse(class).is_ok_and(|file| file.flags().has(Flags::PUBLIC));
        match self.declared(class, wanted).filter(|it| is_public && it.flags.has(Flags::PUBLIC)) {
            Some(constructor) => {
                self.enter(class, None);
                self.enter(class, Some(constructor.number));
            }
            None => {
                let flaw = "must be public, and have a public constructor that takes a ClassLoader";
                self.refuse(class, &named, flaw);
            }
        }
    }
}
