//! The engines that verify a method, with the policy and the driver of each.

use super::{Failure, Scratch, Typing, frames, inference};
use crate::classfile::{ClassFile, Code, Version};
use crate::policy::{Policy, Release};
use crate::rules::Rules;
use crate::storage::Heap;

/// Where the types of a method come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The types come from the method's `StackMapTable` (JVMS 4.10.1).
    Frames,
    /// The types come from data flow analysis (JVMS 4.10.2).
    Kildall,
    /// The types solve inequalities over sets of classes, without a hierarchy (Coglio, Goldberg and
    /// Qian).
    Constraints,
    /// The types come from the KVM's `StackMap` (Rose, 8.1).
    Cldc,
}

impl Engine {
    /// The engine that HotSpot tries first for this class.
    pub(super) fn first_for(class: &ClassFile) -> Self {
        if class.version().major < 50 { Self::Kildall } else { Self::Frames }
    }

    pub(crate) fn policy(self, class: &ClassFile) -> Policy {
        self.policy_at(class.version(), class.release())
    }

    pub(crate) fn policy_at(self, version: Version, release: Release) -> Policy {
        match self {
            Self::Frames => Policy::checking(version, release),
            Self::Kildall => Policy::inference(version, release),
            Self::Constraints => Policy::constraints(version, release),
            Self::Cldc => Policy::kvm(version, release),
        }
    }

    pub(crate) fn check(
        self,
        rules: &mut Rules<'_, '_, Heap>,
        code: &Code<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Failure> {
        match self {
            Self::Frames | Self::Cldc => frames::check(rules, code, scratch),
            Self::Kildall => inference::check(rules, code, scratch),
            Self::Constraints => inference::constraints::check(rules, code, scratch),
        }
    }

    /// Runs the engine again, and records in `typing` the frames that it finds before it ends or fails.
    pub(crate) fn record(
        self,
        typing: &mut Typing,
        rules: &mut Rules<'_, '_, Heap>,
        code: &Code<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Failure> {
        match self {
            Self::Frames | Self::Cldc => frames::record(typing, rules, code, scratch),
            Self::Kildall => inference::record(typing, rules, code, scratch),
            Self::Constraints => inference::constraints::record(typing, rules, code, scratch),
        }
    }
}
