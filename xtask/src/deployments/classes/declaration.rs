//! A generated class, and its assembler text.

use std::fmt;

pub(super) const OBJECT: &str = "java/lang/Object";

/// The oracle runs only static methods of this descriptor.
const ENTRY_POINT: &str = "(Ljava/lang/Object;)Ljava/lang/Object;";

/// The part that a class plays. The parts are kept apart so that no error hides another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::deployments) enum ClassRole {
    /// Descriptors mention these and no others. None is a supertype of another, or of a library
    /// class, so that one reference seldom loads enough to violate a constraint by itself.
    DescriptorType,
    /// A subtype of a descriptor type, for the verifier to assign.
    Subtype,
    /// Declares and overrides the members that probes name. Its code always verifies.
    Library,
    /// Uses library classes. Its code may fail verification, so no probe names it.
    Client,
    /// Has the verifier load descriptor types, and so is kept from imposing constraints on them.
    Assigner,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ClassKind {
    Concrete,
    Final,
    Abstract,
    Interface,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Public,
    Protected,
    Package,
    Private,
}

#[derive(Clone)]
pub(in crate::deployments) struct ClassDeclaration {
    pub name: String,
    /// The index of the [`Site`](super::Site) that holds this copy.
    pub site: usize,
    pub role: ClassRole,
    pub(super) version: u16,
    pub(super) kind: ClassKind,
    pub(super) is_public: bool,
    pub(super) superclass: String,
    pub(super) interfaces: Vec<String>,
    pub(super) permitted_subclasses: Option<Vec<String>>,
    pub(super) nest_host: Option<String>,
    pub(super) nest_members: Vec<String>,
    /// No two have one name.
    pub(super) members: Vec<MemberDeclaration>,
    /// The code of each probe, without its return.
    pub(super) probes: Vec<String>,
}

#[derive(Clone)]
pub(super) struct MemberDeclaration {
    pub name: String,
    pub descriptor: String,
    pub access: Access,
    pub is_static: bool,
    pub is_final: bool,
    pub is_abstract: bool,
}

impl ClassDeclaration {
    /// An empty public class.
    pub(in crate::deployments) fn new(name: String, site: usize, role: ClassRole) -> Self {
        Self {
            name,
            site,
            role,
            version: 61,
            kind: ClassKind::Concrete,
            is_public: true,
            superclass: OBJECT.to_owned(),
            interfaces: Vec::new(),
            permitted_subclasses: None,
            nest_host: None,
            nest_members: Vec::new(),
            members: Vec::new(),
            probes: Vec::new(),
        }
    }

    pub(in crate::deployments) fn package(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(package, _)| package)
    }

    pub(super) fn is_interface(&self) -> bool {
        self.kind == ClassKind::Interface
    }

    pub(super) fn is_concrete(&self) -> bool {
        matches!(self.kind, ClassKind::Concrete | ClassKind::Final)
    }

    pub(super) fn direct_supertypes(&self) -> impl Iterator<Item = &String> {
        [&self.superclass].into_iter().chain(&self.interfaces)
    }

    /// A method that is named after the class.
    pub(super) fn own_method(&self) -> MemberDeclaration {
        MemberDeclaration::new(&self.name.replace('/', "_"), "()V".to_owned())
    }

    /// Code that pushes a new instance.
    pub(super) fn new_object(&self) -> String {
        format!("new {0}, dup, invokespecial {0} <init> ()V", self.name)
    }

    pub(in crate::deployments) fn probe_names(&self) -> impl Iterator<Item = String> {
        (0..self.probes.len()).map(|number| format!("probe{number}"))
    }

    pub(in crate::deployments) fn caller_names(&self) -> impl Iterator<Item = String> {
        self.virtual_methods().map(|method| caller_name(&method.name, &method.descriptor))
    }

    fn virtual_methods(&self) -> impl Iterator<Item = &MemberDeclaration> {
        self.members.iter().filter(|it| it.is_instance_method() && it.access != Access::Private)
    }

    /// Drops whatever would be a `ClassFormatError`, so that flags can be chosen freely.
    pub(super) fn make_well_formed(&mut self) {
        let is_interface = self.is_interface();
        if is_interface {
            // Its callers are static methods.
            self.version = self.version.max(52);
            self.superclass = OBJECT.to_owned();
        }
        if self.kind == ClassKind::Final {
            self.permitted_subclasses = None;
        }
        if !self.is_concrete() {
            // No probe could get past `new` to resolve one.
            self.members.retain(|member| !member.is_constructor());
        }
        for member in &mut self.members {
            member.make_well_formed(is_interface);
        }
    }

    fn write_header(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, superclass, version, .. } = self;
        let kind = match self.kind {
            ClassKind::Concrete => "class super",
            ClassKind::Final => "class super final",
            ClassKind::Abstract => "class super abstract",
            ClassKind::Interface => "interface",
        };
        write!(f, "{kind}{} {name} extends {superclass}", flag(self.is_public, " public"))?;
        if !self.interfaces.is_empty() {
            write!(f, " implements {}", self.interfaces.join(" "))?;
        }
        writeln!(f, " version {version}")?;
        if let Some(subclasses) = &self.permitted_subclasses {
            writeln!(f, "attribute PermittedSubclasses {}", class_list(subclasses))?;
        }
        if let Some(host) = &self.nest_host {
            writeln!(f, "attribute NestHost {{Class {host}}}")?;
        }
        if !self.nest_members.is_empty() {
            writeln!(f, "attribute NestMembers {}", class_list(&self.nest_members))?;
        }
        Ok(())
    }

    /// The methods by which the oracle makes an instance, and calls methods on one.
    fn write_entry_points(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, superclass, .. } = self;
        if !self.is_interface() {
            writeln!(f, "method public <init> ()V")?;
            writeln!(f, "  aload_0, invokespecial {superclass} <init> ()V, return")?;
        }
        if self.is_concrete() {
            writeln!(f, "method static create {ENTRY_POINT}")?;
            writeln!(f, "  {}, areturn", self.new_object())?;
        }
        let invoke = if self.is_interface() { "invokeinterface" } else { "invokevirtual" };
        let callers = self.virtual_methods().map(|method| {
            let (arguments, reference) = (method.arguments(), method.reference(name));
            format!("aload_0, checkcast {name}, {arguments}{invoke} {reference}")
        });
        let names = self.caller_names().chain(self.probe_names());
        for (name, code) in names.zip(callers.chain(self.probes.iter().cloned())) {
            writeln!(f, "method private static {name} {ENTRY_POINT}")?;
            writeln!(f, "  {code}, aconst_null, areturn")?;
        }
        Ok(())
    }
}

impl fmt::Display for ClassDeclaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_header(f)?;
        self.members.iter().try_for_each(|member| member.fmt(f))?;
        self.write_entry_points(f)
    }
}

impl MemberDeclaration {
    /// A public instance member.
    pub(super) fn new(name: &str, descriptor: String) -> Self {
        let (name, access) = (name.to_owned(), Access::Public);
        Self { name, descriptor, access, is_static: false, is_final: false, is_abstract: false }
    }

    pub(super) fn is_method(&self) -> bool {
        self.descriptor.starts_with('(')
    }

    pub(super) fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }

    pub(super) fn is_instance_method(&self) -> bool {
        self.is_method() && !self.is_static && !self.is_constructor()
    }

    pub(super) fn reference(&self, owner: &str) -> String {
        format!("{owner} {} {}", self.name, self.descriptor)
    }

    /// Code that pushes the argument of a method, which has at most one, or a value for a field.
    pub(super) fn arguments(&self) -> &'static str {
        match self.descriptor.trim_start_matches('(').as_bytes()[0] {
            b')' => "",
            b'I' => "iconst_0, ",
            _ => "aconst_null, ",
        }
    }

    fn make_well_formed(&mut self, in_interface: bool) {
        let is_method = self.is_method();
        if in_interface {
            if !is_method || self.access != Access::Private {
                self.access = Access::Public;
            }
            self.is_static |= !is_method;
            self.is_final = !is_method;
        }
        if self.is_constructor() {
            (self.is_static, self.is_final) = (false, false);
        }
        self.is_abstract &=
            self.is_instance_method() && !self.is_final && self.access != Access::Private;
    }
}

impl fmt::Display for MemberDeclaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [
            match self.access {
                Access::Public => " public",
                Access::Protected => " protected",
                Access::Package => "",
                Access::Private => " private",
            },
            flag(self.is_static, " static"),
            flag(self.is_final, " final"),
            flag(self.is_abstract, " abstract"),
        ];
        let kind = if self.is_method() { "method" } else { "field" };
        writeln!(f, "{kind}{} {} {}", flags.concat(), self.name, self.descriptor)?;
        if self.is_method() && !self.is_abstract {
            // This body suits every descriptor, and loads no class.
            writeln!(f, "  aconst_null, athrow")?;
        }
        Ok(())
    }
}

/// The static method by which a class calls this instance method of its own.
pub(in crate::deployments) fn caller_name(method: &str, descriptor: &str) -> String {
    format!("call_{method}{descriptor}").replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

fn flag(is_set: bool, word: &'static str) -> &'static str {
    if is_set { word } else { "" }
}

fn class_list(names: &[String]) -> String {
    names.iter().fold(names.len().to_string(), |list, name| format!("{list} {{Class {name}}}"))
}
