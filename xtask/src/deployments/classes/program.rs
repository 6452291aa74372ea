//! The classes as the compiler saw them: one of each name, and consistent with each other.

use fastrand::Rng;

use super::declaration::{Access, ClassDeclaration, ClassKind, ClassRole, MemberDeclaration};
use super::site::{Care, Site};
use crate::random::RngExt;

pub(super) struct CompiledProgram<'a> {
    pub sites: &'a [Site],
    pub care: Care,
    /// Supertypes come first.
    pub classes: Vec<ClassDeclaration>,
    /// All library classes draw on these few members, so that they often override and hide.
    pub members: Vec<MemberDeclaration>,
}

impl<'a> CompiledProgram<'a> {
    pub(super) fn generate(random: &mut Rng, sites: &'a [Site], care: Care) -> Self {
        let mut program = Self { sites, care, classes: Vec::new(), members: Vec::new() };
        let homes: Vec<_> = (0..sites.len()).filter(|&it| !sites[it].packages.is_empty()).collect();
        // Sites come before those that see them. So in this order, most classes have a choice of
        // supertypes.
        let some_homes = |random: &mut Rng, count| {
            let count = random.usize(count);
            let early = |_| homes[random.below(homes.len()).min(random.below(homes.len()))];
            let mut chosen: Vec<_> = (0..count).map(early).collect();
            chosen.sort_unstable();
            chosen
        };
        for site in some_homes(random, 1..3) {
            program.add(random, ClassRole::DescriptorType, site);
        }
        program.choose_members(random);
        for (role, count) in [(ClassRole::Subtype, 0..4), (ClassRole::Library, 3..8)] {
            for site in some_homes(random, count) {
                program.add(random, role, site);
            }
        }
        for &site in &homes {
            for _ in 0..random.usize(1..3) {
                program.add(random, ClassRole::Client, site);
            }
        }
        for _ in 0..random.usize(0..4) {
            let site = random.pick(&homes);
            program.add(random, ClassRole::Assigner, site);
        }
        for index in 0..program.classes.len() {
            match random.below(9) {
                0 => program.seal(random, index),
                1..4 => program.make_nest_host(random, index),
                _ => {}
            }
        }
        program
    }

    pub(super) fn named(&self, name: &str) -> Option<&ClassDeclaration> {
        self.classes.iter().find(|class| class.name == name)
    }

    pub(super) fn in_role(&self, role: ClassRole) -> Vec<&ClassDeclaration> {
        self.classes.iter().filter(|class| class.role == role).collect()
    }

    /// The class and its supertypes, with superclasses first and nearest first.
    pub(super) fn lineage<'b>(&'b self, class: &'b ClassDeclaration) -> Vec<&'b ClassDeclaration> {
        let supertypes = class.direct_supertypes().filter_map(|name| self.named(name));
        let mut lineage = vec![class];
        lineage.extend(supertypes.flat_map(|supertype| self.lineage(supertype)));
        lineage.sort_by_key(|class| class.is_interface());
        lineage
    }

    /// Whether a compiler would take two classes for neighbours. It knows nothing of loaders.
    pub(super) fn share_package(&self, one: &ClassDeclaration, other: &ClassDeclaration) -> bool {
        let is_split = self.sites[one.site].owner != self.sites[other.site].owner;
        one.package() == other.package() && !(is_split && self.care == Care::Sound)
    }

    /// A descriptor for the member, which mentions at most one class.
    pub(super) fn descriptor(&self, random: &mut Rng, member: &MemberDeclaration) -> String {
        let class = &random.pick(&self.in_role(ClassRole::DescriptorType)).name;
        let field_type = match random.below(8) {
            0 | 1 => "I".to_owned(),
            2 => format!("{}L{class};", random.pick(&["[", "[["])),
            _ => format!("L{class};"),
        };
        if !member.is_method() {
            field_type
        } else if member.is_constructor() || random.bool() {
            format!("({field_type})V")
        } else {
            format!("(){field_type}")
        }
    }

    fn choose_members(&mut self, random: &mut Rng) {
        use Access::{Package, Private, Protected, Public};
        let methods = ["m", "n", "o", "s", "t", "<init>"].map(|name| (name, "()V"));
        for (name, shape) in methods.into_iter().chain([("f", "I"), ("g", "I")]) {
            let mut member = MemberDeclaration::new(name, shape.to_owned());
            member.descriptor = self.descriptor(random, &member);
            member.is_static = matches!(name, "s" | "t" | "g");
            member.access = match name {
                "m" | "s" => Public,
                "<init>" => random.pick(&[Public, Public, Package, Private]),
                _ => {
                    random.pick(&[Public, Public, Protected, Protected, Package, Package, Private])
                }
            };
            self.members.push(member);
        }
    }

    fn add(&mut self, random: &mut Rng, role: ClassRole, site: usize) {
        use ClassKind::{Abstract, Concrete, Interface};
        let (letter, kinds): (_, &[_]) = match role {
            ClassRole::DescriptorType => ('T', &[Concrete, Concrete, Interface]),
            ClassRole::Subtype => ('S', &[Concrete]),
            ClassRole::Library => ('L', &[Concrete, Concrete, Abstract, Interface, Interface]),
            ClassRole::Client => ('C', &[Concrete]),
            ClassRole::Assigner => ('A', &[Concrete]),
        };
        let packages = &self.sites[site].packages;
        let package = &packages[random.below(packages.len())];
        let name = format!("{package}/{letter}{}", self.in_role(role).len());
        let mut class = ClassDeclaration::new(name, site, role);
        class.kind = random.pick(kinds);
        class.version = random.pick(&[49, 52, 61, 61, 61]);
        class.is_public = !random.one_in(12);
        self.choose_supertypes(random, &mut class);
        class.members = match role {
            ClassRole::DescriptorType => vec![class.own_method()],
            // With a body for each, a call on an instance never fails in selection.
            ClassRole::Subtype => {
                let inherited = self.in_role(ClassRole::DescriptorType).into_iter();
                [&class].into_iter().chain(inherited).map(ClassDeclaration::own_method).collect()
            }
            ClassRole::Library | ClassRole::Client => self.declared_members(random, &class),
            ClassRole::Assigner => Vec::new(),
        };
        class.make_well_formed();
        self.classes.push(class);
    }

    fn choose_supertypes(&self, random: &mut Rng, class: &mut ClassDeclaration) {
        let roles: &[_] = match class.role {
            ClassRole::DescriptorType => &[],
            ClassRole::Subtype => &[ClassRole::DescriptorType, ClassRole::Subtype],
            ClassRole::Library => &[ClassRole::Library],
            ClassRole::Client if random.one_in(6) => &[ClassRole::Library, ClassRole::Client],
            ClassRole::Client => &[ClassRole::Library],
            ClassRole::Assigner if random.one_in(3) => &[ClassRole::Assigner],
            ClassRole::Assigner => &[],
        };
        let is_slip = self.care.slips(random) && random.bool();
        for other in self.classes.iter().filter(|other| roles.contains(&other.role)) {
            let is_usable = self.sites[class.site].sees.contains(&other.site)
                && (other.is_public || self.share_package(class, other));
            if !(is_usable || is_slip) {
                continue;
            }
            if !other.is_interface() && !class.is_interface() && !random.one_in(3) {
                class.superclass.clone_from(&other.name);
            } else if other.is_interface() && random.bool() {
                class.interfaces.push(other.name.clone());
            }
        }
    }

    fn declared_members(
        &self,
        random: &mut Rng,
        class: &ClassDeclaration,
    ) -> Vec<MemberDeclaration> {
        let mut declared = Vec::new();
        for member in &self.members {
            let is_chosen = match class.role {
                ClassRole::Client => member.is_instance_method() && random.one_in(5),
                _ if class.is_interface() => {
                    let is_allowed = member.is_method() || member.is_static;
                    is_allowed && member.access == Access::Public && !random.one_in(3)
                }
                _ => random.bool(),
            };
            if is_chosen || class.is_concrete() && self.lacks_body(class, member) {
                // No class outside the run-time package could implement it.
                let is_risky = member.access == Access::Package && self.care == Care::Sound;
                let is_abstract = !class.is_concrete() && !is_risky && !random.one_in(3);
                declared.push(MemberDeclaration { is_abstract, ..member.clone() });
            }
        }
        declared
    }

    /// Whether the class may inherit the method as abstract, or as conflicting defaults.
    fn lacks_body(&self, class: &ClassDeclaration, method: &MemberDeclaration) -> bool {
        let mut inherited = self.lineage(class).into_iter().filter_map(|supertype| {
            Some((supertype, supertype.members.iter().find(|it| it.name == method.name)?))
        });
        method.is_instance_method()
            && inherited.next().is_some_and(|(supertype, nearest)| {
                nearest.is_abstract || supertype.is_interface() && inherited.next().is_some()
            })
    }

    fn seal(&mut self, random: &mut Rng, index: usize) {
        let class = &self.classes[index];
        let subtypes = self.classes.iter();
        let subtypes: Vec<_> =
            subtypes.filter(|it| it.direct_supertypes().any(|name| *name == class.name)).collect();
        let is_local = subtypes.iter().all(|it| self.share_package(class, it));
        if is_local || self.care.slips(random) {
            let names = subtypes.iter().map(|it| it.name.clone()).collect();
            let class = &mut self.classes[index];
            (class.permitted_subclasses, class.version) = (Some(names), 61);
        }
    }

    fn make_nest_host(&mut self, random: &mut Rng, index: usize) {
        let host = self.classes[index].clone();
        if host.role != ClassRole::Library || host.nest_host.is_some() {
            return;
        }
        for other in index + 1..self.classes.len() {
            let member = &self.classes[other];
            if self.share_package(&host, member) && member.nest_host.is_none() && !random.one_in(3)
            {
                let [host, member] =
                    self.classes.get_disjoint_mut([index, other]).expect("distinct");
                host.nest_members.push(member.name.clone());
                member.nest_host = Some(host.name.clone());
                (host.version, member.version) = (61, 61);
            }
        }
    }
}
