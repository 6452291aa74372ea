//! One set of classes, as the host's hierarchy and as a device's table.

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{ClassFile, Flags, Location, OBJECT, package_of};
use classproof_core::device::{Known, KnownMember};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};

/// As much of a class as a device's table can hold.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Vec<u8>,
    pub superclass: Option<Vec<u8>>,
    pub is_interface: bool,
    pub members: Vec<DeclaredMember>,
}

#[derive(Clone, Debug)]
pub struct DeclaredMember {
    pub name: Vec<u8>,
    pub descriptor: Vec<u8>,
    pub is_protected: bool,
}

impl Declaration {
    pub fn of(class: &ClassFile) -> Self {
        let members = class.fields().chain(class.methods()).map(|it| DeclaredMember {
            name: it.name().into(),
            descriptor: it.descriptor().into(),
            is_protected: it.flags().has(Flags::PROTECTED),
        });
        Self {
            name: class.name().into(),
            superclass: class.super_name().map(Vec::from),
            is_interface: class.flags().has(Flags::INTERFACE),
            members: members.collect(),
        }
    }
}

/// The classes of the JDK that small test cases use most.
pub fn platform() -> Vec<Declaration> {
    let declare = |name: &str, superclass: &str, is_interface| Declaration {
        name: format!("java/{name}").into(),
        superclass: Some(format!("java/lang/{superclass}").into()),
        is_interface,
        members: Vec::new(),
    };
    let members = [("clone", "()Ljava/lang/Object;"), ("finalize", "()V")].map(|(name, ty)| {
        DeclaredMember { name: name.into(), descriptor: ty.into(), is_protected: true }
    });
    let object = Declaration {
        name: OBJECT.into(),
        superclass: None,
        is_interface: false,
        members: members.into(),
    };
    let classes = [
        ("lang/Class", "Object"),
        ("lang/String", "Object"),
        ("lang/Number", "Object"),
        ("lang/Integer", "Number"),
        ("lang/Long", "Number"),
        ("lang/Throwable", "Object"),
        ("lang/Error", "Throwable"),
        ("lang/Exception", "Throwable"),
        ("lang/RuntimeException", "Exception"),
    ];
    let interfaces = ["io/Serializable", "lang/Cloneable", "lang/Comparable", "lang/Runnable"];
    let classes = classes.map(|(name, superclass)| declare(name, superclass, false));
    let interfaces = interfaces.map(|name| declare(name, "Object", true));
    [object].into_iter().chain(classes).chain(interfaces).collect()
}

/// The classes of a library whose superclasses are all there. Any other class is absent.
pub(crate) struct ClassTable<'a> {
    /// Each class comes after its superclass.
    rows: Vec<&'a Declaration>,
    /// It is among the rows only if one of them extends it, since a device needs it only then.
    current: &'a Declaration,
    /// Whether the host has asked for an absent class.
    pub(crate) has_missed: bool,
}

impl<'a> ClassTable<'a> {
    /// `current` hides a class of its name in `library`, as does the first of two there.
    pub(crate) fn new(current: &'a Declaration, library: &'a [Declaration]) -> Self {
        let mut waiting = vec![current];
        for class in library {
            if waiting.iter().all(|it| it.name != class.name) {
                waiting.push(class);
            }
        }
        let mut table = Self { rows: Vec::new(), current, has_missed: false };
        while let Some(at) = waiting.iter().position(|it| table.has_superclass_of(it)) {
            table.rows.push(waiting.remove(at));
        }
        if table.rows.iter().all(|it| it.superclass.as_ref() != Some(&current.name)) {
            table.rows.retain(|it| it.name != current.name);
        }
        table
    }

    pub(crate) fn has_superclass_of(&self, class: &Declaration) -> bool {
        class.superclass.as_ref().is_none_or(|name| self.row(name).is_some())
    }

    /// Calls `check` with the same classes as a device's table.
    pub(crate) fn on_device<T>(&self, check: impl FnOnce(&[Known<'_>]) -> T) -> T {
        let member =
            |it: &'a DeclaredMember| KnownMember::new(&it.name, &it.descriptor, it.is_protected);
        let members: Vec<Vec<_>> =
            self.rows.iter().map(|it| it.members.iter().map(member).collect()).collect();
        let known = self.rows.iter().zip(&members).map(|(class, members)| {
            match class.superclass.as_ref().and_then(|name| self.row(name)) {
                Some(object) if class.is_interface => Known::interface(&class.name, object),
                superclass => Known::class(&class.name, superclass),
            }
            .with_members(members)
        });
        check(&known.collect::<Vec<_>>())
    }

    fn row(&self, name: &[u8]) -> Option<usize> {
        self.rows.iter().position(|it| it.name == name)
    }

    fn get(&self, class: ClassId) -> &'a Declaration {
        self.rows.get(class.0 as usize).unwrap_or(&self.current)
    }
}

impl Hierarchy for ClassTable<'_> {
    type Error = Fault;

    fn current(&self) -> ClassId {
        ClassId(self.row(&self.current.name).unwrap_or(self.rows.len()) as u32)
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault> {
        let row = self.row(name).map(|row| ClassId(row as u32));
        let class = if name == self.current.name { Some(self.current()) } else { row };
        self.has_missed |= class.is_none();
        Ok(class)
    }

    fn name(&self, class: ClassId) -> &[u8] {
        &self.get(class).name
    }

    fn is_interface(&self, class: ClassId) -> bool {
        self.get(class).is_interface
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        let Some(name) = &self.get(class).superclass else { return Superclass::None };
        self.row(name).map_or(Superclass::Absent(name), |at| Superclass::Loaded(ClassId(at as u32)))
    }

    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        _: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault> {
        let mut next = Some(owner);
        while let Some(class) = next {
            let Some(class) = self.load(class)?.map(|it| self.get(it)) else {
                return Ok(Answer::Unknown);
            };
            let is_it = |it: &&DeclaredMember| it.name == name && it.descriptor == descriptor;
            if let Some(member) = class.members.iter().find(is_it) {
                let is_elsewhere = package_of(&class.name) != package_of(&self.current.name);
                return Ok(if member.is_protected && is_elsewhere {
                    Answer::Yes
                } else {
                    Answer::No
                });
            } else if !self.has_superclass_of(class) {
                return Ok(Answer::Unknown);
            }
            next = class.superclass.as_deref();
        }
        Ok(Answer::No)
    }

    /// [`Self::has_missed`] already tells that the verdict rests on an absent class.
    fn assume(&mut self, _: Assumption, _: Location) {}
}
