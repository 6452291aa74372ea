//! The main class and its `main` method (JLS 12.1.4).

use classproof_core::classfile::{CONSTRUCTOR, Flags};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::{self, Text};

use super::entry::Culprit;
use super::reflection::{MethodSet, ReflectedMethod, Wanted};
use super::starter::{COMMAND, NamedClass, Starter, no_header};
use crate::launcher::Main;
use crate::source::{ClassReader, MainSection};

const PUBLIC_MAIN: Wanted<'_> =
    Wanted { name: b"main", parameters: b"([Ljava/lang/String;)", among: MethodSet::Public };
const ANY_MAIN: Wanted<'_> = Wanted { among: MethodSet::All, ..PUBLIC_MAIN };
const MAIN_WITHOUT_PARAMETERS: Wanted<'_> = Wanted { parameters: b"()", ..ANY_MAIN };
const PLAIN_CONSTRUCTOR: Wanted<'_> = Wanted { name: CONSTRUCTOR, ..MAIN_WITHOUT_PARAMETERS };

const JAVAFX_APPLICATION: &[u8] = b"javafx/application/Application";
const NO_MAIN: &str = "has no method `public static void main(String[])`";

impl Starter<'_> {
    pub(super) fn main_class(&mut self) {
        let (name, location) = match &self.launch.main {
            Main::Elsewhere => return,
            Main::Class(class) | Main::Module { class: Some(class), .. } => {
                (Some(class.clone()), COMMAND.into())
            }
            Main::Module { module, class: None } => (self.main_class_of(module), COMMAND.into()),
            Main::Jar(jar) if self.admits(jar) => {
                (self.required_header(jar, "Main-Class"), jar.name())
            }
            Main::Jar(_) => return,
        };
        let Some(name) = &name else { return };
        let named = NamedClass { name, title: "the main class", location: &location };
        if let Some(class) = self.load(&named)
            && let Err(flaw) = self.require_module(class).and_then(|()| self.call_main(class))
        {
            self.refuse(class, &named, &flaw);
        }
    }

    /// Spring Boot's launcher calls a static `main` that the class declares itself.
    pub(super) fn start_class(&mut self) {
        let Some((name, jar)) = &self.launch.start_class() else { return };
        let named = NamedClass { name, title: "the start class", location: &jar.name() };
        let Some(class) = self.load(&named) else { return };
        let main = self
            .declared(class, ANY_MAIN)
            .or_else(|| self.declared(class, MAIN_WITHOUT_PARAMETERS));
        match main.filter(|it| it.flags.has(Flags::STATIC)) {
            Some(main) => self.enter(class, Some(main.number)),
            None => self.refuse(class, &named, "declares no method `static void main(String[])`"),
        }
    }

    /// The main class that a module names. Nothing is known of one that is the JDK's or is missing.
    fn main_class_of(&mut self, module: &str) -> Option<String> {
        let name = mutf8::encode(module);
        let (container, descriptor) = self.analysis.catalog.containers().iter().find_map(|it| {
            Some((it, it.module.as_ref().filter(|module| *module.name == *name)?))
        })?;
        let class = match &descriptor.main_class {
            None if descriptor.is_automatic() => {
                let manifest = ClassReader::default().manifest(container).unwrap_or_default();
                MainSection::parse(&manifest).value("Main-Class")
            }
            declared => declared.as_deref().map(|class| Text(class).into()),
        };
        if class.is_none() {
            let fault = no_header(format_args!(
                "the module {module} names no main class: write -m {module}/CLASS"
            ));
            self.start.faults.push((Culprit::File(container.name().into()), fault));
        }
        class
    }

    fn require_module(&self, class: ClassId) -> Result<(), String> {
        let Main::Module { module, .. } = &self.launch.main else { return Ok(()) };
        match self.loader.origin(class).module {
            Some(own) if *own.name == *mutf8::encode(module) => Ok(()),
            Some(own) => Err(format!("is in the module {}, and not in {module}", Text(&own.name))),
            None => Err(format!("is on the class path, and not in the module {module}")),
        }
    }

    /// Makes entry points of what the launcher calls, or else says what the class lacks.
    fn call_main(&mut self, class: ClassId) -> Result<(), String> {
        let main = self.find_main(class);
        let mut superclasses = self.loader.superclasses(class);
        let javafx = superclasses.find(|&it| self.loader.name(it) == JAVAFX_APPLICATION);
        drop(superclasses);
        if let Some(application) = javafx {
            if self.analysis.release > 8 && self.loader.origin(application).module.is_none() {
                return Err("is a JavaFX application, which java starts only if JavaFX is on the \
                            module path; move it there, and add --add-modules javafx.controls"
                    .into());
            }
            main.iter().for_each(|it| self.enter(it.class, Some(it.number)));
            return self.instantiate(class);
        }
        let main = main?;
        self.enter(main.class, Some(main.number));
        if !main.flags.has(Flags::STATIC) {
            return self.instantiate(class);
        } else if main.class != class {
            self.enter(class, None);
        }
        Ok(())
    }

    fn find_main(&mut self, class: ClassId) -> Result<ReflectedMethod, &'static str> {
        let public = self.inherited(class, PUBLIC_MAIN);
        let release = self.analysis.release;
        if release >= 25 || release >= 21 && self.loader.options().jvm.preview {
            let is_usable = |it: &ReflectedMethod| it.is_void && !it.flags.has(Flags::PRIVATE);
            let with_parameter =
                public.or_else(|| self.inherited(class, ANY_MAIN)).filter(is_usable);
            return with_parameter
                .or_else(|| self.inherited(class, MAIN_WITHOUT_PARAMETERS).filter(is_usable))
                .ok_or("has no method `void main(String[])` or `void main()` that is not private");
        }
        match public {
            Some(main) if !main.flags.has(Flags::STATIC) => {
                Err("has a `main` that is not static, which needs Java 25")
            }
            Some(main) if !main.is_void => Err("has a `main` whose result is not void"),
            main => main.ok_or(NO_MAIN),
        }
    }

    fn instantiate(&mut self, class: ClassId) -> Result<(), String> {
        if self.loader.parse(class).is_ok_and(|file| file.flags().has(Flags::ABSTRACT)) {
            return Err("is abstract, and its `main` is not static".into());
        }
        let constructor =
            self.declared(class, PLAIN_CONSTRUCTOR).filter(|it| !it.flags.has(Flags::PRIVATE)).ok_or(
                "must be instantiated, so it needs a constructor that has no parameters and is not private",
            )?;
        self.enter(class, None);
        self.enter(class, Some(constructor.number));
        Ok(())
    }
}
