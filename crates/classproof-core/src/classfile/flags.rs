//! Access flags and their legal combinations (JVMS 4.1, 4.5 and 4.6).

use core::ops::BitOr;

use super::Version;
use crate::fault::Fault;
use crate::policy::FormatPolicy;
use crate::{fault, require};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(pub u16);

impl Flags {
    pub const PUBLIC: Self = Self(0x0001);
    pub const PRIVATE: Self = Self(0x0002);
    pub const PROTECTED: Self = Self(0x0004);
    pub const STATIC: Self = Self(0x0008);
    pub const FINAL: Self = Self(0x0010);
    pub const SUPER: Self = Self(0x0020);
    pub const SYNCHRONIZED: Self = Self(0x0020);
    pub const VOLATILE: Self = Self(0x0040);
    pub const BRIDGE: Self = Self(0x0040);
    pub const TRANSIENT: Self = Self(0x0080);
    pub const VARARGS: Self = Self(0x0080);
    pub const NATIVE: Self = Self(0x0100);
    pub const INTERFACE: Self = Self(0x0200);
    pub const ABSTRACT: Self = Self(0x0400);
    pub const STRICT: Self = Self(0x0800);
    pub const ANNOTATION: Self = Self(0x2000);
    pub const ENUM: Self = Self(0x4000);
    pub const MODULE: Self = Self(0x8000);

    /// Flags of a field, from Rose, "Lightweight Bytecode Verification", chapter 9. No JVM knows
    /// them.
    pub const READ_PUBLIC: Self = Self(0x0100);
    pub const READ_PROTECTED: Self = Self(0x0400);

    /// The flags of a field for the purpose of reading it, with Rose's flags applied. They only
    /// widen access, so her 0x0200, for private reading, changes nothing.
    pub fn for_reading(self) -> Self {
        let others = self.without(Self::PUBLIC | Self::PROTECTED | Self::PRIVATE);
        if self.has(Self::PUBLIC | Self::READ_PUBLIC) {
            others | Self::PUBLIC
        } else if self.has(Self::READ_PROTECTED) {
            others | Self::PROTECTED
        } else {
            self
        }
    }

    /// Whether any of `flags` is set.
    pub fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    pub(crate) fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }

    fn count(self, flags: Self) -> u32 {
        (self.0 & flags.0).count_ones()
    }

    /// These flags if `condition` holds, else none.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self(0) }
    }

    fn has_one_visibility(self) -> bool {
        self.count(Self::PUBLIC | Self::PRIVATE | Self::PROTECTED) <= 1
    }

    fn require(self, holds: bool, rule: &str) -> Result<(), Fault> {
        let Self(bits) = self;
        if holds { Ok(()) } else { Err(fault!(IllegalModifiers, "flags {bits:#06x}: {rule}")) }
    }

    /// Checks the flags of a class, or of a row of `InnerClasses`, and returns them as the JVM
    /// takes them.
    pub(super) fn check_class(self, version: Version) -> Result<Self, Fault> {
        require!(
            !self.has(Self::MODULE.when(version.major >= 53)),
            ModuleAsClass,
            "ACC_MODULE is set, so this is a module descriptor and not a class"
        );
        let is_interface = self.has(Self::INTERFACE);
        let flags = self | Self::ABSTRACT.when(is_interface && version.major < 50);
        let since_49 = version.major >= 49;
        self.require(
            flags.count(Self::ABSTRACT | Self::FINAL) < 2,
            "an abstract class or an interface cannot be final",
        )?;
        if is_interface {
            self.require(flags.has(Self::ABSTRACT), "an interface must be abstract")?;
            self.require(
                !flags.has((Self::SUPER | Self::ENUM).when(since_49)),
                "an interface cannot have ACC_SUPER or ACC_ENUM",
            )?;
        } else {
            self.require(
                !flags.has(Self::ANNOTATION.when(since_49)),
                "an annotation must be an interface",
            )?;
        }
        Ok(flags)
    }

    pub(super) fn check_field(self, class: Self, version: Version) -> Result<(), Fault> {
        self.require(self.has_one_visibility(), ONE_VISIBILITY)?;
        if class.has(Self::INTERFACE) {
            let forbidden = Self::VOLATILE | Self::TRANSIENT | Self::ENUM.when(version.major >= 49);
            self.require(
                self.count(Self::PUBLIC | Self::STATIC | Self::FINAL) == 3 && !self.has(forbidden),
                "a field of an interface must be public, static and final, and no more",
            )
        } else {
            self.require(
                self.count(Self::FINAL | Self::VOLATILE) < 2,
                "a field cannot be both final and volatile",
            )
        }
    }

    pub(super) fn check_constructor(self, version: Version) -> Result<(), Fault> {
        self.require(self.has_one_visibility(), ONE_VISIBILITY)?;
        let forbidden = Self::STATIC | Self::FINAL | Self::SYNCHRONIZED | Self::NATIVE;
        self.require(
            !self.has(forbidden | Self::ABSTRACT | Self::BRIDGE.when(version.major >= 49)),
            "a constructor cannot be static, final, synchronized, native, abstract or a bridge",
        )
    }

    /// Checks the flags of `<clinit>`, and returns the only one that the JVM does not ignore.
    pub(super) fn check_class_initializer(self, version: Version) -> Result<Self, Fault> {
        self.require(version.major < 51 || self.has(Self::STATIC), "<clinit> must be static")?;
        Ok(Self::STATIC)
    }

    pub(super) fn check_method(
        self,
        class: Self,
        version: Version,
        policy: &FormatPolicy,
    ) -> Result<(), Fault> {
        let since_49 = version.major >= 49;
        let in_interface = class.has(Self::INTERFACE);
        let checks_access = !(in_interface && policy.interface_methods_may_mix_access);
        if checks_access {
            self.require(self.has_one_visibility(), ONE_VISIBILITY)?;
        }
        if self.has(Self::ABSTRACT) {
            let strict = Self::STRICT.when(version.major < 61);
            self.require(
                !self.has(Self::STATIC | Self::FINAL | Self::NATIVE)
                    && !self.has(Self::PRIVATE.when(checks_access))
                    && !self.has((Self::SYNCHRONIZED | strict).when(since_49)),
                "an abstract method cannot be private, static, final, synchronized, native or strict",
            )?;
        }
        if in_interface && version.major < 52 {
            self.require(
                self.count(Self::PUBLIC | Self::ABSTRACT) == 2,
                "before version 52, a method of an interface must be public and abstract",
            )?;
        } else if in_interface {
            self.require(
                self.has(Self::PUBLIC | Self::PRIVATE)
                    && !self.has(Self::FINAL | Self::SYNCHRONIZED | Self::NATIVE),
                "a method of an interface must be public or private, \
                 and not final, synchronized or native",
            )?;
        }
        Ok(())
    }
}

const ONE_VISIBILITY: &str = "at most one of public, private and protected may be set";

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
