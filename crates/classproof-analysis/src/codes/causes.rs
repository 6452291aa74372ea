//! Causes that several codes share.

pub(super) const NEWER_CODE: &str = "\
    A tool put newer code into an old class, or lowered the version of a class. Raise the \
    version, or use only what it allows.";

pub(super) const RAN_TWICE: &str = "\
    A weaver or an agent ran twice over the same class. Build from clean, and apply it once.";

pub(super) const STALE_FRAMES: &str = "\
    An agent, a weaver or a shading tool changed the code and dropped its frames or kept the old \
    ones. Run `classproof frames` on its output, or have it compute them: in ASM, with \
    `COMPUTE_FRAMES`.";

pub(super) const STALE_INDEX: &str = "\
    A tool rebuilt the constant pool and copied code or an attribute with the old indices. \
    Upgrade it to one that knows this class version.";

pub(super) const STALE_MAXIMA: &str = "\
    A tool added code and kept `max_stack` and `max_locals`. Have them computed: by `classproof \
    frames`, or in ASM with `COMPUTE_MAXS`.";

pub(super) const STALE_OFFSETS: &str = "\
    A tool inserted or removed instructions and did not move the offsets that point past them. \
    Refer to code by labels.";

pub(super) const TEXT_FILTER: &str = "\
    The file was treated as text, by resource filtering or a conversion of line ends. Copy class \
    files as binary.";

pub(super) const VAGUE_JOIN: &str = "\
    A tool computed frames without the class hierarchy, and wrote `Object` where two classes \
    meet. Give it the whole class path.";

pub(super) const VERSION_SKEW: &str = "\
    The class was compiled against another version of a library than the one on the class path. \
    Align the versions, or recompile.";
