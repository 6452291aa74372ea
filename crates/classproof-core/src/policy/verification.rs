//! The differences in the instruction rules.

use super::Release;
use crate::version::Version;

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
    /// In a method with `jsr`, a conditional branch may not be last either, even in dead code.
    pub(crate) branch_needs_successor: bool,
    /// Whatever follows the count of a `StackMapTable` without frames is ignored.
    pub(crate) empty_stack_map_may_have_tail: bool,
    /// Frames are read from `StackMap`, and not from `StackMapTable`.
    pub(crate) kvm_frames: bool,
    /// `uninitializedThis` on the stack of a declared frame sets `flagThisUninit`, as in a local.
    pub(crate) stack_flags_this_uninitialized: bool,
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
    /// `getstatic` and `putstatic` may do so.
    pub(crate) array_static_owners: bool,
    /// `anewarray` may make an array of 256 dimensions.
    pub(crate) unlimited_dimensions: bool,
    /// Every array is assignable to every interface, as every class is.
    pub(crate) arrays_pass_for_interfaces: bool,
    /// Arrays of `boolean` and of `byte` are one type.
    pub(crate) boolean_arrays_as_byte_arrays: bool,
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
    /// The protected check applies to the constructor of a new object.
    pub(crate) checks_protected_constructors: bool,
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
    /// A `tableswitch` whose `low` is above its `high` has a length too, if that is positive.
    pub(crate) measures_inverted_tableswitch: bool,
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
    pub(crate) fn checking(version: Version, release: Release) -> Self {
        let release = release.feature;
        Self {
            subroutines: false,
            jsr_needs_successor: false,
            branch_needs_successor: release < 17,
            empty_stack_map_may_have_tail: release >= 25,
            kvm_frames: false,
            stack_flags_this_uninitialized: release >= 28,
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
            array_static_owners: release >= 9,
            unlimited_dimensions: release < 9,
            arrays_pass_for_interfaces: release < 9,
            boolean_arrays_as_byte_arrays: false,
            primitive_arrays_as_objects: false,
            shuffles_unusable_values: release < 9,
            uninitialized_null_test: release < 27,
            uninitialized_comparison: release < 27,
            uninitialized_monitor: true,
            uninitialized_this_as_field_value: false,
            checks_protected_constructors: true,
            interface_fields_hide_protected: true,
            object_fails_protected_check: true,
            interfaces_have_superclass: true,
            handler_at_entry: true,
            measures_internal_opcodes: true,
            measures_inverted_tableswitch: release < 17,
            handlers_last_first: false,
            loads_caught_array_element: false,
            defers_operand_classes: false,
            states_at_every_instruction: false,
            joins_to_sets: false,
        }
    }

    /// Verification by type inference (JVMS 4.10.2). HotSpot never infers types above version 50,
    /// so a class that is forced through inference there keeps the rules of its version.
    pub(crate) fn inference(version: Version, release: Release) -> Self {
        let checking = Self::checking(version, release);
        if version.major > 50 {
            return checking;
        }
        let Release { feature: release, update } = release;
        Self {
            subroutines: true,
            jsr_needs_successor: if release == 21 { update < 6 } else { release < 24 },
            empty_lookupswitch_ends_code: true,
            class_literals: version.major >= 49,
            special_owners: SpecialOwners::SuperclassNames,
            array_field_owners: true,
            array_static_owners: true,
            unlimited_dimensions: false,
            arrays_pass_for_interfaces: false,
            boolean_arrays_as_byte_arrays: release < 9,
            primitive_arrays_as_objects: true,
            shuffles_unusable_values: true,
            uninitialized_null_test: true,
            uninitialized_comparison: false,
            uninitialized_monitor: false,
            uninitialized_this_as_field_value: true,
            checks_protected_constructors: release >= 9,
            interface_fields_hide_protected: false,
            object_fails_protected_check: false,
            interfaces_have_superclass: false,
            handler_at_entry: false,
            measures_internal_opcodes: false,
            measures_inverted_tableswitch: false,
            handlers_last_first: true,
            loads_caught_array_element: true,
            defers_operand_classes: true,
            states_at_every_instruction: true,
            ..checking
        }
    }

    /// The KVM's verifier, which checks against frames too (Rose, 8.1).
    pub(crate) fn kvm(version: Version, release: Release) -> Self {
        let class_literals = version.major >= 49;
        Self { kvm_frames: true, class_literals, ..Self::checking(version, release) }
    }

    /// The check of a certificate, which stands in for inference (Rose, 5).
    pub(crate) fn lightweight(version: Version, release: Release) -> Self {
        Self { defers_operand_classes: false, ..Self::inference(version, release) }
    }

    /// Inference with sets of classes (Coglio, Goldberg and Qian, 2.2).
    pub(crate) fn constraints(version: Version, release: Release) -> Self {
        Self { joins_to_sets: true, ..Self::inference(version, release) }
    }
}
