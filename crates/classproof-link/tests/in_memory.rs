//! Loading and linking from a source that has no files, and that makes each class as it is asked for.

use std::cell::RefCell;

use classproof_core::drivers::Verifier;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};
use classproof_link::{
    ClassSource, ClassTable, Exports, LoadedHierarchy, Loader, LoaderId, LoaderOptions, Origin,
    link_code,
};

const OBJECT: &str = "class public java/lang/Object extends #0";

/// Assembles the text that `text_of` has for a name. The classes in `java/` and those that are called
/// `Platform` are defined by the platform's loader.
struct Assembler {
    text_of: fn(&str) -> Option<String>,
    asked: RefCell<Vec<&'static str>>,
}

impl ClassSource for Assembler {
    fn find(&self, _: LoaderId, name: &[u8]) -> Option<ClassId> {
        let (name, mut asked) = (str::from_utf8(name).unwrap(), self.asked.borrow_mut());
        (self.text_of)(name)?;
        let number = asked.iter().position(|known| *known == name).unwrap_or_else(|| {
            asked.push(String::from(name).leak());
            asked.len() - 1
        });
        Some(ClassId(number as u32))
    }

    fn read(&mut self, class: ClassId) -> Result<Vec<u8>, Fault> {
        let text = (self.text_of)(self.asked.borrow()[class.0 as usize]).unwrap();
        Ok(classproof_asm::assemble(&text).unwrap().remove(0).bytes)
    }

    fn name(&self, class: ClassId) -> &[u8] {
        self.asked.borrow()[class.0 as usize].as_bytes()
    }

    fn origin(&self, class: ClassId) -> Origin<'_> {
        match self.name(class) {
            name if name.starts_with(b"java/") || name.ends_with(b"/Platform") => {
                Origin { defining_loader: LoaderId::PLATFORM, ..Origin::CLASS_PATH }
            }
            _ => Origin::CLASS_PATH,
        }
    }

    fn supplier(&self, _: ClassId) -> String {
        "the assembler".into()
    }
}

/// The codes of the faults that loading, verifying and linking a class give.
fn codes(name: &str, text_of: fn(&str) -> Option<String>) -> Vec<FaultCode> {
    let table = ClassTable::new(LoaderOptions {
        assumes_server: false,
        jvm: Jvm { release: 17, ..Jvm::ANY },
        exports: Exports::All,
        modules: None,
        is_closed: true,
        read_access: false,
        keeps_members: true,
        leniency: Leniency::None,
    });
    let mut source = Assembler { text_of, asked: RefCell::default() };
    let mut loader = Loader::new(&table, &mut source);
    let class = loader.find(LoaderId::APPLICATION, name.as_bytes()).unwrap();
    let file = loader.parse(class);
    let file = match loader.define(class, file) {
        Ok(file) => file,
        Err(fault) => return vec![fault.code],
    };
    let hierarchy = &mut LoadedHierarchy::new(&mut loader, class);
    let faults = Verifier::default().verify(&file, hierarchy, None).into_iter();
    let of_linking = link_code(&mut loader, class, &file).faults.into_iter().map(|(_, it)| it);
    faults.chain(of_linking).map(|fault| fault.code).collect()
}

#[test]
fn a_source_may_have_more_classes_than_could_be_listed() {
    // There is a class `Cn` for every n, and it extends the one before it.
    fn text_of(name: &str) -> Option<String> {
        let code = "method static m (LC3000;)LC1;\naload_0, areturn
            method static n (LC1;)LC3000;\naload_0, areturn";
        Some(match name {
            "java/lang/Object" => OBJECT.into(),
            "Main" => format!("class Main\n{code}"),
            "C0" => "class C0".into(),
            _ => format!(
                "class {name} extends C{}",
                name.strip_prefix('C')?.parse::<u64>().ok()? - 1
            ),
        })
    }
    assert_eq!(codes("Main", text_of), [FaultCode::ReturnType]);
}

#[test]
fn a_package_of_another_loader_is_another_run_time_package() {
    fn text_of(name: &str) -> Option<String> {
        Some(match name {
            "java/lang/Object" => OBJECT.into(),
            "p/Platform" | "p/Application" => format!("class {name}"),
            _ => format!("class {name} extends p/{}", name.strip_prefix("p/Below")?),
        })
    }
    assert_eq!(codes("p/BelowApplication", text_of), []);
    assert_eq!(codes("p/BelowPlatform", text_of), [FaultCode::InaccessibleSupertype]);
}

#[test]
fn references_resolve_against_the_source() {
    fn text_of(name: &str) -> Option<String> {
        Some(String::from(match name {
            "java/lang/Object" => OBJECT,
            "Tool" => "class Tool\nmethod static native there ()V",
            "Main" => "class Main\nmethod static m ()V
                invokestatic Tool there ()V, invokestatic Tool gone ()V, invokestatic Gone m ()V, return",
            _ => return None,
        }))
    }
    assert_eq!(codes("Main", text_of), [FaultCode::MissingMethod, FaultCode::MissingClass]);
}
