//! The type of one slot of a frame.

use super::Name;
use crate::bytecode::Kind;
use crate::classfile::Pc;

/// A verification type in one word. It has four bits of tag, eight of array dimensions, and twenty
/// for a name, an offset or a letter.
///
/// Names are interned, so two types are the same exactly when their words are. Tags are ordered so
/// that asking for a reference is one comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Type(pub(crate) u32);

const TAG_SHIFT: u32 = 28;
const DIMENSION: u32 = 1 << 20;

impl Type {
    /// The type of an unusable slot, which the JVMS calls `top`.
    pub(crate) const TOP: Self = Self::tagged(0);
    /// The second slot of a `long` or a `double`.
    pub(crate) const HIGH: Self = Self::tagged(1);
    pub(crate) const INT: Self = Self::tagged(2);
    pub(crate) const FLOAT: Self = Self::tagged(3);
    pub(crate) const LONG: Self = Self::tagged(4);
    pub(crate) const DOUBLE: Self = Self::tagged(5);
    const RETURN_ADDRESS: Self = Self::tagged(6);
    pub(crate) const UNINITIALIZED_THIS: Self = Self::tagged(7);
    const UNINITIALIZED: Self = Self::tagged(8);
    pub(crate) const NULL: Self = Self::tagged(9);
    /// The tag of a class, or of an array of a class.
    const NAMED: Self = Self::tagged(10);
    const PRIMITIVE_ARRAY: Self = Self::tagged(11);

    pub(crate) const OBJECT: Self = Self::class(Name::OBJECT);
    pub(crate) const THROWABLE: Self = Self::class(Name::THROWABLE);

    /// The types that a frame writes as a tag alone, indexed by that tag (JVMS 4.7.4).
    pub(crate) const SIMPLE: [Self; 7] = [
        Self::TOP,
        Self::INT,
        Self::FLOAT,
        Self::DOUBLE,
        Self::LONG,
        Self::NULL,
        Self::UNINITIALIZED_THIS,
    ];

    const fn tagged(tag: u32) -> Self {
        Self(tag << TAG_SHIFT)
    }

    fn payload_if(self, tag: Self) -> Option<u32> {
        (self.0 >> TAG_SHIFT == tag.0 >> TAG_SHIFT).then_some(self.0 % DIMENSION)
    }

    pub(crate) const fn class(name: Name) -> Self {
        Self::named(name, 0)
    }

    pub(crate) const fn named(name: Name, dimensions: u8) -> Self {
        Self(Self::NAMED.0 + dimensions as u32 * DIMENSION + name.0)
    }

    /// The type of a descriptor's letter, or of an array of it. Small integers are `int`s.
    pub(crate) fn primitive(letter: u8, dimensions: u8) -> Self {
        match (dimensions, letter) {
            (0, b'F') => Self::FLOAT,
            (0, b'J') => Self::LONG,
            (0, b'D') => Self::DOUBLE,
            (0, _) => Self::INT,
            _ => Self(
                Self::PRIMITIVE_ARRAY.0 + u32::from(dimensions) * DIMENSION + u32::from(letter),
            ),
        }
    }

    /// The most general type of a kind.
    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Int => Self::INT,
            Kind::Float => Self::FLOAT,
            Kind::Long => Self::LONG,
            Kind::Double => Self::DOUBLE,
            Kind::Reference => Self::OBJECT,
        }
    }

    /// The result of the `new` at `pc`.
    pub(crate) fn uninitialized(pc: Pc) -> Self {
        Self(Self::UNINITIALIZED.0 | pc.0)
    }

    /// The return address of a call of the subroutine at `entry`.
    pub(crate) fn return_address(entry: Pc) -> Self {
        Self(Self::RETURN_ADDRESS.0 | entry.0)
    }

    pub(crate) fn allocated_at(self) -> Option<Pc> {
        self.payload_if(Self::UNINITIALIZED).map(Pc)
    }

    pub(crate) fn subroutine(self) -> Option<Pc> {
        self.payload_if(Self::RETURN_ADDRESS).map(Pc)
    }

    /// The name of this class, or of the element class of this array.
    pub(crate) fn name(self) -> Option<Name> {
        self.payload_if(Self::NAMED).map(Name)
    }

    /// The name of this class, or `None` for an array or any other type.
    pub(crate) fn class_name(self) -> Option<Name> {
        self.name().filter(|_| !self.is_array())
    }

    pub(crate) fn is_wide(self) -> bool {
        self == Self::LONG || self == Self::DOUBLE
    }

    /// Whether the type is `null`, a class or an array.
    pub(crate) fn is_object(self) -> bool {
        self.0 >= Self::NULL.0
    }

    /// Whether the type is an object, initialised or not.
    pub(crate) fn is_reference(self) -> bool {
        self.0 >= Self::UNINITIALIZED_THIS.0
    }

    pub(crate) fn is_array(self) -> bool {
        self.dimensions() > 0
    }

    pub(crate) fn dimensions(self) -> u8 {
        (self.0 / DIMENSION) as u8
    }

    /// An array of this class or array, unless it would have too many dimensions.
    pub(crate) fn array(self) -> Option<Self> {
        (self.dimensions() < u8::MAX).then_some(Self(self.0 + DIMENSION))
    }

    /// An array of `byte` for one of `boolean`, of any dimensions. Other types stay as they are.
    pub(crate) fn with_booleans_as_bytes(self) -> Self {
        let is_of_booleans = self.payload_if(Self::PRIMITIVE_ARRAY) == Some(b'Z'.into());
        if is_of_booleans { Self::primitive(b'B', self.dimensions()) } else { self }
    }

    /// The component type of an array of references.
    pub(crate) fn component(self) -> Option<Self> {
        let least = if self.name().is_some() { 1 } else { 2 };
        (self.dimensions() >= least).then(|| Self(self.0 - DIMENSION))
    }

    /// Splits a class or an array into an element class and a number of dimensions. The innermost
    /// array of primitives counts as an `Object`, which is the most that it has in common with any
    /// other type.
    pub(crate) fn as_named(self) -> (Name, u8) {
        match self.name() {
            Some(name) => (name, self.dimensions()),
            None => (Name::OBJECT, self.dimensions() - 1),
        }
    }
}
