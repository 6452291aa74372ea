//! Repairing a class.

use classproof_core::rewrite::Options;

use super::{ClassError, ClassPath, NO_PROGRESS};

/// What [`recompute_frames`] does. By default, it repairs the methods that fail verification.
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameOptions(Options);

impl FrameOptions {
    /// Recomputes every method.
    #[must_use]
    pub fn all(self, all: bool) -> Self {
        Self(Options { all, ..self.0 })
    }

    /// Raises a class that is older than this major version, such as 52, and inlines its subroutines.
    #[must_use]
    pub fn target_version(self, major: u16) -> Self {
        Self(Options { target_version: Some(major), ..self.0 })
    }

    /// Writes the KVM's `StackMap` attribute.
    #[must_use]
    pub fn cldc(self, cldc: bool) -> Self {
        Self(Options { cldc, ..self.0 })
    }
}

/// Recomputes `StackMapTable`, `max_stack` and `max_locals`, and verifies the result.
///
/// A class that needs nothing comes back as it is. Classes that are not on the class path are no
/// obstacle, unless a frame depends on one or [`closed`](crate::VerifyOptions::closed) was set.
///
/// ```
/// use classproof::{ClassPath, FrameOptions, recompute_frames};
///
/// # let bytes = classproof_asm::assemble("class A\nmethod static m (I)V\niload_0, ifeq end\nend: return")?.remove(0).bytes;
/// # let jdk = xtask::jdk::Jdk::find(17)?.home;
/// let class_path = ClassPath::open_with_jdk(jdk, ["target/classes", "lib/guava.jar"])?;
/// let repaired = recompute_frames(&bytes, &class_path, FrameOptions::default())?;
/// assert_ne!(repaired, bytes);
/// assert_eq!(recompute_frames(&repaired, &class_path, FrameOptions::default())?, repaired);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn recompute_frames(
    class: &[u8],
    class_path: &ClassPath,
    options: FrameOptions,
) -> Result<Vec<u8>, ClassError> {
    let analysis = class_path.for_repair.of_class_of_any_size(class);
    let (repair, edits) = analysis.repair(options.0, NO_PROGRESS);
    ClassError::unless_faultless(class, repair.verdicts)?;
    Ok(edits.in_memory.unwrap_or_else(|| class.into()))
}
