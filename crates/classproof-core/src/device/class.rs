//! Reads a class file in place, with only those format checks that the rules rely on.

use super::{Error, ErrorKind};
use crate::classfile::descriptor::{field_slots, parameter_slots};
use crate::classfile::{
    Bytes, CLASS_INITIALIZER, CONSTRUCTOR, Constant, Grammar, KINDS, MAGIC, MethodBody, OBJECT,
    Pool, PoolIndex, Tag, Version,
};
use crate::environment::CurrentClass;
use crate::limits::NEWEST_MAJOR_VERSION;
use crate::storage::Table;

const STATIC: u16 = 0x0008;
const INTERFACE: u16 = 0x0200;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RawClass<'a> {
    pub(super) pool: Pool<'a>,
    pub(super) version: Version,
    pub(super) this: PoolIndex,
    pub(super) is_interface: bool,
    superclass: Option<PoolIndex>,
    interfaces: &'a [[u8; 2]],
    fields: RawMembers<'a>,
    methods: RawMembers<'a>,
    /// The offset of the class's `attributes_count`.
    pub(super) attributes: usize,
}

impl<'a> RawClass<'a> {
    pub(super) fn read(
        file: &'a [u8],
        constants: &'a mut impl Table<Constant>,
    ) -> Result<Self, Error> {
        let mut rest = Bytes(file);
        let (version, count) = read_head(&mut rest).ok_or(ErrorKind::MalformedClass)?;
        constants.keep_first(0);
        constants.set_length(count, Constant::NONE).map_err(|_| ErrorKind::TablesTooSmall)?;
        let class = read_constants(file, &mut rest, constants)
            .and_then(|()| Self::read_body(Pool::new(file, constants), version, file.len(), rest));
        Ok(class.ok_or(ErrorKind::MalformedClass)?)
    }

    fn read_body(
        pool: Pool<'a>,
        version: Version,
        size: usize,
        mut rest: Bytes<'a>,
    ) -> Option<Self> {
        let (flags, this, superclass) = (rest.u16()?, rest.index()?, rest.index()?.non_zero());
        let count = usize::from(rest.u16()?);
        let interfaces = rest.take(2 * count)?.as_chunks().0;
        let [fields, methods] =
            [RawMembers::read(&mut rest, pool)?, RawMembers::read(&mut rest, pool)?];
        let (attributes, is_interface) = (size - rest.0.len(), flags & INTERFACE != 0);
        (0..rest.u16()?).try_for_each(|_| rest.attribute().map(drop))?;
        let class = Self {
            pool,
            version,
            this,
            is_interface,
            superclass,
            interfaces,
            fields,
            methods,
            attributes,
        };
        let is_class = |it: PoolIndex| {
            pool.tag(it) == Some(Tag::Class) && !pool.class_name(it).starts_with(b"[")
        };
        let is_sound = rest.is_empty()
            && (1..pool.count() as u16).all(|index| class.is_sound(PoolIndex(index)))
            && class.interfaces().chain(superclass).chain([this]).all(is_class)
            && superclass.is_none() == (pool.class_name(this) == OBJECT);
        is_sound.then_some(class)
    }

    /// Whether a constant refers to constants of the right kinds, with valid descriptors.
    fn is_sound(self, index: PoolIndex) -> bool {
        let (pool, grammar) = (self.pool, Grammar::of(self.version));
        let is = |index: PoolIndex, tag: Tag| pool.tag(index) == Some(tag);
        let is_field = |text: PoolIndex| field_slots(pool.padded(text), grammar).is_some();
        match pool.tag(index) {
            Some(Tag::Class) => {
                is(pool.first(index), Tag::Utf8)
                    && (!pool.class_name(index).starts_with(b"[") || is_field(pool.first(index)))
            }
            Some(
                tag @ (Tag::Fieldref
                | Tag::Methodref
                | Tag::InterfaceMethodref
                | Tag::Dynamic
                | Tag::InvokeDynamic),
            ) => {
                let Some(member) =
                    is(pool.second(index), Tag::NameAndType).then(|| pool.member(index))
                else {
                    return false;
                };
                (is(member.class, Tag::Class) || matches!(tag, Tag::Dynamic | Tag::InvokeDynamic))
                    && is(member.name, Tag::Utf8)
                    && is(member.descriptor, Tag::Utf8)
                    && match tag {
                        Tag::Fieldref | Tag::Dynamic => is_field(member.descriptor),
                        _ => parameter_slots(pool.padded(member.descriptor), grammar).is_some(),
                    }
            }
            _ => true,
        }
    }

    fn interfaces(self) -> impl Iterator<Item = PoolIndex> {
        self.interfaces.iter().map(|&it| PoolIndex(u16::from_be_bytes(it)))
    }

    /// The methods that have code.
    pub(super) fn bodies(self) -> impl Iterator<Item = Result<MethodBody<'a>, Error>> {
        self.methods.iter().zip(0..=u16::MAX).flat_map(move |(method, number)| {
            let codes =
                method.attributes().filter(move |&(name, _)| self.pool.utf8(name) == b"Code");
            codes.map(move |(_, code)| {
                self.body(number, method, Bytes(code)).ok_or(ErrorKind::MalformedClass.into())
            })
        })
    }

    fn body(
        self,
        number: u16,
        method: RawMember<'a>,
        mut code: Bytes<'a>,
    ) -> Option<MethodBody<'a>> {
        let (max_stack, max_locals, length) = (code.u16()?.into(), code.u16()?.into(), code.u32()?);
        let bytecode =
            code.take(length as usize).filter(|_| (1..=u16::MAX.into()).contains(&length))?;
        let rows = usize::from(code.u16()?);
        let body = MethodBody {
            number,
            descriptor: method.descriptor,
            // Whatever its flags say.
            is_static: method.flags & STATIC != 0
                || self.pool.utf8(method.name) == CLASS_INITIALIZER,
            is_constructor: self.pool.utf8(method.name) == CONSTRUCTOR,
            max_stack,
            max_locals,
            bytecode,
            handler_rows: code.take(8 * rows)?.as_chunks().0,
        };
        let parameters =
            parameter_slots(self.pool.padded(method.descriptor), Grammar::of(self.version))?;
        let are_sound = body.handlers().all(|it| {
            it.start < it.end
                && it.end.0 <= length
                && it.target.0 < length
                && it.catch_type.is_none_or(|it| self.pool.tag(it) == Some(Tag::Class))
        });
        let fits = parameters + usize::from(!body.is_static) <= max_locals;
        (are_sound && fits && !(body.is_static && body.is_constructor)).then_some(body)
    }
}

impl<'a> CurrentClass<'a> for RawClass<'a> {
    fn pool(self) -> Pool<'a> {
        self.pool
    }

    fn this_class(self) -> PoolIndex {
        self.this
    }

    fn super_name(self) -> Option<&'a [u8]> {
        self.superclass.map(|index| self.pool.class_name(index))
    }

    fn interface_count(self) -> usize {
        self.interfaces.len()
    }

    fn implements(self, interface: &[u8]) -> bool {
        self.interfaces().any(|index| self.pool.class_name(index) == interface)
    }

    fn field_count(self) -> usize {
        self.fields.count.into()
    }

    fn has_field(self, name: &[u8], descriptor: &[u8]) -> bool {
        self.fields.iter().any(|it| {
            self.pool.utf8(it.name) == name && self.pool.utf8(it.descriptor) == descriptor
        })
    }
}

/// Reads the magic number, and returns the version and `constant_pool_count`.
fn read_head(rest: &mut Bytes<'_>) -> Option<(Version, usize)> {
    let (magic, minor, major) = (rest.take(MAGIC.len())?, rest.u16()?, rest.u16()?);
    // A device has no preview features, and no other minor version is valid where those exist.
    let is_known = magic == MAGIC
        && (Version::OLDEST_MAJOR..=NEWEST_MAJOR_VERSION).contains(&major)
        && (minor == 0 || major < Version::FIRST_PREVIEW_MAJOR);
    is_known.then_some((Version { major, minor }, rest.u16()?.into()))
}

fn read_constants(file: &[u8], rest: &mut Bytes<'_>, constants: &mut [Constant]) -> Option<()> {
    let mut number = 1;
    while let Some(constant) = constants.get_mut(number) {
        let byte = rest.u8()?;
        let &(tag, size, _) = KINDS.iter().find(|(tag, ..)| *tag as u8 == byte)?;
        let mut operands = Bytes(rest.take(usize::from(size) - 1)?);
        let (first, mut second) = (operands.u16()?, operands.u16().unwrap_or(0).into());
        if tag == Tag::Utf8 {
            second = u32::try_from(file.len() - rest.0.len()).ok()?;
            rest.take(first.into())?;
        }
        *constant = Constant { tag: Some(tag), first, second };
        number += 1 + usize::from(matches!(tag, Tag::Long | Tag::Double));
    }
    (number == constants.len()).then_some(())
}

#[derive(Clone, Copy, Debug)]
struct RawMembers<'a> {
    count: u16,
    rows: Bytes<'a>,
}

#[derive(Clone, Copy, Debug)]
struct RawMember<'a> {
    flags: u16,
    name: PoolIndex,
    descriptor: PoolIndex,
    /// The bytes from the member's `attributes_count` on.
    attributes: Bytes<'a>,
}

impl<'a> RawMembers<'a> {
    fn read(rest: &mut Bytes<'a>, pool: Pool<'_>) -> Option<Self> {
        let members = Self { count: rest.u16()?, rows: *rest };
        for _ in 0..members.count {
            let member = RawMember::read(rest)?;
            let mut texts =
                member.attributes().map(|(name, _)| name).chain([member.name, member.descriptor]);
            texts.all(|it| pool.tag(it) == Some(Tag::Utf8)).then_some(())?;
        }
        Some(members)
    }

    fn iter(mut self) -> impl Iterator<Item = RawMember<'a>> {
        (0..self.count).map_while(move |_| RawMember::read(&mut self.rows))
    }
}

impl<'a> RawMember<'a> {
    fn read(rest: &mut Bytes<'a>) -> Option<Self> {
        let member = Self {
            flags: rest.u16()?,
            name: rest.index()?,
            descriptor: rest.index()?,
            attributes: *rest,
        };
        (0..rest.u16()?).try_for_each(|_| rest.attribute().map(drop)).map(|()| member)
    }

    fn attributes(mut self) -> impl Iterator<Item = (PoolIndex, &'a [u8])> {
        (0..self.attributes.u16().unwrap_or(0)).map_while(move |_| self.attributes.attribute())
    }
}
