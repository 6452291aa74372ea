//! Finding a method by reflection, which loads the types of the methods around it.

use classproof_core::classfile::{CONSTRUCTOR, Flags, Member, classes_in};
use classproof_core::fault::Site;
use classproof_core::hierarchy::ClassId;
use classproof_link::Supertype;
use foldhash::HashSet;

use super::starter::Starter;

/// Which methods of a class reflection lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MethodSet {
    Public,
    All,
}

/// A method or a constructor, by what reflection knows it by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted<'a> {
    pub(super) name: &'a [u8],
    /// The start of the descriptor, up to the closing parenthesis.
    pub(super) parameters: &'a [u8],
    pub(super) among: MethodSet,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ReflectedMethod {
    pub(super) class: ClassId,
    pub(super) number: u16,
    pub(super) flags: Flags,
    pub(super) is_void: bool,
}

impl Starter<'_> {
    /// As `Class.getDeclaredMethod`, for a class that has loaded. Each method that is listed on the
    /// way is a fault if one of its types does not load.
    pub(super) fn declared(
        &mut self,
        class: ClassId,
        wanted: Wanted<'_>,
    ) -> Option<ReflectedMethod> {
        let file = self.loader.parse(class).ok()?;
        let is_listed = |method: &Member<'_>| {
            (method.name() == CONSTRUCTOR) == (wanted.name == CONSTRUCTOR)
                && (wanted.among == MethodSet::All || method.flags().has(Flags::PUBLIC))
        };
        if self.is_input(class) {
            file.methods().filter(is_listed).for_each(|it| self.load_types(class, it, wanted));
        }
        let is_wanted = |method: &Member<'_>| {
            method.name() == wanted.name && method.descriptor().starts_with(wanted.parameters)
        };
        let method = file.methods().filter(is_listed).find(is_wanted)?;
        let is_void = method.descriptor().ends_with(b")V");
        Some(ReflectedMethod { class, number: method.number(), flags: method.flags(), is_void })
    }

    /// As `Class.getMethod`. The search goes no higher than a class that has the method, but it
    /// still goes through the other supertypes of those below.
    pub(super) fn inherited(
        &mut self,
        class: ClassId,
        wanted: Wanted<'_>,
    ) -> Option<ReflectedMethod> {
        let (mut pending, mut seen, mut found) = (vec![class], HashSet::default(), None);
        while let Some(next) = pending.pop() {
            let is_superinterface = next != class && self.loader.definition(next).is_interface();
            let is_inherited =
                |it: &ReflectedMethod| !(is_superinterface && it.flags.has(Flags::STATIC));
            match self.declared(next, wanted).filter(is_inherited) {
                Some(method) => _ = found.get_or_insert(method),
                None => {
                    let supertypes = self.loader.definition(next).supertypes().rev();
                    pending.extend(
                        supertypes.filter_map(Supertype::class).filter(|&it| seen.insert(it)),
                    );
                }
            }
        }
        found
    }

    fn load_types(&mut self, class: ClassId, method: Member<'_>, wanted: Wanted<'_>) {
        let role = format!(
            "to find {}, the JVM loads the types in this method's signature, among them",
            if wanted.name == CONSTRUCTOR {
                "the constructor".into()
            } else {
                String::from_utf8_lossy(wanted.name)
            }
        );
        let initiating = self.loader.defining_loader(class);
        let mut types = classes_in(method.descriptor()).chain(method.exceptions());
        if let Some(fault) =
            types.find_map(|it| self.loader.load_named(initiating, it, &role).err())
        {
            let [method, descriptor] = method.identity();
            self.blame(class, fault.at(Site { method, descriptor, pc: None, line: None }));
        }
    }
}
