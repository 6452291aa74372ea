//! Where each constant of a class leads. A constant is resolved once, however often it is used.

use std::ops::Range;

use classproof_core::classfile::{CONSTRUCTOR, ClassFile, Flags};
use classproof_core::hierarchy::ClassId;
use classproof_core::outline::{Occurrence, Operand};
use classproof_core::reference::{Reference, Use};
use classproof_link::{Dispatcher, Loader, LoaderId, NameAndType};

use super::conventions::Conventions;
use super::node::{Node, Step};
use super::probes::Member;
use super::reflection::{self, Lookup};

/// What is known of a constant in one use.
#[derive(Clone, Debug, Default)]
pub(super) struct Resolved {
    /// Its part of [`Constants::targets`].
    pub(super) targets: Range<u32>,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Other,
    /// A string that names a class which does not load.
    AbsentName,
    /// A reference to such a class.
    AbsentClass,
    /// A string that names a class which loads.
    PresentName,
    /// Any other string.
    Text,
    Lookup(Lookup),
    /// A member that could hold or return the result of a probe.
    Flag(Member),
    /// A method of the application that takes a string, and returns a boolean or a class.
    Predicate,
}

impl Role {
    pub(super) fn may_look_for_class(self) -> bool {
        matches!(
            self,
            Self::Predicate | Self::Lookup(Lookup::OwnClass | Lookup::Class | Lookup::Presence)
        )
    }
}

pub(super) struct Constants<'c, 'l> {
    pub(super) loader: &'c mut Loader<'l>,
    conventions: &'c Conventions<'c>,
    pub(super) class: ClassId,
    initiating: LoaderId,
    is_of_platform: bool,
    file: &'c ClassFile,
    /// Each constant with its use and whether `ldc` makes that, and by index in the pool their positions.
    known: Vec<((Use, bool), Resolved)>,
    slots: Vec<u32>,
    /// Neighbouring references mostly name one class.
    last_needed: Option<(&'c [u8], ClassId)>,
    pub(super) targets: Vec<(Node, Step)>,
    /// The classes that strings name, and that are not there.
    pub(super) absent_names: Vec<Box<[u8]>>,
}

impl<'c, 'l> Constants<'c, 'l> {
    pub(super) fn new(
        conventions: &'c Conventions<'c>,
        loader: &'c mut Loader<'l>,
        (class, file): (ClassId, &'c ClassFile),
    ) -> Self {
        let (initiating, known, targets) = (loader.defining_loader(class), Vec::new(), Vec::new());
        Self {
            loader,
            conventions,
            class,
            initiating,
            is_of_platform: initiating == LoaderId::PLATFORM,
            file,
            known,
            slots: Vec::new(),
            last_needed: None,
            targets,
            absent_names: Vec::new(),
        }
    }

    pub(super) fn resolve(&mut self, occurrence: Occurrence) -> Resolved {
        let (index, usage) =
            (usize::from(occurrence.constant), (occurrence.usage, occurrence.is_pushed));
        let known = self.slots.get(index).and_then(|&slot| self.known.get(slot as usize));
        if let Some((_, known)) = known.filter(|it| it.0 == usage) {
            return known.clone();
        }
        let start = self.targets.len() as u32;
        let role = match self.file.operand(occurrence) {
            Some(operand) => self.add(operand),
            None => {
                self.file.parts(occurrence).into_iter().for_each(|part| _ = self.add(part));
                Role::Other
            }
        };
        let resolved = Resolved { targets: start..self.targets.len() as u32, role };
        self.slots.resize(self.slots.len().max(index + 1), u32::MAX);
        self.slots[index] = self.known.len() as u32;
        self.known.push((usage, resolved.clone()));
        resolved
    }

    /// The class of this name, if it loads.
    pub(super) fn loaded(&mut self, name: &[u8]) -> Option<ClassId> {
        self.loader.find(self.initiating, name).filter(|&it| self.loader.load(it).has_loaded())
    }

    /// Like [`Self::loaded`], but a class that fails to load becomes a target.
    fn needed(&mut self, name: &'c [u8]) -> Option<ClassId> {
        if let Some((_, class)) = self.last_needed.filter(|it| std::ptr::eq(it.0, name)) {
            return Some(class);
        }
        let class = self.loader.find(self.initiating, name)?;
        let has_loaded = self.loader.load(class).has_loaded();
        self.targets.extend((!has_loaded).then_some((Node::Loaded(class), Step::Direct)));
        self.last_needed = has_loaded.then_some((name, class));
        has_loaded.then_some(class)
    }

    /// The method that a constant calls, in the class that it names or that declares it.
    pub(super) fn callee(&self, constant: &Resolved) -> Option<Member> {
        match self.targets[constant.targets.clone().last()? as usize] {
            (Node::Method(class, key) | Node::Call(class, key), Step::Direct) => Some((class, key)),
            _ => None,
        }
    }

    pub(super) fn is_absent(&self, name: &[u8]) -> bool {
        self.loader.find(self.initiating, name).is_none()
    }

    fn is_followed(&self, class: ClassId) -> bool {
        !self.conventions.is_opaque(class)
    }

    fn add(&mut self, operand: Operand<'c>) -> Role {
        match operand {
            Operand::Reference(reference) => return self.add_reference(reference),
            Operand::String(text) => return self.add_string(text),
            Operand::ClassLiteral(name) => return self.add_literal(name),
            Operand::Lambda(interface) => {
                let interface = self.loaded(interface).filter(|&it| self.is_followed(it));
                self.targets.extend(interface.map(|it| (Node::Instance(it), Step::Direct)));
            }
        }
        Role::Other
    }

    fn add_literal(&mut self, name: &'c [u8]) -> Role {
        let Some(name) = Reference::to_class(name, Use::Class).loaded_class() else {
            return Role::Other;
        };
        let Some(class) = self.needed(name) else { return Role::AbsentClass };
        self.add_service(class, Step::Literal);
        // A class names itself to get a logger or a resource.
        if class != self.class && self.is_followed(class) {
            self.targets.push((Node::Loaded(class), Step::Direct));
            self.targets.push((Node::Reflected(class), Step::Literal));
        }
        Role::Other
    }

    fn add_service(&mut self, service: ClassId, step: Step) {
        if self.conventions.is_service(self.loader.name(service)) {
            self.targets.push((Node::Service(service), step));
        }
    }

    fn add_string(&mut self, text: &[u8]) -> Role {
        let files = self.conventions.descriptors.named_by(text, self.class);
        self.targets.extend(files.map(|file| (Node::Descriptor(file), Step::Name)));
        if let Some(name) = reflection::class_of_file(text) {
            let is_absent = reflection::is_conventional(name) && self.is_absent(name);
            self.absent_names.extend(is_absent.then(|| name.into()));
            return if is_absent { Role::AbsentName } else { Role::Text };
        }
        let Some(name) = reflection::class_name(text) else { return Role::Text };
        let Some(class) = self.loader.find(self.initiating, &name) else {
            if !reflection::is_conventional(&name) {
                return Role::Text;
            }
            self.absent_names.push(name.into());
            return Role::AbsentName;
        };
        self.add_service(class, Step::Name);
        if class != self.class && self.is_followed(class) {
            self.targets.push((Node::Reflected(class), Step::Name));
        }
        if self.loader.load(class).has_loaded() { Role::PresentName } else { Role::AbsentName }
    }

    fn add_reference(&mut self, reference: Reference<&'c [u8]>) -> Role {
        let Reference { name, descriptor, usage, by_handle, .. } = reference;
        let Some(class) = reference.loaded_class() else { return Role::Other };
        let role = Lookup::of(reference).map_or(Role::Other, Role::Lookup);
        if reflection::is_reflective(reference) {
            self.targets.push((Node::Reflection, Step::Direct));
        }
        // Half of all references are to such members, which lead nowhere.
        let is_of_instance = usage.is_of_member() && !usage.is_static();
        if is_of_instance && class.starts_with(b"java/") && !self.is_of_platform {
            return role;
        }
        let Some(named) = self.needed(class) else { return Role::AbsentClass };
        if reflection::scans_packages(reference) {
            self.targets.push((Node::Scan(self.class), Step::Direct));
        }
        if !self.is_followed(named) {
            if usage == Use::InvokeStatic || usage == Use::New {
                self.targets.extend(
                    (class == reflection::URL_CLASS_LOADER)
                        .then_some((Node::OwnLoader, Step::Direct)),
                );
                for service in reflection::services_loaded_by(class) {
                    if self.conventions.is_service(service)
                        && let Some(service) = self.loaded(service)
                    {
                        self.targets.push((Node::ServiceLoader(service), Step::Callback));
                    }
                }
            }
            return role;
        }
        let step = if by_handle { Step::Handle } else { Step::Direct };
        if usage == Use::Class || reference.class.starts_with(b"[") {
            self.targets.push((Node::Loaded(named), step));
            return role;
        } else if usage == Use::New || by_handle && name == CONSTRUCTOR {
            self.targets.push((Node::Instance(named), step));
        }
        let key = NameAndType::new(name, descriptor);
        let declaring = match usage {
            Use::New => None,
            _ if usage.is_of_method() => self.add_call(named, key, usage, step),
            _ => Dispatcher::new(self.loader).field(named, key),
        };
        let Some(declaring) = declaring.filter(|&it| self.is_followed(it)) else { return role };
        let is_static_field = usage.is_static() && !usage.is_of_method();
        if is_static_field && declaring != self.class {
            self.targets.push((Node::Linked(declaring), step));
        }
        let is_flag =
            matches!(descriptor, b"Z" | b"()Z") || is_static_field && descriptor.starts_with(b"L");
        match role {
            _ if is_flag => Role::Flag((declaring, key)),
            Role::Other if is_predicate(descriptor) => Role::Predicate,
            _ => role,
        }
    }

    /// Gives the class that declares the method.
    fn add_call(
        &mut self,
        named: ClassId,
        key: NameAndType,
        usage: Use,
        step: Step,
    ) -> Option<ClassId> {
        let dispatcher = Dispatcher::new(self.loader);
        let resolved = dispatcher.method(named, key);
        let is_virtual = matches!(usage, Use::InvokeVirtual | Use::InvokeInterface);
        let target = match resolved {
            Some((_, flags)) if is_virtual && !flags.has(Flags::PRIVATE | Flags::FINAL) => {
                Node::Call(named, key)
            }
            None if is_virtual && dispatcher.has_absent_supertype(named) => Node::Call(named, key),
            None => return None,
            // Resolution takes any method of an interface, and a super call then selects among them.
            Some((class, _))
                if usage == Use::InvokeSpecial
                    && class != named
                    && dispatcher.flags(class).has(Flags::INTERFACE) =>
            {
                Node::Method(dispatcher.select(named, &dispatcher.interfaces(named), key)?, key)
            }
            Some((class, _)) => Node::Method(class, key),
        };
        if target.owner().is_none_or(|it| self.is_followed(it)) {
            self.targets.push((target, step));
        }
        Some(resolved?.0)
    }
}

fn is_predicate(descriptor: &[u8]) -> bool {
    (descriptor.ends_with(b")Z") || descriptor.ends_with(b")Ljava/lang/Class;"))
        && memchr::memmem::find(descriptor, b"Ljava/lang/String;").is_some()
}
