//! Which attributes the JVM reads where, and the checks that they share (JVMS 4.7).

use super::pool_check::FormatChecker;
use super::{PoolIndex, Reader, Tag};
use crate::fault::Fault;
use crate::policy::Leniency;
use crate::require;

/// The kind of structure that an attribute belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Class = 1,
    InstanceField = 2,
    StaticField = 4,
    Method = 8,
    Code = 16,
    RecordComponent = 32,
}

const CLASS: u8 = Place::Class as u8;
const STATIC_FIELD: u8 = Place::StaticField as u8;
const METHOD: u8 = Place::Method as u8;
const CODE: u8 = Place::Code as u8;
const DECLARATION: u8 = CLASS | Place::InstanceField as u8 | STATIC_FIELD | METHOD;
const ANNOTATED: u8 = DECLARATION | Place::RecordComponent as u8;

macro_rules! attributes {
    ($($name:ident: $places:expr, since $since:literal, $repeats:literal;)*) => {
        /// The attributes that HotSpot reads. It skips all others. It also skips these where they
        /// do not belong, or in a version before theirs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum AttributeKind {
            $($name,)*
        }

        impl AttributeKind {
            #[inline(never)]
            pub(super) fn named(name: &[u8]) -> Option<Self> {
                $(if name == stringify!($name).as_bytes() {
                    return Some(Self::$name);
                })*
                None
            }

            #[inline(always)]
            fn applies(self, place: Place, major: u16) -> bool {
                let (places, since) = const { &[$(($places, $since),)*] }[self as usize];
                places & place as u8 != 0 && major >= since
            }

            fn since(self) -> u16 {
                match self {
                    $(Self::$name => $since,)*
                }
            }

            fn may_repeat(self) -> bool {
                match self {
                    $(Self::$name => $repeats,)*
                }
            }
        }
    };
}

attributes! {
    // name: where, from which version, whether it may repeat
    Code: METHOD, since 45, false;
    LineNumberTable: CODE, since 45, true;
    LocalVariableTable: CODE, since 45, true;
    LocalVariableTypeTable: CODE, since 49, true;
    StackMapTable: CODE, since 50, false;
    Signature: ANNOTATED, since 49, false;
    MethodParameters: METHOD, since 45, false;
    Exceptions: METHOD, since 45, false;
    ConstantValue: STATIC_FIELD, since 45, false;
    Synthetic: DECLARATION, since 45, true;
    Deprecated: DECLARATION, since 45, true;
    RuntimeVisibleAnnotations: ANNOTATED, since 49, false;
    RuntimeInvisibleAnnotations: ANNOTATED, since 49, false;
    RuntimeVisibleTypeAnnotations: ANNOTATED, since 49, false;
    RuntimeInvisibleTypeAnnotations: ANNOTATED, since 49, false;
    RuntimeVisibleParameterAnnotations: METHOD, since 49, false;
    RuntimeInvisibleParameterAnnotations: METHOD, since 49, false;
    AnnotationDefault: METHOD, since 49, false;
    SourceFile: CLASS, since 45, false;
    SourceDebugExtension: CLASS, since 45, false;
    InnerClasses: CLASS, since 45, false;
    EnclosingMethod: CLASS, since 49, false;
    BootstrapMethods: CLASS, since 51, false;
    NestHost: CLASS, since 55, false;
    NestMembers: CLASS, since 55, false;
    Record: CLASS, since 60, false;
    PermittedSubclasses: CLASS, since 61, false;
}

impl AttributeKind {
    /// See [`FormatPolicy::metadata_may_repeat`](crate::policy::FormatPolicy::metadata_may_repeat).
    fn is_metadata(self) -> bool {
        matches!(
            self,
            Self::Signature
                | Self::SourceDebugExtension
                | Self::AnnotationDefault
                | Self::RuntimeVisibleAnnotations
                | Self::RuntimeInvisibleAnnotations
                | Self::RuntimeVisibleParameterAnnotations
                | Self::RuntimeInvisibleParameterAnnotations
        )
    }
}

/// The first version at which the JVM reads an attribute of this name.
pub(crate) fn first_read_at(name: &[u8]) -> Option<u16> {
    AttributeKind::named(name).map(AttributeKind::since)
}

/// The kinds of attribute that one table contains.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct AttributeSet(u32);

impl AttributeSet {
    pub(super) fn has(self, attribute: AttributeKind) -> bool {
        self.0 & 1 << attribute as u32 != 0
    }
}

impl<'a> FormatChecker<'a> {
    /// Reads a table of attributes. It checks those that any place may have, and calls `check` with
    /// the body of each other one.
    #[inline(always)]
    pub(super) fn attributes(
        &mut self,
        reader: &mut Reader<'a>,
        place: Place,
        mut check: impl FnMut(&mut Self, AttributeKind, Reader<'a>) -> Result<(), Fault>,
    ) -> Result<AttributeSet, Fault> {
        let mut seen = AttributeSet::default();
        for _ in 0..reader.u16()? {
            let [a, b, length @ ..] = reader.array::<6>()?;
            let known = self.attribute_named(PoolIndex(u16::from_be_bytes([a, b])));
            let known = known.map_err(|fault| fault.within(format_args!("an attribute's name")))?;
            let mut body = reader.body(u32::from_be_bytes(length))?;
            let Some(attribute) = known.filter(|it| it.applies(place, self.version.major)) else {
                continue;
            };
            require!(
                !seen.has(attribute) || attribute.may_repeat() || self.tolerates_repeat(attribute),
                DuplicateAttribute,
                "there is more than one {attribute:?} attribute"
            );
            seen.0 |= 1 << attribute as u32;
            match attribute {
                AttributeKind::Synthetic | AttributeKind::Deprecated => body.finish(),
                AttributeKind::Signature => self.single(&mut body, Tag::Utf8),
                _ => check(self, attribute, body),
            }
            .map_err(|fault| fault.within(format_args!("{attribute:?}")))?;
        }
        Ok(seen)
    }

    fn tolerates_repeat(&self, attribute: AttributeKind) -> bool {
        attribute == AttributeKind::StackMapTable && self.policy.leniency == Leniency::Repair
            || attribute.is_metadata() && self.policy.metadata_may_repeat
    }

    /// Requires a body that is the index of one constant.
    pub(super) fn single(&self, body: &mut Reader<'_>, tag: Tag) -> Result<(), Fault> {
        self.pool.expect(body.index()?, tag)?;
        body.finish()
    }

    /// Requires a body that is a list of classes.
    pub(super) fn class_list(&self, mut body: Reader<'_>) -> Result<(), Fault> {
        for _ in 0..body.u16()? {
            self.pool.expect(body.index()?, Tag::Class)?;
        }
        body.finish()
    }
}
