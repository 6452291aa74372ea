//! Where HotSpot's releases and its two verifiers disagree, each difference by name.

#[cfg(feature = "alloc")]
use crate::limits::NEWEST_MAJOR_VERSION;
use crate::version::Version;
#[cfg(feature = "alloc")]
use crate::{fault, require};
#[cfg(feature = "alloc")]
use crate::{fault::Fault, markup::CommandOption};

/// The JVM that a verdict is about.
#[derive(Clone, Copy, Debug)]
pub struct Jvm {
    /// The feature release, such as 17.
    pub release: u16,
    /// Whether a class of a newer release is refused. If not, the rules of the class's own release
    /// apply.
    pub refuses_newer: bool,
    /// Whether the JVM runs with `--enable-preview`.
    pub preview: bool,
}

impl Jvm {
    /// A JVM that accepts every known version.
    pub const ANY: Self = Self { release: 0, refuses_newer: false, preview: true };

    /// The release whose rules apply to a class of this version. It fails if the JVM refuses the
    /// version.
    #[cfg(feature = "alloc")]
    pub fn release_for(self, version: Version) -> Result<u16, Fault> {
        require!(
            version.major >= Version::OLDEST_MAJOR,
            UnsupportedVersion,
            "no JVM reads version {version}"
        );
        let needed = version.release();
        require!(
            needed <= self.release || !self.refuses_newer,
            UnsupportedVersion,
            "version {version} needs Java {needed}, but the JVM is Java {}",
            self.release
        );
        if version.major > NEWEST_MAJOR_VERSION {
            let preview = if version.is_preview() { " with preview features" } else { "" };
            return Err(fault!(
                UnknownVersion,
                "version {version} (Java {needed}{preview}) is newer than {NEWEST_MAJOR_VERSION}, \
                 the last whose rules classproof knows"
            ));
        }
        let release = self.release.max(needed);
        if version.is_preview() {
            require!(
                needed == release && self.preview,
                UnsupportedVersion,
                "version {version} uses preview features: it needs Java {needed} exactly, with {}",
                CommandOption { name: "--enable-preview", otherwise: "those enabled" }
            );
        } else {
            require!(
                version.major < 56 || version.minor == 0,
                UnsupportedVersion,
                "version {version} is invalid: from 56, the minor version is 0 or 65535"
            );
        }
        Ok(release)
    }
}

/// Which format checks are waived for a class file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leniency {
    None,
    /// A stub declares a class, and leaves out its code.
    Stub,
    /// A class that is to be repaired may have too small a `max_locals`, or a repeated
    /// `StackMapTable`.
    Repair,
}

/// The format checks that depend on the JVM's release.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatPolicy {
    /// Before version 49, a class name may end in `/`.
    pub(crate) old_names_may_end_in_slash: bool,
    /// A `NameAndType` of `<init>` or `<clinit>` needs a fitting descriptor even if nothing uses it.
    pub(crate) checks_unused_initializer_descriptors: bool,
    pub(crate) leniency: Leniency,
}

impl FormatPolicy {
    pub(crate) fn new(release: u16, leniency: Leniency) -> Self {
        Self {
            leniency,
            old_names_may_end_in_slash: release < 25,
            checks_unused_initializer_descriptors: release < 18,
        }
    }
}

/// Whose methods `invokespecial` may call, besides those of the class and its direct supertypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SpecialOwners {
    /// Only superclasses are allowed, and they are compared by name. Even direct superinterfaces
    /// are refused.
    SuperclassNames,
    /// Any type that the class is assignable to is allowed, unless the constant is an
    /// `InterfaceMethodref`.
    AssignableByMethodref,
    /// Any type that the class is assignable to is allowed, unless it is an interface.
    AssignableClasses,
}

/// The instruction rules that depend on the verifier, the JVM's release or the class's version.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// `jsr` and `ret` are instructions.
    pub(crate) subroutines: bool,
    /// `jsr` may not be the last instruction, even if the subroutine never returns.
    pub(crate) jsr_needs_successor: bool,
    /// Whatever follows the count of a `StackMapTable` without frames is ignored.
    pub(crate) empty_stack_map_may_have_tail: bool,
    /// Frames are read from `StackMap`, and not from `StackMapTable`.
    pub(crate) kvm_frames: bool,
    /// The padding of a switch must be zero.
    pub(crate) zero_padding: bool,
    /// A `lookupswitch` without pairs may be the last instruction.
    pub(crate) empty_lookupswitch_ends_code: bool,
    /// `ldc` takes a `Class` constant.
    pub(crate) class_literals: bool,
    /// `invokestatic` and `invokespecial` take an `InterfaceMethodref`.
    pub(crate) direct_interface_calls: bool,
    pub(crate) special_owners: SpecialOwners,
    /// `getfield` and `putfield` may name an array type as the field's class.
    pub(crate) array_field_owners: bool,
    /// An array of primitives counts as an `Object` of one dimension less, and other arrays are
    /// compared with a class without loading it.
    pub(crate) primitive_arrays_as_objects: bool,
    /// An unusable value on the stack may be dropped, copied and swapped.
    pub(crate) shuffles_unusable_values: bool,
    /// `ifnull` and `ifnonnull` take an uninitialised object.
    pub(crate) uninitialized_null_test: bool,
    /// `if_acmpeq` and `if_acmpne` take an uninitialised object.
    pub(crate) uninitialized_comparison: bool,
    /// `monitorenter` and `monitorexit` take an uninitialised object.
    pub(crate) uninitialized_monitor: bool,
    /// `this.f = this` passes before `super()`.
    pub(crate) uninitialized_this_as_field_value: bool,
    /// A field of an interface hides a protected field of a superclass.
    pub(crate) interface_fields_hide_protected: bool,
    /// A receiver of type `Object` fails the protected check even in an interface, although it is
    /// assignable to that.
    pub(crate) object_fails_protected_check: bool,
    /// For `invokespecial` and the protected check, `Object` is the superclass of an interface.
    pub(crate) interfaces_have_superclass: bool,
    /// An exception handler may start at offset zero.
    pub(crate) handler_at_entry: bool,

    // The rest decide only which classes are loaded, and which of two errors comes first.
    /// The opcodes that HotSpot uses internally have their lengths, and fail only when checked.
    pub(crate) measures_internal_opcodes: bool,
    /// The exception table is processed from its last row to its first.
    pub(crate) handlers_last_first: bool,
    /// A catch type that is an array has its element class loaded before it is refused.
    pub(crate) loads_caught_array_element: bool,
    /// The classes of an instruction's operands are compared from the deepest up, and only when
    /// all are known to be objects.
    pub(crate) defers_operand_classes: bool,
    /// Inference keeps a state at every instruction, and not only where paths meet.
    pub(crate) states_at_every_instruction: bool,
    /// The join of two classes is the set of them, and needs neither to be loaded.
    pub(crate) joins_to_sets: bool,
}

impl Policy {
    /// Verification by type checking (JVMS 4.10.1).
    pub(crate) fn checking(version: Version, release: u16) -> Self {
        Self {
            subroutines: false,
            jsr_needs_successor: false,
            empty_stack_map_may_have_tail: release >= 25,
            kvm_frames: false,
            zero_padding: version.major < 51,
            empty_lookupswitch_ends_code: false,
            class_literals: true,
            direct_interface_calls: version.major >= 52,
            special_owners: if release < 25 {
                SpecialOwners::AssignableByMethodref
            } else {
                SpecialOwners::AssignableClasses
            },
            array_field_owners: false,
            primitive_arrays_as_objects: false,
            shuffles_unusable_values: false,
            uninitialized_null_test: release < 27,
            uninitialized_comparison: release < 27,
            uninitialized_monitor: true,
            uninitialized_this_as_field_value: false,
            interface_fields_hide_protected: true,
            object_fails_protected_check: true,
            interfaces_have_superclass: true,
            handler_at_entry: true,
            measures_internal_opcodes: true,
            handlers_last_first: false,
            loads_caught_array_element: false,
            defers_operand_classes: false,
            states_at_every_instruction: false,
            joins_to_sets: false,
        }
    }

    /// Verification by type inference (JVMS 4.10.2). HotSpot never infers types above version 50,
    /// so a class that is forced through inference there keeps the rules of its version.
    pub(crate) fn inference(version: Version, release: u16) -> Self {
        let checking = Self::checking(version, release);
        if version.major > 50 {
            return checking;
        }
        Self {
            subroutines: true,
            jsr_needs_successor: release < 22,
            empty_lookupswitch_ends_code: true,
            class_literals: version.major >= 49,
            special_owners: SpecialOwners::SuperclassNames,
            array_field_owners: true,
            primitive_arrays_as_objects: true,
            shuffles_unusable_values: true,
            uninitialized_null_test: true,
            uninitialized_comparison: false,
            uninitialized_monitor: false,
            uninitialized_this_as_field_value: true,
            interface_fields_hide_protected: false,
            object_fails_protected_check: false,
            interfaces_have_superclass: false,
            handler_at_entry: false,
            measures_internal_opcodes: false,
            handlers_last_first: true,
            loads_caught_array_element: true,
            defers_operand_classes: true,
            states_at_every_instruction: true,
            ..checking
        }
    }

    /// The KVM's verifier, which checks against frames too (Rose, 8.1).
    pub(crate) fn kvm(version: Version, release: u16) -> Self {
        let class_literals = version.major >= 49;
        Self { kvm_frames: true, class_literals, ..Self::checking(version, release) }
    }

    /// The check of a certificate, which stands in for inference (Rose, 5).
    pub(crate) fn lightweight(version: Version, release: u16) -> Self {
        Self { defers_operand_classes: false, ..Self::inference(version, release) }
    }

    /// Inference with sets of classes (Coglio, Goldberg and Qian, 2.2).
    pub(crate) fn constraints(version: Version, release: u16) -> Self {
        Self { joins_to_sets: true, ..Self::inference(version, release) }
    }
}
