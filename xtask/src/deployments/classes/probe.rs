//! Probes: static methods that make one reference each, as compiled against the original program.

use fastrand::Rng;

use super::declaration::{Access, ClassDeclaration, ClassRole, MemberDeclaration};
use super::program::CompiledProgram;
use super::site::Care;
use crate::random::RngExt;

/// Classes of modules that need not be resolved or read, and of packages that are not exported.
const PLATFORM_CLASSES: [&str; 6] = [
    "java/sql/Driver",
    "java/util/logging/Level",
    "javax/sql/rowset/Predicate",
    "sun/misc/Signal",
    "sun/nio/ch/DirectBuffer",
    "jdk/internal/misc/VM",
];

pub(super) struct ProbeWriter<'a> {
    pub random: &'a mut Rng,
    pub program: &'a CompiledProgram<'a>,
    /// Every copy of every class.
    pub deployed: &'a [ClassDeclaration],
    pub class: &'a mut ClassDeclaration,
}

type ProbeKind<'a> = fn(&mut ProbeWriter<'a>) -> Option<String>;

impl<'a> ProbeWriter<'a> {
    pub(super) fn write(&mut self) {
        let (count, kinds): (_, &[ProbeKind<'a>]) = match self.class.role {
            // That a class names itself must not count as a use of it.
            ClassRole::DescriptorType | ClassRole::Subtype => (0..2, &[Self::descriptor_type]),
            ClassRole::Library => (
                0..3,
                &[Self::descriptor_type, Self::library_type, Self::static_member, Self::super_call],
            ),
            // The JVM names only one method that fails verification, so such a probe is alone.
            ClassRole::Assigner => (1..2, &[Self::assignment, Self::merge]),
            ClassRole::Client if self.random.one_in(5) => (1..2, &[Self::protected_member]),
            ClassRole::Client => (
                3..9,
                &[
                    Self::descriptor_type,
                    Self::descriptor_type,
                    Self::library_type,
                    Self::platform_type,
                    Self::static_member,
                    Self::any_member,
                    Self::any_member,
                    Self::any_member,
                    Self::super_call,
                    Self::handle,
                ],
            ),
        };
        for _ in 0..self.random.usize(count) {
            let probe = (0..3).find_map(|_| self.random.pick(kinds)(self));
            self.class.probes.extend(probe);
        }
    }

    fn descriptor_type(&mut self) -> Option<String> {
        let class = self.class_in(&[ClassRole::DescriptorType])?;
        Some(self.class_reference(class))
    }

    fn library_type(&mut self) -> Option<String> {
        let class = self.class_in(&[ClassRole::Library, ClassRole::Subtype])?;
        Some(self.class_reference(class))
    }

    fn platform_type(&mut self) -> Option<String> {
        let name = self.random.pick(&PLATFORM_CLASSES);
        (self.program.care != Care::Sound && self.random.bool())
            .then(|| format!("ldc {{Class {name}}}"))
    }

    fn class_reference(&mut self, class: &ClassDeclaration) -> String {
        let name = &class.name;
        // A test of null would resolve nothing.
        match self.random.below(7) {
            0 => format!("ldc \"\", checkcast {name}"),
            1 => format!("ldc \"\", instanceof {name}"),
            2 => format!("iconst_0, anewarray {name}"),
            3 => format!("ldc {{Class [[L{name};}}"),
            4 if class.is_concrete() => format!("new {name}"),
            5 if self.class.version > 50 => format!("ldc {{MethodType (L{name};)V}}"),
            _ => format!("ldc {{Class {name}}}"),
        }
    }

    /// Unlike an instance member, it needs no protected check, which may load a class.
    fn static_member(&mut self) -> Option<String> {
        let owner = self.class_in(&[ClassRole::Library])?;
        let member = self.member_of(owner, |member| member.is_static)?;
        self.access(owner, member, "aconst_null")
    }

    fn any_member(&mut self) -> Option<String> {
        let owner = self.class_in(&[ClassRole::Library])?;
        let member = self.member_of(owner, |_| true)?;
        self.access(owner, member, "aconst_null")
    }

    fn super_call(&mut self) -> Option<String> {
        let owner =
            self.program.named(&self.class.superclass).filter(|_| self.class.is_concrete())?;
        let is_sound = self.program.care == Care::Sound;
        let is_callable =
            |it: &MemberDeclaration| it.is_instance_method() && !(it.is_abstract && is_sound);
        let method = self.member_of(owner, is_callable)?;
        let (arguments, reference) = (method.arguments(), method.reference(&owner.name));
        // For an abstract method of an interface, HotSpot tests the receiver for null first.
        Some(format!("{}, {arguments}invokespecial {reference}", self.class.new_object()))
    }

    fn handle(&mut self) -> Option<String> {
        let owner = self.class_in(&[ClassRole::Library])?;
        let member = self.member_of(owner, |_| true)?;
        let (kind, constant) = match (member.is_method(), member.is_static, owner.is_interface()) {
            _ if member.is_constructor() => ("newInvokeSpecial", "Methodref"),
            (false, true, _) => ("getStatic", "Fieldref"),
            (false, false, _) => ("getField", "Fieldref"),
            (true, true, true) => ("invokeStatic", "InterfaceMethodref"),
            (true, true, false) => ("invokeStatic", "Methodref"),
            (true, false, true) => ("invokeInterface", "InterfaceMethodref"),
            (true, false, false) => ("invokeVirtual", "Methodref"),
        };
        let reference = member.reference(&owner.name);
        (self.class.version > 50)
            .then(|| format!("ldc {{MethodHandle {kind} {{{constant} {reference}}}}}"))
    }

    /// Calls a method of a supertype on a new object. For an interface, only the call checks that.
    fn assignment(&mut self) -> Option<String> {
        let class = self.class_in(&[ClassRole::Subtype])?;
        let supertype = self.supertype_of(class)?;
        self.access(supertype, &supertype.own_method(), &class.new_object())
    }

    /// Has the verifier load classes that no instruction resolves.
    fn merge(&mut self) -> Option<String> {
        let class = self.class_in(&[ClassRole::Subtype])?;
        let supertype = self.supertype_of(class)?;
        let (one, other) =
            (self.value_of("one", &class.name), self.value_of("other", &supertype.name));
        Some(format!(
            "iconst_0, ifeq other, {one}, goto join\n  other: frame same, {other}\n  \
             join: frame same stack {}, pop",
            supertype.name
        ))
    }

    /// Uses a protected member on an object that need not be of the current class.
    fn protected_member(&mut self) -> Option<String> {
        let owner = self.supertype_of(&self.class.clone()).filter(|it| !it.is_interface())?;
        let member = self.member_of(owner, |it| it.access == Access::Protected && !it.is_static)?;
        let may_be_other = self.program.share_package(self.class, owner) || self.slips();
        let receiver = if may_be_other { owner.name.clone() } else { self.class.name.clone() };
        let receiver = self.value_of("receiver", &receiver);
        self.access(owner, member, &receiver)
    }

    /// Code that pushes a null of the class's type, without resolving the class.
    fn value_of(&mut self, field: &str, class: &str) -> String {
        let field = MemberDeclaration::new(field, format!("L{class};"));
        let code = format!("getstatic {}", field.reference(&self.class.name));
        self.class.members.push(MemberDeclaration { is_static: true, ..field });
        code
    }

    /// Code that uses a member. `receiver` is code that pushes the object, if one is needed.
    fn access(
        &mut self,
        owner: &ClassDeclaration,
        member: &MemberDeclaration,
        receiver: &str,
    ) -> Option<String> {
        let (arguments, reference) = (member.arguments(), member.reference(&owner.name));
        // The field may be an interface's, and so final.
        let writes = self.program.care != Care::Sound && self.random.one_in(3);
        Some(match (member.is_method(), member.is_static, owner.is_interface()) {
            _ if member.is_constructor() => {
                format!("new {}, {arguments}invokespecial {reference}", owner.name)
            }
            (false, true, _) if writes => format!("{arguments}putstatic {reference}"),
            (false, true, _) => format!("getstatic {reference}"),
            (false, false, _) if writes => format!("{receiver}, {arguments}putfield {reference}"),
            (false, false, _) => format!("{receiver}, getfield {reference}"),
            (true, true, true) if self.class.version < 52 => return None,
            (true, true, true) => {
                format!("{arguments}invokestatic {{InterfaceMethodref {reference}}}")
            }
            (true, true, false) => format!("{arguments}invokestatic {reference}"),
            (true, false, true) => format!("{receiver}, {arguments}invokeinterface {reference}"),
            (true, false, false) => format!("{receiver}, {arguments}invokevirtual {reference}"),
        })
    }

    fn slips(&mut self) -> bool {
        self.program.care.slips(self.random)
    }

    fn can_name(&self, class: &ClassDeclaration) -> bool {
        let sees = &self.program.sites[self.class.site].sees;
        self.deployed.iter().any(|copy| copy.name == class.name && sees.contains(&copy.site))
            && (class.is_public || self.program.share_package(self.class, class))
    }

    fn class_in(&mut self, roles: &[ClassRole]) -> Option<&'a ClassDeclaration> {
        let is_slip = self.slips();
        let classes = self.program.classes.iter().filter(|class| roles.contains(&class.role));
        let classes: Vec<_> = classes.filter(|class| is_slip || self.can_name(class)).collect();
        self.random.choice(classes)
    }

    fn supertype_of(&mut self, class: &ClassDeclaration) -> Option<&'a ClassDeclaration> {
        let program = self.program;
        let direct = class.direct_supertypes().filter_map(|name| program.named(name));
        let all = direct.flat_map(|supertype| program.lineage(supertype));
        let usable = all.filter(|it| it.role != ClassRole::Client && self.can_name(it));
        let usable: Vec<_> = usable.collect();
        self.random.choice(usable)
    }

    /// A member that the owner declares or inherits.
    fn member_of(
        &mut self,
        owner: &'a ClassDeclaration,
        is_wanted: impl Fn(&MemberDeclaration) -> bool,
    ) -> Option<&'a MemberDeclaration> {
        let (is_slip, lineage) = (self.slips(), self.program.lineage(owner));
        let members = self.program.members.iter().filter_map(|model| {
            let (declaring, member) = lineage.iter().find_map(|class| {
                Some((*class, class.members.iter().find(|it| it.name == model.name)?))
            })?;
            let is_static_method = member.is_method() && member.is_static;
            let is_inheritable =
                !(member.is_constructor() || is_static_method && declaring.is_interface());
            let is_found = is_inheritable || declaring.name == owner.name;
            let is_usable = is_found && self.can_access(owner, declaring, member);
            (is_wanted(member) && (is_usable || is_slip)).then_some(member)
        });
        let members: Vec<_> = members.collect();
        self.random.choice(members)
    }

    fn can_access(
        &self,
        owner: &ClassDeclaration,
        declaring: &ClassDeclaration,
        member: &MemberDeclaration,
    ) -> bool {
        let host = |class: &ClassDeclaration| class.nest_host.clone().unwrap_or(class.name.clone());
        let is_neighbour = self.program.share_package(self.class, declaring);
        let is_subclass = self.program.lineage(self.class).iter().any(|it| it.name == owner.name);
        match member.access {
            Access::Public => true,
            Access::Protected => is_neighbour || is_subclass,
            Access::Package => is_neighbour,
            Access::Private => host(self.class) == host(declaring),
        }
    }
}
