//! The symbolic references that code has the JVM resolve (JVMS 5.4.3).

use alloc::vec::Vec;

use crate::bytecode::{FieldAccess, Instruction, Invoke, notable};
use crate::classfile::descriptor::classes_in;
use crate::classfile::{
    CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Location, Member, Pc, Pool, PoolIndex, Tag,
};
use crate::fault::Fault;
use crate::lambdas::LAMBDA_METAFACTORY;
use crate::limits::REFERENCES_PER_CLASS;
use crate::require;

/// What code does with a class or a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Use {
    /// The code only names the class, as a cast or a handler does.
    Class,
    New,
    GetField,
    GetStatic,
    PutField,
    PutStatic,
    InvokeVirtual,
    InvokeStatic,
    InvokeSpecial,
    InvokeInterface,
}

impl Use {
    pub fn is_of_member(self) -> bool {
        self >= Self::GetField
    }

    pub fn is_of_method(self) -> bool {
        self >= Self::InvokeVirtual
    }

    pub fn is_static(self) -> bool {
        matches!(self, Self::GetStatic | Self::PutStatic | Self::InvokeStatic)
    }

    /// The name of the methods that may write a final field this way, from version 53.
    pub fn initializer(self) -> &'static [u8] {
        if self.is_static() { CLASS_INITIALIZER } else { CONSTRUCTOR }
    }

    pub fn writes(self) -> bool {
        matches!(self, Self::PutField | Self::PutStatic)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reference<T> {
    /// The class that is named. The owner of a member may be the descriptor of an array.
    pub class: T,
    /// The member's name. It and the descriptor are empty in a reference to a class.
    pub name: T,
    pub descriptor: T,
    pub usage: Use,
    /// Whether the constant is an `InterfaceMethodref`.
    pub of_interface: bool,
    /// Whether a method handle makes the use, and not an instruction. If this refers to a class,
    /// that class is the type of the handle's field.
    pub by_handle: bool,
}

impl<T> Reference<T> {
    pub fn map<'a, U>(&'a self, convert: impl Fn(&'a T) -> U) -> Reference<U> {
        let Self { usage, of_interface, by_handle, .. } = *self;
        let [class, name, descriptor] = [&self.class, &self.name, &self.descriptor].map(convert);
        Reference { class, name, descriptor, usage, of_interface, by_handle }
    }
}

impl<'a> Reference<&'a [u8]> {
    pub fn to_class(class: &'a [u8], usage: Use) -> Self {
        Self { class, name: b"", descriptor: b"", usage, of_interface: false, by_handle: false }
    }

    /// Whether its class must be accessible. The type of a field handle need only load.
    pub fn needs_access(&self) -> bool {
        self.usage.is_of_member() || !self.by_handle
    }

    /// The class that must load for the reference to resolve. An array of primitives needs none.
    pub fn loaded_class(&self) -> Option<&'a [u8]> {
        if self.class.starts_with(b"[") { classes_in(self.class).next() } else { Some(self.class) }
    }
}

/// Whether a visitor wants a reference again, if another method makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    Settled,
    Remains,
}

impl ClassFile {
    /// Calls `visit` with each constant once for each method and use, even in code that never runs.
    /// Method handles, call sites and dynamic constants are taken apart.
    pub fn for_each_reference<'a>(
        &'a self,
        visit: impl FnMut(Reference<&'a [u8]>, Member<'a>, Location) -> Interest,
    ) -> Result<(), Fault> {
        let marks = alloc::vec![Visited::default(); self.pool().count()];
        let (pool, pending) = (self.pool(), Vec::new());
        let mut walk = ReferenceWalk { class: self, pool, visit, marks, pending, steps: 0 };
        self.methods().try_for_each(|method| walk.method(method))
    }
}

/// A constant, and what it is resolved for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) index: PoolIndex,
    pub(crate) usage: Use,
    by_handle: bool,
}

impl Task {
    fn new(index: PoolIndex, usage: Use) -> Self {
        Self { index, usage, by_handle: false }
    }

    #[inline]
    pub(crate) fn of(instruction: Instruction) -> Option<Self> {
        use Instruction as I;
        Some(match instruction {
            I::Field(FieldAccess::GetField, index) => Self::new(index, Use::GetField),
            I::Field(FieldAccess::GetStatic, index) => Self::new(index, Use::GetStatic),
            I::Field(FieldAccess::PutField, index) => Self::new(index, Use::PutField),
            I::Field(FieldAccess::PutStatic, index) => Self::new(index, Use::PutStatic),
            I::Invoke(Invoke::Virtual, index) => Self::new(index, Use::InvokeVirtual),
            I::Invoke(Invoke::Static, index) => Self::new(index, Use::InvokeStatic),
            I::Invoke(Invoke::Special, index) => Self::new(index, Use::InvokeSpecial),
            I::Invoke(Invoke::Interface { .. }, index) => Self::new(index, Use::InvokeInterface),
            I::New(_, index) => Self::new(index, Use::New),
            I::Invoke(Invoke::Dynamic { .. }, index)
            | I::Constant(index, _)
            | I::NewReferenceArray(index)
            | I::NewMultiArray(index, _)
            | I::CheckCast(index)
            | I::InstanceOf(index) => Self::new(index, Use::Class),
            _ => return None,
        })
    }

    fn bit(self) -> u32 {
        1 << (self.usage as u32 + 16 * u32::from(self.by_handle))
    }
}

/// The uses of one constant that need not be visited again, with a bit for each.
#[derive(Clone, Copy, Debug, Default)]
struct Visited {
    settled: u32,
    done_in_method: u32,
    method: u16,
}

/// The use that each kind of method handle makes, starting with kind 1 (JVMS 5.4.3.5).
pub(crate) const HANDLE_USES: [Use; 9] = [
    Use::GetField,
    Use::GetStatic,
    Use::PutField,
    Use::PutStatic,
    Use::InvokeVirtual,
    Use::InvokeStatic,
    Use::InvokeSpecial,
    Use::InvokeSpecial,
    Use::InvokeInterface,
];
const NEW_INVOKE_SPECIAL: u8 = 8;

struct ReferenceWalk<'a, V> {
    class: &'a ClassFile,
    pool: Pool<'a>,
    visit: V,
    /// What has been visited of each constant, by pool index.
    marks: Vec<Visited>,
    /// A stack of tasks. Recursion would not do, since dynamic constants can nest deeper than the
    /// thread's stack.
    pending: Vec<Task>,
    steps: usize,
}

impl<'a, V: FnMut(Reference<&'a [u8]>, Member<'a>, Location) -> Interest> ReferenceWalk<'a, V> {
    fn method(&mut self, method: Member<'a>) -> Result<(), Fault> {
        let Some(code) = method.code() else { return Ok(()) };
        for (pc, instruction, _) in notable(code.bytecode) {
            if let Some(task) = Task::of(instruction) {
                self.run(task, method, pc)?;
            }
        }
        code.handlers().try_for_each(|handler| match handler.catch_type {
            Some(index) => self.run(Task::new(index, Use::Class), method, handler.target),
            None => Ok(()),
        })
    }

    #[inline]
    fn run(&mut self, first: Task, method: Member<'a>, pc: Pc) -> Result<(), Fault> {
        let location = Location { method: method.number(), pc: pc.0 };
        let mut next = Some(first);
        while let Some(task) = next.take().or_else(|| self.pending.pop()) {
            let Some(mark) = self.marks.get_mut(task.index.as_usize()) else { continue };
            if mark.method != location.method {
                (mark.method, mark.done_in_method) = (location.method, 0);
            }
            if (mark.settled | mark.done_in_method) & task.bit() == 0 {
                mark.done_in_method |= task.bit();
                if self.perform(task, method, location) == Interest::Settled {
                    self.marks[task.index.as_usize()].settled |= task.bit();
                }
                require!(
                    self.steps <= REFERENCES_PER_CLASS,
                    LimitExceeded,
                    "the class is past the limit of {REFERENCES_PER_CLASS} references"
                );
            }
        }
        Ok(())
    }

    fn perform(&mut self, task: Task, method: Member<'a>, location: Location) -> Interest {
        let (pool, Task { index, usage, by_handle }) = (self.pool, task);
        let steps = &mut self.steps;
        let mut visit = |reference: Reference<&'a [u8]>| {
            *steps += 1 + (reference.class.len() + reference.descriptor.len()) / 256;
            (self.visit)(reference, method, location)
        };
        match pool.tag(index) {
            Some(Tag::Class) if !usage.is_of_member() => {
                let class = Reference::to_class(pool.class_name(index), usage).loaded_class();
                class.map_or(Interest::Settled, |class| visit(Reference::to_class(class, usage)))
            }
            // A descriptor, which stands for the classes in it.
            Some(Tag::Utf8) => {
                let named = classes_in(pool.utf8(index))
                    .map(|it| Reference { by_handle, ..Reference::to_class(it, usage) });
                let remaining = named.filter(|&it| visit(it) == Interest::Remains).count();
                if remaining == 0 { Interest::Settled } else { Interest::Remains }
            }
            Some(tag @ (Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref))
                if usage.is_of_member() =>
            {
                let member = pool.member(index);
                let (class, name) = (pool.class_name(member.class), pool.utf8(member.name));
                let (descriptor, of_interface) =
                    (pool.utf8(member.descriptor), tag == Tag::InterfaceMethodref);
                let interest =
                    visit(Reference { class, name, descriptor, usage, of_interface, by_handle });
                if by_handle || usage == Use::InvokeVirtual && has_polymorphic_methods(class) {
                    let by_handle = !usage.is_of_method();
                    self.pending.push(Task {
                        index: member.descriptor,
                        usage: Use::Class,
                        by_handle,
                    });
                    return Interest::Remains;
                }
                interest
            }
            Some(Tag::MethodType | Tag::MethodHandle | Tag::Dynamic | Tag::InvokeDynamic) => {
                let before = self.pending.len();
                self.take_apart(index);
                self.pending[before..].reverse();
                self.steps += self.pending.len() - before;
                Interest::Remains
            }
            _ => Interest::Settled,
        }
    }

    /// The task for the class that a lambda's constructor handle instantiates. Instantiation fails
    /// only when the handle is invoked, but a lambda exists to be invoked.
    fn instantiated_by_lambda(&self, bootstrap: PoolIndex, argument: PoolIndex) -> Option<Task> {
        let pool = self.pool;
        let factory = pool.class_name(pool.owner(pool.method_handle(bootstrap).1));
        let is_handle = pool.tag(argument) == Some(Tag::MethodHandle);
        let (kind, member) = is_handle.then(|| pool.method_handle(argument))?;
        (kind == NEW_INVOKE_SPECIAL && factory == LAMBDA_METAFACTORY)
            .then(|| Task::new(pool.owner(member), Use::New))
    }

    /// Adds the parts of a constant, in the order in which the JVM resolves them.
    fn take_apart(&mut self, index: PoolIndex) {
        let pool = self.pool;
        match pool.tag(index) {
            Some(Tag::MethodType) => self.pending.push(Task::new(pool.first(index), Use::Class)),
            Some(Tag::MethodHandle) => {
                let (kind, member) = pool.method_handle(index);
                let usage = HANDLE_USES[usize::from(kind) - 1];
                self.pending.push(Task { index: member, usage, by_handle: true });
            }
            _ => {
                let (handle, arguments) = self.class.bootstrap_method(pool.first(index));
                let descriptor = pool.member(index).descriptor;
                self.pending.extend([handle, descriptor].map(|part| Task::new(part, Use::Class)));
                for argument in arguments {
                    self.pending.push(Task::new(argument, Use::Class));
                    self.pending.extend(self.instantiated_by_lambda(handle, argument));
                }
            }
        }
    }
}

/// Whether a class may declare signature-polymorphic methods (JVMS 2.9.3).
pub fn has_polymorphic_methods(class: &[u8]) -> bool {
    class == b"java/lang/invoke/MethodHandle" || class == b"java/lang/invoke/VarHandle"
}
