//! Fields and methods (JVMS 4.5 and 4.6).

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::attributes::{AttributeKind, Place};
use super::code::CodeInfo;
use super::pool_check::{FormatChecker, Utf8Role};
use super::{CONSTRUCTOR, Code, Flags, MethodBody, Pool, PoolIndex, Reader, Tag, fingerprint};
use crate::fault::Fault;
use crate::markup::QualifiedMember;
use crate::mutf8::Text;
use crate::policy::Leniency;
use crate::{fault, require};

#[derive(Clone, Debug)]
pub(super) struct MemberInfo {
    number: u16,
    offset: u32,
    flags: Flags,
    name: PoolIndex,
    descriptor: PoolIndex,
    key: MemberKey,
    code: Option<CodeInfo>,
}

/// A hash of a member's name and descriptor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct MemberKey(pub u32);

impl MemberKey {
    #[inline]
    pub fn new(name: &[u8], descriptor: &[u8]) -> Self {
        Self(fingerprint(name) ^ fingerprint(descriptor).rotate_left(11))
    }
}

/// A field or a method that a class declares.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    pool: Pool<'a>,
    info: &'a MemberInfo,
}

impl<'a> Member<'a> {
    pub(super) fn new(pool: Pool<'a>, info: &'a MemberInfo) -> Self {
        Self { pool, info }
    }

    /// The member's index among the fields, or among the methods, of its class.
    pub fn number(self) -> u16 {
        self.info.number
    }

    pub fn flags(self) -> Flags {
        self.info.flags
    }

    pub fn name(self) -> &'a [u8] {
        self.pool.utf8(self.info.name)
    }

    pub fn descriptor(self) -> &'a [u8] {
        self.pool.utf8(self.info.descriptor)
    }

    /// The member's name and descriptor, as text.
    pub fn identity(self) -> [alloc::string::String; 2] {
        [self.name(), self.descriptor()].map(|it| Text(it).into())
    }

    /// The classes that a method's `Exceptions` attribute names.
    pub fn exceptions(self) -> impl Iterator<Item = &'a [u8]> {
        let mut table = super::Bytes(self.attribute(b"Exceptions").unwrap_or_default());
        let count = table.u16().unwrap_or(0);
        (0..count).map_while(move |_| Some(self.pool.class_name(table.index()?)))
    }

    pub fn key(self) -> MemberKey {
        self.info.key
    }

    /// The offset of the member's `access_flags` in the file.
    pub(crate) fn offset(self) -> usize {
        self.info.offset as usize
    }

    pub(super) fn pool(self) -> Pool<'a> {
        self.pool
    }

    pub(crate) fn attribute(self, name: &[u8]) -> Option<&'a [u8]> {
        self.pool.attribute(self.offset() + 6, name)
    }

    #[inline(always)]
    pub(crate) fn body<'c>(self, code: &Code<'c>) -> MethodBody<'c> {
        MethodBody {
            number: self.info.number,
            descriptor: self.info.descriptor,
            is_static: self.flags().has(Flags::STATIC),
            is_constructor: self.name() == CONSTRUCTOR,
            max_stack: code.max_stack,
            max_locals: code.max_locals,
            bytecode: code.bytecode,
            handler_rows: code.handler_rows,
        }
    }

    pub fn has_code(self) -> bool {
        self.info.code.is_some()
    }

    pub(crate) fn code(self) -> Option<Code<'a>> {
        self.info.code.as_ref().map(|info| info.view(self.pool.file()))
    }
}

impl<'a> FormatChecker<'a> {
    pub(super) fn fields(
        &mut self,
        reader: &mut Reader<'a>,
        class: Flags,
    ) -> Result<Vec<MemberInfo>, Fault> {
        self.members(reader, class, "field", Self::field)
    }

    pub(super) fn methods(
        &mut self,
        reader: &mut Reader<'a>,
        class: Flags,
    ) -> Result<Vec<MemberInfo>, Fault> {
        self.members(reader, class, "method", Self::method)
    }

    #[inline]
    fn members(
        &mut self,
        reader: &mut Reader<'a>,
        class: Flags,
        kind: &str,
        check: impl Fn(&mut Self, &mut Reader<'a>, Flags, &mut MemberInfo) -> Result<(), Fault>,
    ) -> Result<Vec<MemberInfo>, Fault> {
        let pool = self.pool;
        let count = reader.u16()?;
        let mut members = Vec::with_capacity(count.into());
        for number in 0..count {
            let (offset, flags) = (reader.offset() as u32, Flags(reader.u16()?));
            let (name, descriptor) = (reader.index()?, reader.index()?);
            let mut member = MemberInfo {
                number,
                offset,
                flags,
                name,
                descriptor,
                key: MemberKey(0),
                code: None,
            };
            check(self, reader, class, &mut member).map_err(|fault| {
                match (pool.checked_utf8(name), pool.checked_utf8(descriptor)) {
                    (Ok(name), Ok(descriptor)) => {
                        fault.within(format_args!("{kind} {} {}", Text(name), Text(descriptor)))
                    }
                    _ => fault.within(format_args!("{kind} number {number}")),
                }
            })?;
            member.key = MemberKey::new(pool.utf8(name), pool.utf8(descriptor));
            members.push(member);
        }
        if let Some(twin) = first_repeat(pool, &members) {
            let twin =
                QualifiedMember { owner: b"", name: twin.name(), descriptor: twin.descriptor() };
            return Err(fault!(DuplicateMember, "{kind} {} is declared twice", twin));
        }
        Ok(members)
    }

    fn field(
        &mut self,
        reader: &mut Reader<'a>,
        class: Flags,
        field: &mut MemberInfo,
    ) -> Result<(), Fault> {
        field.flags.check_field(class, self.version)?;
        self.require(field.name, Utf8Role::FieldName)?;
        self.require(field.descriptor, Utf8Role::FieldDescriptor)?;
        let is_static = field.flags.has(Flags::STATIC);
        let place = if is_static { Place::StaticField } else { Place::InstanceField };
        self.attributes(reader, place, |this, attribute, mut body| match attribute {
            AttributeKind::ConstantValue => {
                this.single(&mut body, constant_value_tag(this.pool.utf8(field.descriptor))?)
            }
            _ => Ok(()),
        })?;
        Ok(())
    }

    fn method(
        &mut self,
        reader: &mut Reader<'a>,
        class: Flags,
        method: &mut MemberInfo,
    ) -> Result<(), Fault> {
        self.require(method.name, Utf8Role::MethodName)?;
        self.require(method.descriptor, Utf8Role::MethodDescriptor)?;
        if !self.is_initializer(method.name) {
            method.flags.check_method(class, self.version, &self.policy)?;
        } else if self.pool.utf8(method.name) == CONSTRUCTOR {
            self.check_initializer(method.name, method.descriptor)?;
            if class.has(Flags::INTERFACE) {
                let is_allowed = self.policy.interfaces_may_have_constructors;
                require!(is_allowed, IllegalName, "an interface cannot have a constructor");
                method.flags.check_method(class, self.version, &self.policy)?;
            }
            method.flags.check_constructor(self.version)?;
        } else {
            self.check_initializer(method.name, method.descriptor)?;
            method.flags = method.flags.check_class_initializer(self.version)?;
        }
        let receiver = usize::from(!method.flags.has(Flags::STATIC));
        let slots = usize::from(self.slots(method.descriptor)) + receiver;
        require!(slots <= 255, IllegalDescriptor, "its parameters take more than 255 slots");

        self.attributes(reader, Place::Method, |this, attribute, mut body| match attribute {
            AttributeKind::Code => this.code(body, slots, method.code.insert(CodeInfo::default())),
            AttributeKind::Exceptions => this.class_list(body),
            AttributeKind::MethodParameters => {
                let count = body.u8()?;
                body.bytes(4 * usize::from(count))?;
                body.finish()
            }
            _ => Ok(()),
        })?;
        if method.flags.has(Flags::ABSTRACT | Flags::NATIVE) {
            require!(method.code.is_none(), MethodBody, "it is abstract or native but has code");
        } else if self.policy.leniency != Leniency::Stub {
            require!(method.code.is_some(), MethodBody, "it has no Code attribute");
        }
        Ok(())
    }
}

fn constant_value_tag(descriptor: &[u8]) -> Result<Tag, Fault> {
    Ok(match descriptor {
        b"B" | b"C" | b"I" | b"S" | b"Z" => Tag::Integer,
        b"F" => Tag::Float,
        b"J" => Tag::Long,
        b"D" => Tag::Double,
        b"Ljava/lang/String;" => Tag::String,
        _ => return Err(fault!(AttributeContent, "a field of this type cannot have one")),
    })
}

/// Finds the first member that repeats an earlier one. It compares text and not indices, because a
/// pool may hold the same string twice.
fn first_repeat<'a>(pool: Pool<'a>, members: &'a [MemberInfo]) -> Option<Member<'a>> {
    let key = |info: &MemberInfo| info.key.0;
    // A short list is passed on a bit for each key, and a long one on its sorted keys.
    let mut bits = [0u64; 64];
    let mut is_new = |key: u32| {
        let (word, bit) = (&mut bits[key as usize / 64 % 64], 1 << (key % 64));
        core::mem::replace(word, *word | bit) & bit == 0
    };
    if members.iter().map(key).all(&mut is_new) {
        return None;
    }
    let mut keys: Vec<u32> = members.iter().map(key).collect();
    keys.sort_unstable();
    let shared: BTreeSet<u32> =
        keys.windows(2).filter(|it| it[0] == it[1]).map(|it| it[0]).collect();
    let mut seen = BTreeSet::new();
    let suspects = members.iter().filter(|&info| shared.contains(&key(info)));
    suspects
        .map(|info| Member::new(pool, info))
        .find(|it| !seen.insert((it.name(), it.descriptor())))
}
